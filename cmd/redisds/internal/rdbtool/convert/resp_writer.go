package convert

import (
	"cmp"
	"io"
	"strconv"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/algo/fingerprint"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/rdb"
)

const (
	// bufferSize is the size at which the buffer is written. It is also about the
	// largest size of one command that adds elements, so that a large value neither
	// stalls the server nor overflows its buffer.
	bufferSize = 64 << 10
	// maxHeldKey is how much of one key's commands is buffered until the whole key has
	// been read.
	maxHeldKey = 1 << 20
	// maxFieldDeadline is the last Unix millisecond that Redis's HPEXPIREAT takes.
	maxFieldDeadline = 1<<46 - 1
)

// A respWriter writes commands, each an array of strings. The commands of a record
// stay in its buffer until commit, unless they are too many.
type respWriter struct {
	out        io.Writer
	err        error // the first from out or findDuplicate
	buf        []byte
	committed  int  // the bytes in buf that belong to earlier records
	partlySent bool // some commands of the current record have been written

	// Before buf is written, findDuplicate looks for a duplicate among its keys. If
	// there is one, the output ends where the commands of that key start.
	findDuplicate func() (start int, err error)
	keys          source.KeyBatch
	isFull        bool  // keys is full
	starts        []int // in buf, for each of keys

	db      int
	now     time.Time
	timed   bool               // a field has had a deadline
	expired bool               // a field was left out because it had expired
	visit   func(*rdb.Element) // the method value add, made once to save an allocation for each key

	// These are for the key that is being written.
	command, key string
	fresh        bool // the DEL for the key has not been sent yet
	added        int  // its elements so far
	shortened    int  // its deadlines that were after maxFieldDeadline

	// These are for the command that is being gathered.
	words    int
	gathered []byte

	text []byte // of a number
}

func (w *respWriter) write(p []byte) {
	if w.err == nil && len(p) > 0 {
		_, w.err = w.out.Write(p)
	}
}

func (w *respWriter) flush() error {
	end, duplicate := w.findDuplicate()
	if duplicate == nil {
		end = len(w.buf)
	}
	w.write(w.buf[:end])
	w.err = cmp.Or(w.err, duplicate)
	w.buf, w.committed = w.buf[:0], 0
	return w.err
}

func (w *respWriter) startKey(rec *rdb.Record) {
	w.isFull = w.keys.Add(rec, fingerprint.ShardOf(rec.Key))
	w.starts = append(w.starts, len(w.buf))
}

// commit ends a record.
func (w *respWriter) commit() error {
	w.committed, w.partlySent = len(w.buf), false
	if w.committed >= bufferSize || w.isFull {
		return w.flush()
	}
	return w.err
}

// rollBack discards the commands of the current record, and reports whether it
// could. Either way, the output ends after a whole command.
func (w *respWriter) rollBack() bool {
	if !w.partlySent {
		w.buf = w.buf[:w.committed]
	}
	return !w.partlySent
}

// flushEarly writes the buffer although the current record is not finished.
func (w *respWriter) flushEarly() {
	w.flush()
	w.partlySent = true
}

func appendHeader(dst []byte, kind byte, n int) []byte {
	dst = append(dst, kind)
	if n < 10 {
		return append(dst, '0'+byte(n), '\r', '\n')
	}
	return append(strconv.AppendInt(dst, int64(n), 10), '\r', '\n')
}

func appendWord[T string | []byte](dst []byte, word T) []byte {
	return append(append(appendHeader(dst, '$', len(word)), word...), '\r', '\n')
}

// makeRoom must be called before each command. It writes the buffer if that holds
// too much.
func (w *respWriter) makeRoom() {
	if len(w.buf) > maxHeldKey {
		w.flushEarly()
	}
}

// begin writes the first words of a command. more is the number of words that
// follow.
func (w *respWriter) begin(more int, words ...string) {
	w.makeRoom()
	w.buf = appendHeader(w.buf, '*', len(words)+more)
	for _, word := range words {
		w.word(word)
	}
}

func (w *respWriter) send(words ...string) { w.begin(0, words...) }

func (w *respWriter) word(s string) { w.buf = appendWord(w.buf, s) }

// bytes writes a word that may be too long to copy.
func (w *respWriter) bytes(p []byte) {
	if len(p) <= maxHeldKey {
		w.buf = appendWord(w.buf, p)
		return
	}
	w.buf = appendHeader(w.buf, '$', len(p))
	w.flushEarly()
	w.write(p)
	w.buf = append(w.buf, '\r', '\n')
}

func (w *respWriter) selectDB(db int) {
	if db != w.db {
		w.db = db
		w.send("SELECT", present.Itoa(db))
	}
}

func (w *respWriter) add(e *rdb.Element) {
	if w.fresh {
		w.send("DEL", w.key)
		w.fresh = false
	}
	timed := !e.Deadline.IsZero()
	if timed && e.Deadline.Before(w.now) {
		w.expired = true // a server without HPEXPIREAT would keep the field for ever
		return
	}
	w.added++
	switch w.command {
	case "SET": // in one piece, since most keys are strings
		w.makeRoom()
		w.buf = appendWord(append(w.buf, "*3\r\n$3\r\nSET\r\n"...), w.key)
		w.bytes(e.Text)
	case "ZADD":
		w.text = num.AppendFloat(w.text[:0], e.Score)
		w.gather(w.text, e.Text)
	case "HMSET":
		w.gather(e.Text, e.Value)
	default:
		w.gather(e.Text)
	}
	if timed {
		w.end()
		w.expireField(w.key, string(e.Text), e.Deadline)
	}
}

func (w *respWriter) expireField(key, field string, deadline time.Time) {
	w.timed = true
	if deadline.UnixMilli() > maxFieldDeadline {
		w.shortened++
	}
	w.send("HPEXPIREAT", key, present.Itoa(min(deadline.UnixMilli(), maxFieldDeadline)), "FIELDS", "1", field)
}

// gather adds words to the command, and ends it if they fill it.
func (w *respWriter) gather(words ...[]byte) {
	if len(w.gathered)+len(words[0])+len(words[len(words)-1]) > bufferSize {
		w.end(words...)
		return
	}
	for _, word := range words {
		w.gathered = appendWord(w.gathered, word)
	}
	w.words += len(words)
}

// end writes the gathered command, with the words in last appended. It writes
// nothing if there are no words.
func (w *respWriter) end(last ...[]byte) {
	if w.words+len(last) > 0 {
		w.begin(w.words+len(last), w.command, w.key)
		w.buf = append(w.buf, w.gathered...)
		for _, word := range last {
			w.bytes(word)
		}
	}
	w.words, w.gathered = 0, w.gathered[:0]
}
