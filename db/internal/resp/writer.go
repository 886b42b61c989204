package resp

import (
	"slices"

	"github.com/redisds/redisds/db/internal/recycle"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
)

// ChunkSize is the size of the chunks in which a Writer keeps its bytes. Unlike a single
// buffer, they are never copied to grow, and they are freed as they are sent.
const ChunkSize = 64 << 10

// maxHeader is the length of the longest line that holds a number.
const maxHeader = len("*") + num.MaxIntLen + len("\r\n")

// A Part is some bytes of replies. Whoever has a Part is a user of its block, which may be nil.
type Part struct {
	Bytes []byte
	Block *recycle.Block
}

// A Writer is a [Sink] that writes RESP into memory. The zero Writer is empty, writes RESP2,
// and has no limit until Begin is called.
type Writer struct {
	RESP3 bool

	closed []Part
	size   int // the bytes in closed
	limit  int // on size, unless it is 0

	// These are the part that is being filled. It is the rest of a chunk.
	last  []byte
	chunk *recycle.Block
}

// Closed returns the number of bytes that are not in the last part.
func (w *Writer) Closed() int { return w.size }

// Take returns the closed parts, and the last part too if all is set. The slice is valid
// until the next write, and the caller should clear it. Every Mark is invalid afterwards.
func (w *Writer) Take(all bool) []Part {
	if all {
		w.closeLast()
		w.chunk.Release()
		w.last, w.chunk = nil, nil
	}
	parts := w.closed
	w.closed, w.size = nil, 0
	if cap(parts) <= 8 {
		w.closed = parts[:0]
	}
	return parts
}

// closeLast ends the last part. The next one begins where it ends.
func (w *Writer) closeLast() {
	if len(w.last) > 0 {
		w.add(slices.Clip(w.last), w.chunk)
		w.last = w.last[len(w.last):]
	}
}

func (w *Writer) add(p []byte, block *recycle.Block) {
	block.Retain()
	w.closed, w.size = append(w.closed, Part{p, block}), w.size+len(p)
}

// checkLimit is called before n more bytes are added to the closed parts.
func (w *Writer) checkLimit(n int) {
	if w.limit != 0 && n > w.limit-w.size {
		panic(TooLarge{})
	}
}

// nextChunk is called when the last part has too little room.
func (w *Writer) nextChunk() {
	w.checkLimit(len(w.last))
	w.closeLast()
	w.chunk.Release()
	w.chunk = recycle.New("", ChunkSize)
	w.chunk.Retain()
	w.last = w.chunk.Bytes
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
	case w.RESP3 && f != Plain:
		w.typed(f, text)
	case maxHeader+len(text)+2 <= cap(w.last)-len(w.last):
		w.last = w.last[:len(append(append(appendHeader(w.last, '$', int64(len(text))), text...), '\r', '\n'))]
	default:
		w.header('$', int64(len(text)))
		w.line("", text)
	}
}

// typed writes a string that has a type of its own in RESP3.
func (w *Writer) typed(f Form, text string) {
	switch f {
	case Double:
		w.line(",", text)
	case Boolean:
		w.line("#", text)
	case BigNumber:
		w.line("(", text)
	case Verbatim:
		const format = "txt:"
		w.header('=', int64(len(format)+len(text)))
		w.line(format, text)
	case Formatted:
		w.header('=', int64(len(text)))
		w.line("", text)
	}
}

func (w *Writer) Shared(text string, block *recycle.Block) {
	w.header('$', int64(len(text)))
	w.checkLimit(len(w.last) + len(text))
	w.closeLast()
	w.add(view.Bytes(text), block)
	w.write("\r\n")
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
	case f == Push:
		return '>', n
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

// Close moves the rest of one part, to make room for the length.
func (w *Writer) Close(m Mark, f Form, n int) {
	marker, n := w.arrayHeader(f, n)
	header := appendHeader(make([]byte, 0, 2*maxHeader), marker, int64(n))
	part := &w.last
	if m.Part < len(w.closed) {
		part = &w.closed[m.Part].Bytes
		w.size += len(header)
	}
	*part = slices.Insert(*part, m.Offset, header...)
}

// Mark returns the current position.
func (w *Writer) Mark() Mark { return Mark{Part: len(w.closed), Offset: len(w.last)} }

func (w *Writer) Begin() Mark {
	w.limit = max(MaxReply, w.size+2*ChunkSize)
	return w.Mark()
}

func (w *Writer) Unlimit() { w.limit = 0 }

func (w *Writer) Rewind(m Mark) {
	if m.Part == len(w.closed) {
		w.last = w.last[:m.Offset]
		return
	}
	first := w.closed[m.Part]
	first.Block.Retain()
	for _, dropped := range w.closed[m.Part:] {
		w.size -= len(dropped.Bytes)
		dropped.Block.Release()
	}
	w.closed = slices.Delete(w.closed, m.Part, len(w.closed))
	w.chunk.Release()
	w.last, w.chunk = first.Bytes[:m.Offset:m.Offset], first.Block
}
