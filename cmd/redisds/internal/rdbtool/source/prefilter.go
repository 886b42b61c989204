package source

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"unicode/utf8"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/internal/algo/fingerprint"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/generate"
	"github.com/redisds/redisds/rdb"
)

// A prefilter copies an RDB file, and leaves out some of its records. It makes the
// decisions that need a whole record: whether the record is damaged, and whether
// its size passes the filter. The tool's commands cannot make these decisions,
// because they write the start of a value before they have read its end.
type prefilter struct {
	generate.Reader
	src     Source
	salvage bool
	input   retainingReader
	reader  *rdb.Reader
	crc     uint64 // of the bytes that have been passed on
	keptKey bool   // the last key was passed on

	// These are for salvage.
	seen    fingerprint.Set
	name    []byte // a buffer for the database and key
	keys    int    // the undamaged keys, whether or not the filter picks them
	lastKey string
	skipped int    // the damaged keys that reading went on after
	doubt   *doubt // nil unless the records that are being read may be out of step
	stopped bool   // the copy ended before the file did
}

// A doubt begins at a damaged value. If its lengths are damaged too, the bytes after it
// are not the next record, although a few may parse as one. So those records are held
// back until enough of them are sound, or the file ends where it should.
type doubt struct {
	damage []error // that of the first damaged keys
	count  int     // of the damaged keys
	held   []byte
	sound  int // the keys in held

	// These are as they were before the doubt.
	offset  int64
	keys    int
	lastKey string
}

// proof is how many sound keys settle a doubt.
const proof = 16

// maxNamed is how many damaged keys a doubt remembers. A small compressed file can have millions.
const maxNamed = 1000

func newPrefilter(src Source, snap Snapshot) (*prefilter, error) {
	s := &prefilter{src: src, salvage: src.Salvage && snap.MadeFrom == "", input: retainingReader{src: snap}}
	var err error
	s.reader, err = rdb.NewReader(&s.input)
	if err != nil {
		return nil, err
	}
	s.reader.Borrow = true
	const headerSize = int64(len("REDIS0011"))
	s.pass(headerSize)
	s.seen.Reset(0)
	s.More = s.step
	return s, nil
}

// step reads one record, and passes it on if it is wanted.
func (s *prefilter) step() error {
	rec, err := s.reader.Next()
	if err == io.EOF {
		notePadding(s.reader, func(text string) { s.src.Notef("%s", text) })
		s.settle()
		s.noteSkipped()
		return s.finish()
	}
	var damage error // inside the record
	wanted := true
	switch {
	case err != nil:
	case rec.Kind == rdb.KindKey:
		wanted, damage, err = s.readKey(rec)
		s.keptKey = wanted
	case rec.Kind == rdb.KindMemberDeadline: // of the key before it
		wanted = s.keptKey
	}
	if err == nil && s.salvage {
		err = s.checkRun(rec)
	}
	if s.salvage && s.src.salvages(err) {
		return s.stopAt(err)
	} else if err != nil {
		return err
	}
	s.pass(rec.Offset)
	if s.salvage && rec.Kind == rdb.KindKey && !s.count(rec, damage) {
		wanted, s.keptKey = false, false
	}
	if wanted {
		s.pass(rec.Offset + rec.Size)
	} else {
		s.input.cut(rec.Offset + rec.Size)
	}
	if s.doubt != nil && s.doubt.sound >= proof {
		s.settle()
	}
	return nil
}

func (s *prefilter) readKey(rec *rdb.Record) (wanted bool, damage, err error) {
	wanted = s.src.match(rec)
	switch {
	case s.salvage:
		damage, err = s.reader.TryCheck()
	case wanted:
		err = s.reader.Check()
	default:
		err = s.reader.Skip()
	}
	return wanted && s.src.matchSize(rec.Size), damage, err
}

// checkRun looks for a sign of damage in a record that is well formed.
func (s *prefilter) checkRun(rec *rdb.Record) error {
	// A disk fault or a crash often fills a block with one byte, most often zero. If
	// the block starts inside a string, that string still parses, and so does the rest
	// of a block of zeros. In a valid file, no record is followed by 8 copies of its
	// last byte, except at the end: ff and the checksum.
	const runSize = 8
	end := rec.Offset + rec.Size
	if run := s.input.look(end-1, 1+runSize); len(run) > runSize && bytes.Count(run, run[:1]) == len(run) {
		return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: fmt.Errorf("it ends inside a run of %#02x bytes", run[0])}
	}
	return nil
}

// count counts a key that was read to its end, and reports whether it is sound.
func (s *prefilter) count(rec *rdb.Record, damage error) bool {
	s.name = append(append(strconv.AppendInt(s.name[:0], int64(rec.Database), 10), ' '), rec.Key...)
	if damage == nil && !s.seen.Add(s.name) {
		damage = duplicateError(rec.Offset, rec.Database, rec.Key)
	}
	if damage != nil && s.doubt == nil {
		s.doubt = &doubt{offset: rec.Offset, keys: s.keys, lastKey: s.lastKey}
	}
	if damage != nil {
		s.doubt.count++
		if s.doubt.count <= maxNamed {
			s.doubt.damage = append(s.doubt.damage, damage)
		}
		return false
	}
	if s.doubt != nil {
		s.doubt.sound++
	}
	s.keys++
	s.lastKey = rec.Key
	return true
}

// settle passes on the records that are held back, if there are any.
func (s *prefilter) settle() {
	d := s.doubt
	if d == nil {
		return
	}
	s.doubt = nil
	s.write(d.held)
	s.skipped += d.count
	for _, damage := range d.damage {
		s.src.Notef("damage: %s; the key is left out", Message(damage))
	}
	if d.count > maxNamed {
		s.src.Notef("damage: left out %s", draw.Count(d.count-maxNamed, "more key"))
	}
}

// noteSkipped sums up a file that was read to its end, if it had damaged keys.
func (s *prefilter) noteSkipped() {
	if s.skipped == 0 {
		return
	}
	s.src.Notef("salvaged %s, and left out %s", draw.Count(s.keys, "key"), draw.Count(s.skipped, "damaged key"))
	if !s.reader.Verified() {
		s.src.Notef(wrongChecksumNote)
	}
}

// pass passes on the bytes that come before an offset.
func (s *prefilter) pass(offset int64) { s.write(s.input.cut(offset)) }

func (s *prefilter) write(p []byte) {
	if s.doubt != nil {
		s.doubt.held = append(s.doubt.held, p...)
		return
	}
	s.crc = crc64.Update(s.crc, p)
	s.Buffer.Write(p)
}

// finish ends the copy, with a checksum only if the original's checksum was right.
func (s *prefilter) finish() error {
	const opEnd, sinceChecksum = 0xff, 5
	s.write([]byte{opEnd})
	if !s.reader.Verified() {
		s.crc = 0
	}
	if s.reader.Version() >= sinceChecksum {
		s.write(binary.LittleEndian.AppendUint64(nil, s.crc))
	}
	return io.EOF
}

// stopAt ends the copy at the damage, and says what was kept.
func (s *prefilter) stopAt(damage error) error {
	if s.isAtEnd(damage) {
		s.settle()
		s.noteSkipped()
		if s.skipped == 0 {
			s.src.Notef("damage: %s", Message(damage))
			s.src.Notef("salvaged all %s: only the checksum is wrong", draw.Count(s.keys, "key"))
			s.src.Notef(wrongChecksumNote)
		}
		return s.finish()
	}
	kept := s.input.start
	if d := s.doubt; d != nil {
		damage, kept, s.keys, s.lastKey, s.doubt = d.damage[0], d.offset, d.keys, d.lastKey, nil
	}
	s.stopped = true
	s.input.drain()
	s.src.Notef("damage: %s", Message(damage))
	s.src.Notef("salvaged %s from the first %d of %d bytes; whatever came after them is lost", draw.Count(s.keys, "key"), kept, s.input.start)
	if s.keys > 0 {
		s.src.Notef("not to be trusted: no checksum covers these keys, and the damage may begin inside the last, %.200q", s.lastKey)
	}
	return s.finish()
}

const wrongChecksumNote = "not to be trusted: any key or value may have a changed byte, and nothing shows which"

// isAtEnd reports whether damage is a wrong checksum at the end of the RDB file. A stray ff in
// the middle also looks like one, but keys follow it, and in the end another ff.
func (s *prefilter) isAtEnd(damage error) bool {
	var end *rdb.Error
	if !errors.Is(damage, rdb.ErrChecksum) || !errors.As(damage, &end) {
		return false
	}
	const checksumSize, maxPadding = 8, 4096
	after := s.input.look(end.Offset+checksumSize, maxPadding+1)
	if s.reader.StopAtChecksum {
		return len(after) == 0 || isCommands(string(after))
	}
	return len(after) <= maxPadding && utf8.Valid(after) && !isCommands(string(after))
}

// withCommands returns the copy, and after it the commands of the log that the file starts.
// It leaves them out if the copy has stopped at damage.
func (s *prefilter) withCommands() io.Reader {
	s.reader.StopAtChecksum = true
	var rest io.Reader
	return io.MultiReader(s, readerFunc(func(p []byte) (int, error) {
		if s.stopped {
			return 0, io.EOF
		}
		if rest == nil {
			rest, _ = s.reader.Rest()
		}
		s.input.cut(s.input.next)
		return rest.Read(p)
	}))
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// A retainingReader is a Reader that keeps the bytes it has read until cut is called.
type retainingReader struct {
	src   io.Reader
	err   error  // from src
	held  []byte // may include bytes that Read has not returned yet
	start int64  // the offset of held[0]
	next  int64  // the offset for the next Read
}

func (r *retainingReader) Read(p []byte) (int, error) {
	n := copy(p, r.look(r.next, len(p)))
	r.next += int64(n)
	if n == 0 {
		return 0, r.err
	}
	return n, nil
}

// look returns n bytes from an offset, or fewer at the end of the source.
func (r *retainingReader) look(offset int64, n int) []byte {
	const blockSize = 256 << 10
	from := int(offset - r.start)
	for len(r.held) < from+n && r.err == nil {
		if len(r.held) == cap(r.held) {
			r.held = append(make([]byte, 0, 2*len(r.held)+blockSize), r.held...)
		}
		var size int
		size, r.err = r.src.Read(r.held[len(r.held):cap(r.held)])
		r.held = r.held[:len(r.held)+size]
	}
	return r.held[from:min(from+n, len(r.held))]
}

// cut removes and returns the bytes that come before an offset.
func (r *retainingReader) cut(offset int64) []byte {
	p := r.held[:max(offset-r.start, 0)]
	r.held, r.start = r.held[len(p):], r.start+int64(len(p))
	return p
}

// drain discards the rest of the source.
func (r *retainingReader) drain() {
	rest := int64(len(r.held))
	if r.err == nil {
		unread, _ := io.Copy(io.Discard, r.src) // the damage has been reported already
		rest += unread
	}
	r.held, r.start = nil, r.start+rest
}
