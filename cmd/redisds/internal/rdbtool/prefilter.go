package rdbtool

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/internal/algo/fingerprint"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/rdb"
)

// A prefilter copies an RDB file, and leaves out some of its records. It makes the
// decisions that need a whole record: whether the record is damaged, and whether
// its size passes the filter. The tool's commands cannot make these decisions,
// because they write the start of a value before they have read its end.
type prefilter struct {
	generator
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
}

func newPrefilter(src Source, snap snapshot) (io.Reader, error) {
	s := &prefilter{src: src, salvage: src.Salvage && snap.madeFrom == "", input: retainingReader{src: snap}}
	var err error
	s.reader, err = rdb.NewReader(&s.input)
	if err != nil {
		return nil, err
	}
	s.reader.Borrow = true
	const headerSize = int64(len("REDIS0011"))
	s.pass(headerSize)
	s.seen.Reset(0)
	s.more = s.step
	return s, nil
}

// step reads one record, and passes it on if it is wanted.
func (s *prefilter) step() error {
	rec, err := s.reader.Next()
	if err == io.EOF {
		notePadding(s.reader, func(text string) { s.src.note("%s", text) })
		return s.finish()
	}
	wanted := true
	switch {
	case err != nil:
	case rec.Kind == rdb.KindKey:
		wanted, err = s.readKey(rec)
		s.keptKey = wanted
	case rec.Kind == rdb.KindMemberDeadline: // of the key before it
		wanted = s.keptKey
	}
	if err == nil && s.salvage {
		err = s.checkSalvaged(rec)
	}
	if s.salvage && s.src.salvages(err) {
		return s.stopAt(err)
	} else if err != nil {
		return err
	}
	s.pass(rec.Offset)
	if wanted {
		s.pass(rec.Offset + rec.Size)
	} else {
		s.input.cut(rec.Offset + rec.Size)
	}
	return nil
}

func (s *prefilter) readKey(rec *rdb.Record) (wanted bool, err error) {
	wanted = s.src.match(rec)
	if !wanted && !s.salvage {
		return false, s.reader.Skip()
	}
	err = s.reader.Check()
	return wanted && s.src.matchSize(rec.Size), err
}

// checkSalvaged looks for signs of damage in a record that is well formed.
func (s *prefilter) checkSalvaged(rec *rdb.Record) error {
	// A disk fault or a crash often fills a block with one byte, most often zero. If
	// the block starts inside a string, that string still parses, and so does the rest
	// of a block of zeros. In a valid file, no record is followed by 8 copies of its
	// last byte, except at the end: ff and the checksum.
	const runSize = 8
	end := rec.Offset + rec.Size
	if run := s.input.look(end-1, 1+runSize); len(run) > runSize && bytes.Count(run, run[:1]) == len(run) {
		return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: fmt.Errorf("it ends inside a run of %#02x bytes", run[0])}
	}
	if rec.Kind != rdb.KindKey {
		return nil
	}
	s.name = append(append(strconv.AppendInt(s.name[:0], int64(rec.Database), 10), ' '), rec.Key...)
	if !s.seen.Add(s.name) {
		return duplicateError(rec.Offset, rec.Database, rec.Key)
	}
	s.keys++
	s.lastKey = rec.Key
	return nil
}

// pass passes on the bytes that come before an offset.
func (s *prefilter) pass(offset int64) { s.write(s.input.cut(offset)) }

func (s *prefilter) write(p []byte) {
	s.crc = crc64.Update(s.crc, p)
	s.buffer.Write(p)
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
	kept := s.input.start
	s.src.note("damage: %s", Message(damage))
	// A stray ff in the middle of the file also looks like a wrong checksum.
	rest := s.input.drain()
	if errors.Is(damage, rdb.ErrChecksum) && (rest == endSize || rest == endSize+markSize) {
		s.src.note("salvaged all %s: only the checksum is wrong", draw.Count(s.keys, "key"))
		s.src.note(wrongChecksumNote)
		return s.finish()
	}
	s.src.note("salvaged %s from the first %d of %d bytes; whatever came after them is lost", draw.Count(s.keys, "key"), kept, s.input.start)
	if s.keys > 0 {
		s.src.note("not to be trusted: no checksum covers these keys, and the damage may begin inside the last, %.200q", s.lastKey)
	}
	return s.finish()
}

const wrongChecksumNote = "not to be trusted: any key or value may have a changed byte, and nothing shows which"

// These are the sizes of what follows the last record of a valid file.
const (
	checksumSize = 8
	endSize      = 1 + checksumSize // ff and the checksum
	markSize     = 40               // a primary may add this to mark the end of a transfer
)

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

// drain discards the rest of the source, and returns how many bytes that was.
func (r *retainingReader) drain() int64 {
	rest := int64(len(r.held))
	if r.err == nil {
		unread, _ := io.Copy(io.Discard, r.src) // the damage has been reported already
		rest += unread
	}
	r.held, r.start = nil, r.start+rest
	return rest
}
