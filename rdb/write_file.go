package rdb

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/object"
)

// A Writer writes an RDB file for one target. It is not safe for concurrent use.
//
// Data that the target cannot hold is reported as a [*Loss]. Hints are not data, so
// they are left out silently if the target cannot hold them. The hints are aux
// fields, idle times, frequencies, slot sizes, and a stream's counters (see the
// package comment). After any error the file is unusable, and every call fails.
type Writer struct {
	e   emitter
	dst io.Writer
	crc uint64
}

// NewWriter returns a Writer, which does its own buffering: the file is complete
// only after [Writer.Close]. It panics if the target is unknown.
func NewWriter(dst io.Writer, o Options) *Writer {
	w := &Writer{dst: dst}
	w.e.init(o, Redis72)
	w.e.drain, w.e.db = w.drain, -1
	w.e.raw([]byte(magicFor(w.e.version)))
	return w
}

func (w *Writer) drain(p []byte) {
	if w.e.err == nil {
		w.crc = crc64.Update(w.crc, p)
		_, w.e.err = w.dst.Write(p)
	}
}

// Len returns the number of keys written so far, in O(1). It does not count keys
// that were left out.
func (w *Writer) Len() int { return w.e.keys }

// Write adds a key, an aux field or a function, in O(n), and keeps no reference to
// rec. Records may come in any order, but no key may come twice in a database. The
// error is a [*Loss], comes from the destination, or says what is wrong with rec.
// It wraps [ErrEmpty] for a collection with no elements. Whatever [Record.Opaque]
// names is a Loss, because only [Writer.Copy] has its bytes.
func (w *Writer) Write(rec *Record) error {
	e := &w.e
	e.record, e.metadata, e.sizes = nil, nil, nil
	switch {
	case rec.Kind == KindKey:
		w.key(rec)
	case rec.Kind == KindAux && e.version >= sinceAux:
		e.byte(opAux)
		e.string(rec.Name)
		e.string(rec.Text)
	case rec.Kind == KindFunction && e.version >= sinceFunctions:
		e.byte(opFunction)
		e.string(rec.Text)
	case rec.Kind == KindFunction:
		e.lose(fmt.Sprintf("the function library %q", libraryName(rec.Text)))
	case rec.Kind != KindAux:
		e.fail(fmt.Errorf("rdb: a record of kind %v can only be copied", rec.Kind))
	}
	return e.err
}

func (w *Writer) key(rec *Record) {
	if v := unexpired(rec.Value); v != rec.Value {
		copied := *rec
		copied.Value, rec = v, &copied
	}
	if err := checkKey(rec); err != nil {
		w.e.fail(keyError(rec, err))
		return
	}
	w.e.record = rec
	for _, what := range rec.Opaque {
		w.e.lose(what + " in a record that is not copied")
	}
	w.e.object(rec.Value, rec.FieldDeadlines)
	w.e.record = nil
}

func keyError(rec *Record, cause error) error {
	return fmt.Errorf("rdb: key %.200q: %w", rec.Key, cause)
}

func checkDatabase(db int) error {
	if db < 0 || db > maxDatabase {
		return fmt.Errorf("database %d is out of range: it must be from 0 to %d", db, maxDatabase)
	}
	return nil
}

func checkKey(rec *Record) error {
	if err := cmp.Or(checkDatabase(rec.Database), checkValue(rec.Value)); err != nil {
		return err
	}
	for field := range rec.FieldDeadlines {
		h, ok := rec.Value.(*object.Hash)
		if ok {
			_, ok = h.Get(field)
		}
		if !ok {
			return fmt.Errorf("there is a deadline for %.64q, but no such field", field)
		}
	}
	return nil
}

// keyPrefix writes all that comes before a key's type byte.
func (e *emitter) keyPrefix(rec *Record) {
	e.keys++
	if rec.Database != e.db {
		e.selectDB(rec.Database)
	}
	if !rec.Deadline.IsZero() {
		e.byte(opDeadline)
		e.millis(max(rec.Deadline.UnixMilli(), 0)) // -1 would mean none
	}
	if rec.HasIdle && e.version >= sinceUsage {
		e.byte(opIdle)
		e.length(uint64(max(rec.Idle/time.Second, 0)))
	}
	if rec.HasFrequency && e.version >= sinceUsage {
		e.buf = append(e.buf, opFrequency, rec.Frequency)
	}
	e.raw(e.metadata)
}

func (e *emitter) selectDB(db int) {
	e.byte(opSelect)
	e.count(db)
	e.db = db
	if e.sizes != nil && e.version >= sinceAux {
		e.byte(opSizes)
		e.length(e.sizes[0])
		e.length(e.sizes[1])
	}
}

var errClosed = errors.New("rdb: the writer is closed")

// Close ends the file with its checksum, and returns the first error that occurred.
// It does not close the destination.
func (w *Writer) Close() error {
	e := &w.e
	e.byte(opEnd)
	e.flush()
	e.uint64(w.crc)
	e.flush()
	defer e.fail(errClosed)
	return e.err
}
