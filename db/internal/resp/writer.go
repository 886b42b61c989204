package resp

import (
	"slices"
	"sync"

	"github.com/redisds/redisds/internal/algo/num"
)

// ChunkSize is the size of the chunks in which a Writer keeps its bytes. Unlike a single
// buffer, they are never copied to grow, and they are freed as they are sent.
const ChunkSize = 64 << 10

// maxHeader is the length of the longest line that holds a number.
const maxHeader = len("*") + num.MaxIntLen + len("\r\n")

var chunks = sync.Pool{New: func() any { return new([ChunkSize]byte) }}

// Free allows a chunk that was taken from a Writer to be used again.
func Free(chunk []byte) {
	if cap(chunk) == ChunkSize {
		chunks.Put((*[ChunkSize]byte)(chunk[:ChunkSize]))
	}
}

// A Writer is a [Sink] that writes RESP into memory. The zero Writer is empty, writes RESP2,
// and has no limit until Begin is called.
type Writer struct {
	RESP3 bool

	full  [][]byte
	last  []byte // the chunk that is being filled, or nil
	limit int    // on len(full), unless it is 0
}

// HasFull reports whether some chunk is full.
func (w *Writer) HasFull() bool { return len(w.full) > 0 }

// Take hands the full chunks to send, in order, and then the last chunk too if all is set.
// Every Mark is invalid afterwards.
func (w *Writer) Take(all bool, send func(chunk []byte)) {
	for _, chunk := range w.full {
		send(chunk)
	}
	w.full = nil
	if all && w.last != nil {
		send(w.last)
		w.last = nil
	}
}

// nextChunk is called when the last chunk has too little room.
func (w *Writer) nextChunk() {
	if w.last != nil {
		if w.limit != 0 && len(w.full) >= w.limit {
			panic(TooLarge{})
		}
		w.full = append(w.full, w.last)
	}
	w.last = chunks.Get().(*[ChunkSize]byte)[:0]
}

func (w *Writer) write(text string) {
	for len(text) > cap(w.last)-len(w.last) {
		n := cap(w.last) - len(w.last)
		w.last, text = append(w.last, text[:n]...), text[n:]
		w.nextChunk()
	}
	w.last = w.last[:len(append(w.last, text...))]
}

func (w *Writer) header(marker byte, n int64) {
	if cap(w.last)-len(w.last) < maxHeader {
		w.nextChunk()
	}
	w.last = w.last[:len(appendHeader(w.last, marker, n))]
}

func appendHeader(dst []byte, marker byte, n int64) []byte {
	switch {
	case uint64(n) < 10:
		return append(dst, marker, '0'+byte(n), '\r', '\n')
	case uint64(n) < 100:
		return append(dst, marker, '0'+byte(n)/10, '0'+byte(n)%10, '\r', '\n')
	}
	return append(num.AppendInt(append(dst, marker), n), '\r', '\n')
}

func (w *Writer) line(start, text string) {
	if len(start)+len(text)+2 <= cap(w.last)-len(w.last) {
		w.last = w.last[:len(append(append(append(w.last, start...), text...), '\r', '\n'))]
		return
	}
	w.write(start)
	w.write(text)
	w.write("\r\n")
}

func (w *Writer) Null() { w.null("$-1\r\n") }

func (w *Writer) NullArray() { w.null("*-1\r\n") }

func (w *Writer) null(inRESP2 string) {
	if w.RESP3 {
		w.write("_\r\n")
	} else {
		w.write(inRESP2)
	}
}

func (w *Writer) Status(text string) { w.line("+", text) }

func (w *Writer) Error(err error) { w.line("-", err.Error()) }

func (w *Writer) Int(n int64) { w.header(':', n) }

func (w *Writer) Bulk(f Form, text string) {
	switch {
	case w.RESP3 && f == Double:
		w.line(",", text)
	case w.RESP3 && f == Verbatim:
		const format = "txt:"
		w.header('=', int64(len(format)+len(text)))
		w.line(format, text)
	case maxHeader+len(text)+2 <= cap(w.last)-len(w.last):
		w.last = w.last[:len(append(append(appendHeader(w.last, '$', int64(len(text))), text...), '\r', '\n'))]
	default:
		w.header('$', int64(len(text)))
		w.line("", text)
	}
}

func (w *Writer) Array(f Form, n int) {
	if marker, n := w.arrayHeader(f, n); marker != 0 {
		w.header(marker, int64(n))
	}
}

// arrayHeader returns the marker and the number that start an array of n items. The marker
// is 0 if the protocol has no such array.
func (w *Writer) arrayHeader(f Form, n int) (marker byte, number int) {
	switch {
	case f == Pair && !w.RESP3, f == Entry && w.RESP3:
		return 0, 0
	case !w.RESP3:
	case f == Set:
		return '~', n
	case f == Map:
		return '%', n / 2
	case f == Pairs:
		return '*', n / 2
	case f == Entries:
		return '%', n
	}
	return '*', n
}

// Open returns the current position. It writes nothing.
func (w *Writer) Open() Mark {
	if cap(w.last)-len(w.last) < maxHeader {
		w.nextChunk()
	}
	return w.Mark()
}

// Close moves the rest of one chunk, to make room for the length.
func (w *Writer) Close(m Mark, f Form, n int) {
	chunk := &w.last
	if m.Part < len(w.full) {
		chunk = &w.full[m.Part]
	}
	marker, n := w.arrayHeader(f, n)
	*chunk = slices.Insert(*chunk, m.Offset, appendHeader(make([]byte, 0, maxHeader), marker, int64(n))...)
}

// Mark returns the current position.
func (w *Writer) Mark() Mark { return Mark{Part: len(w.full), Offset: len(w.last)} }

func (w *Writer) Begin() Mark {
	w.limit = max(MaxReply/ChunkSize, len(w.full)+2)
	return w.Mark()
}

func (w *Writer) Unlimit() { w.limit = 0 }

func (w *Writer) Rewind(m Mark) {
	if m.Part < len(w.full) {
		w.last = w.full[m.Part]
		clear(w.full[m.Part:])
		w.full = w.full[:m.Part]
	}
	w.last = w.last[:m.Offset]
}
