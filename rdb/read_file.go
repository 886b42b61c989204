package rdb

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/redisds/redisds/internal/lossless"
)

// A Reader reads an RDB file from start to end. Its memory use is proportional to
// the largest value that it decodes. It is not safe for concurrent use.
//
// [Reader.Next] stops before a key's value. One call of Load, Walk, Check, Skip,
// Payload or [Writer.Copy] may then consume it; otherwise Next skips it. Every
// error but io.EOF is an [*Error]. After damage has been found, every call fails.
//
// The checksum comes last, so trust the records only after io.EOF. A Reader does
// not detect a key that occurs twice.
type Reader struct {
	// Borrow lets the Reader reuse its memory, which saves allocations for each key
	// and element. A [Record] is then valid only until the next call of Next, and an
	// [Element] only during its visit. A Key stays valid, but shares up to 512 bytes
	// with other keys.
	Borrow bool
	// StopAtChecksum makes the file end at its checksum, whatever follows. It is for a
	// file that is the start of something else: see [Reader.Rest].
	StopAtChecksum bool

	p        parser
	version  int
	ended    bool
	verified bool
	padding  int64
	rest     source // as it was after the checksum
	claimed  Target // the writer, as an aux field names it
	isLog    bool   // an aux field says that the file is part of an append-only log

	db     int
	record *Record
	unread bool      // the record is a key, and its value comes next
	t      valueType // of that value

	lastKey string // these two are for KeyDB's deadlines on members
	member  string

	names    strings.Builder // a block of memory that several keys share
	unpacker unpacker

	// These are for Copy.
	sizes  []uint64 // the hint for the database: keys, and keys with deadlines
	stored []byte   // the raw bytes of a record or of a key's metadata, if Record cannot hold them
}

// NewReader reads the header of a file, of any version from 1 to 17, or Valkey's 80
// or 81. For another version the error wraps [ErrVersion]. For something that is not an
// RDB file it wraps [ErrNotRDB], and says what the file seems to be. The Reader
// does its own buffering.
func NewReader(src io.Reader) (*Reader, error) {
	r := &Reader{record: new(Record)}
	r.p.more = src
	r.version = r.p.magic()
	if r.p.err != nil {
		return nil, r.p.err
	}
	r.p.valkey = isValkey(r.version)
	return r, nil
}

// Version returns the version of the file's format, such as 11 for Redis 7.2.
func (r *Reader) Version() int { return r.version }

// Origin returns the known release that is nearest to the one that wrote the file. An aux
// field before the first key names it. Until that has been read, or if it contradicts the
// version, as in a converted file, Origin returns the first release with the file's format.
func (r *Reader) Origin() Target {
	if r.claimed.Version() == r.version {
		return r.claimed
	}
	nearest := Redis30
	for _, t := range Targets() {
		if nearest.Version() < t.Version() && t.Version() <= r.version {
			nearest = t
		}
	}
	return nearest
}

// Verified reports whether the file has been read to its end, and had a checksum
// that was right. A file has no checksum before version 5, or if the server had the
// setting "rdbchecksum no".
func (r *Reader) Verified() bool { return r.verified }

// Padding returns how many bytes followed the checksum and were ignored, as a server
// ignores them, once the file has been read to its end. Dragonfly pads its files to a
// multiple of 4 KiB, and a script may add a line break. Commands or a second file are
// not padding but an error, since their data would be lost.
func (r *Reader) Padding() int64 { return r.padding }

// Rest returns the bytes that follow the checksum, and the offset of the first. It needs
// [Reader.StopAtChecksum], and may be called once, after Next has returned io.EOF or an
// error that wraps [ErrChecksum]. Otherwise the reader is nil.
func (r *Reader) Rest() (rest io.Reader, offset int64) {
	s := r.rest
	r.rest = source{}
	if s.offset() == 0 {
		return nil, 0
	}
	return &remainder{s.buf[s.pos:], s.more}, s.offset()
}

// Next returns the next record, or io.EOF at the end of a valid file, in time
// proportional to the bytes that it reads. The caller may keep the Record, unless
// [Reader.Borrow] is set.
func (r *Reader) Next() (*Record, error) {
	if r.unread {
		_ = r.Skip() // an error is kept, and returned below
	}
	if r.Borrow {
		*r.record = Record{}
	} else {
		r.record = new(Record)
	}
	r.record.Database, r.record.Offset = r.db, r.p.offset()
	r.stored = r.stored[:0]
	for complete := false; !complete && !r.ended && r.p.err == nil; {
		complete = r.step(r.record)
	}
	switch {
	case r.p.err != nil:
		return nil, r.p.err
	case r.ended:
		return nil, io.EOF
	case !r.unread:
		r.record.Size = r.p.offset() - r.record.Offset
	}
	return r.record, nil
}

// step reads one opcode, and reports whether that completes the record.
func (r *Reader) step(rec *Record) (complete bool) {
	p := &r.p
	at, op := p.offset(), p.byte()
	switch {
	case !p.isOpcode(op):
		r.key(rec, op)
		return true
	case r.keyPrefix(rec, op):
		return false
	case at != rec.Offset && op == opAux: // KeyDB puts a key's timestamp here
		p.pass()
		p.pass()
		return false
	case at != rec.Offset:
		p.failf(at, "opcode %#02x comes between a key and its deadline or usage", op)
	case op == opEnd:
		r.end()
	case op == opSelect:
		r.selectDB()
	case op == opSizes:
		r.sizes = []uint64{p.length(), p.length()}
	case op == opSlotNumber:
		p.length()
	case op == opTemplate:
		p.defineTemplate()
	case op == opAux:
		if r.aux(rec) {
			return true
		}
	default:
		p.tee(r.store, func() { r.other(rec, op) })
		return true
	}
	rec.Database, rec.Offset = r.db, p.offset()
	return false
}

// isOpcode reports whether the first byte of a record is not the type of a value.
func (p *parser) isOpcode(b byte) bool {
	return b >= opMetadata || !p.valkey && (b == opTemplate || b == opNoEvict || b == opRAMUsage || b == opSlotNumber)
}

// KeyDB stores a deadline on a member as these two aux fields, after the key.
const (
	auxMember         = "keydb-subexpire-key"
	auxMemberDeadline = "keydb-subexpire-when"
)

// aux reads an aux field, and reports whether that completes a record.
func (r *Reader) aux(rec *Record) (complete bool) {
	name, text := r.p.string(), r.p.string()
	r.p.lossless = r.p.lossless || name == lossless.StreamAux
	switch name {
	case auxMember:
		r.member = text
		return false
	case auxMemberDeadline:
		ms, _ := strconv.ParseInt(text, 10, 64)
		rec.Kind, rec.Name, rec.Deadline = KindMemberDeadline, r.member, time.UnixMilli(max(ms, 0))
		rec.Key, rec.Type, rec.Opaque = r.lastKey, forms[r.t].data.String(), []string{"1 member deadline"}
		return true
	case "redis-ver", "valkey-ver":
		if r.claimed == 0 || name == "valkey-ver" { // Valkey may also call itself Redis
			r.claimed, _ = ParseTarget(strings.TrimSuffix(name, "ver") + text)
		}
	case "aof-preamble", "aof-base":
		r.isLog = text == "1"
	}
	rec.Kind, rec.Name, rec.Text = KindAux, name, text
	return true
}

func (r *Reader) store(p []byte) { r.stored = append(r.stored, p...) }

func (r *Reader) selectDB() {
	at := r.p.offset()
	r.db, r.sizes = r.p.within(maxDatabase, r.p.length(), at, "a database number"), nil
}

// keyPrefix reads an opcode that describes the next key, such as its deadline. It
// returns false, and reads nothing, for any other opcode.
func (r *Reader) keyPrefix(rec *Record, op byte) bool {
	switch p := &r.p; {
	case op == opDeadline:
		rec.Deadline = deadlineAt(p.millis())
	case op == opDeadlineOld:
		rec.Deadline = time.Unix(int64(int32(binary.LittleEndian.Uint32(p.fixed(4)))), 0)
	case op == opIdle:
		rec.Idle, rec.HasIdle = time.Duration(min(p.length(), math.MaxUint32))*time.Second, true
	case op == opFrequency:
		rec.Frequency, rec.HasFrequency = p.byte(), true
	case op == opNoEvict && !p.valkey:
		rec.Opaque = append(rec.Opaque, noEvictMark)
	case op == opRAMUsage:
		p.length()
	case op == opMetadata && !p.valkey:
		r.stored = append(r.stored, op)
		p.tee(r.store, func() {
			for _, class := range p.metadata() {
				rec.Opaque = append(rec.Opaque, metadataName+class)
			}
		})
	default:
		return false
	}
	return true
}

func deadlineAt(ms int64) time.Time {
	const none = -1
	if ms == none {
		return time.Time{}
	}
	// Every time before 1970 has passed. Clamp it, so that it cannot be the zero Time,
	// which means no deadline.
	return time.UnixMilli(max(ms, 0))
}

func (r *Reader) key(rec *Record, typeByte byte) {
	p := &r.p
	r.t = p.valueType(typeByte)
	rec.Key = r.keyName()
	r.lastKey = rec.Key
	rec.Type, rec.Encoding = forms[r.t].data.String(), forms[r.t].encoding.String()
	if r.t == typeString {
		switch next := p.peek(1); {
		case len(next) == 0:
		case next[0] == strLZF:
			rec.Encoding = "lzf"
		case next[0] >= strInt8:
			rec.Encoding = "int"
		}
	} else if r.t.isOpaque() {
		if r.t.isModule() {
			rec.Encoding = p.peekModule()
		}
		rec.Opaque = append(rec.Opaque, describeOpaque(r.t, rec.Encoding))
	} else if r.t.isTimedSet() {
		rec.Opaque = append(rec.Opaque, memberDeadlines)
	}
	r.unread = p.err == nil
}

// keyName reads a key. Under Borrow, short keys share a block of memory, because in a
// file of small values an allocation for each key would be the largest cost.
func (r *Reader) keyName() string {
	if !r.Borrow {
		return r.p.string()
	}
	const blockSize = 512
	var c chunk
	r.p.readChunk(&c)
	if len(c.data) > r.names.Cap()-r.names.Len() {
		r.names = strings.Builder{}
		r.names.Grow(max(len(c.data), blockSize))
	}
	r.names.Write(c.data)
	return r.names.String()[r.names.Len()-len(c.data):]
}

// other reads a record that is not a key.
func (r *Reader) other(rec *Record, op byte) {
	switch p := &r.p; op {
	case opFunction:
		rec.Kind, rec.Text = KindFunction, p.string()
		rec.Name = libraryName(rec.Text)
	case opFunctionDraft:
		name, engine := p.string(), p.string()
		if hasDescription := p.length(); hasDescription != 0 {
			p.chunk()
		}
		// The final form has the name and the engine in the source's first line.
		rec.Kind, rec.Name, rec.Text = KindFunction, name, fmt.Sprintf("#!%s name=%s\n%s", engine, name, p.string())
	case opModuleAux:
		rec.Kind, rec.Name = KindModuleAux, moduleName(p.length())
		rec.Opaque = []string{"the data of module " + rec.Name}
		p.moduleItems() // the first item says whether it is loaded before the keys or after
	case opSlotSizes:
		rec.Kind, rec.Name = KindSlotSizes, strconv.FormatUint(p.length(), 10)
		rec.Text = fmt.Sprintf("%d keys, %d with deadlines", p.length(), p.length())
	case opSlotImport:
		var ranges []string
		rec.Kind, rec.Name = KindSlotImport, p.string()
		p.each("range", func() { ranges = append(ranges, fmt.Sprintf("%d-%d", p.length(), p.length())) })
		rec.Text = strings.Join(ranges, " ")
	}
}

// libraryName finds the name in a first line such as "#!lua name=mylib". A server
// accepts "name" in any letter case, and quotes around either part.
func libraryName(source string) string {
	line, _, _ := strings.Cut(source, "\n")
	for _, word := range strings.Fields(line) {
		if label, name, _ := strings.Cut(word, "="); strings.EqualFold(strings.Trim(label, `"'`), "name") {
			return strings.Trim(name, `"'`)
		}
	}
	return ""
}
