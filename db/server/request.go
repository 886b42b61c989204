package server

import (
	"bytes"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/redisds/redisds/db/internal/clients"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
)

// limits say how much memory one client may take.
type limits struct {
	words    int // in one request
	wordSize int
	bytes    int // the size of one request, and also of all the requests that were read ahead
	unread   int // the bytes of unread replies at which commands pause
}

// The limits on words and lines are Redis's.
const (
	maxWords    = math.MaxInt32
	maxWordSize = 512 << 20
	maxLine     = 64 << 10
	wordCost    = 16 // the memory that a word takes besides its bytes
)

var beforeAuth = limits{words: 10, wordSize: 16 << 10, bytes: 256 << 10, unread: 16 << 10}

func afterAuth(bytes int) limits {
	return limits{words: maxWords, wordSize: maxWordSize, bytes: bytes, unread: 64 << 20}
}

const errTooLarge = refusal("ERR Protocol error: the request or the transaction is larger than this server allows")

func protocolError(text string) error { return refusal("ERR Protocol error: " + text) }

// A requestReader splits a client's bytes into requests. A request is an array of
// strings, each with its length in front:
//
//	*2\r\n$3\r\nGET\r\n$1\r\nk\r\n
//
// Anything that does not start with a star is an inline request: a line of words,
// quoted as for redis-cli. The reader never allocates by a stated length alone. It takes
// memory as the bytes arrive.
type requestReader struct {
	buffer
	words  []string // of all the requests in the batch
	batch  [][]string
	starts [maxBatch]int // where each request after the first begins in the buffer
}

// maxBatch is the most requests whose keys are prefetched together.
const maxBatch = 16

func newRequestReader(r io.Reader) *requestReader {
	return &requestReader{buffer: buffer{in: r, small: make([]byte, smallBuffer)}}
}

// next waits for a request that is not empty, and returns it with some of those that have
// arrived behind it. They are valid until the next call, except that a word of
// [clients.OwnWordSize] or more stays valid. The error is a refusal, or that of the underlying
// reader.
func (r *requestReader) next(l limits) (batch [][]string, err error) {
	// An idle connection must not keep its last requests alive.
	clear(r.words)
	clear(r.batch)
	r.words, r.batch = r.words[:0], r.batch[:0]
	if cap(r.words) > 1024 {
		r.words = nil
	}
	r.recycle()
	for r.noWait = false; len(r.batch) < maxBatch; r.noWait = len(r.batch) > 0 {
		start, first := r.pos, len(r.words)
		switch err := r.read(l); {
		case err != nil && len(r.batch) == 0:
			return nil, err
		case err != nil: // the next call reads this request again
			r.pos = start
			return r.batch, nil
		case len(r.words) > first:
			r.starts[len(r.batch)] = start
			r.batch = append(r.batch, r.words[first:])
		}
	}
	return r.batch, nil
}

// putBack makes the next call of next begin with request i of the batch, which must not be
// the first.
func (r *requestReader) putBack(i int) { r.pos = r.starts[i] }

// sizeOf returns the memory that a request takes.
func sizeOf(args []string) (size int) {
	for _, word := range args {
		size += len(word) + wordCost
	}
	return size
}

// read appends the words of one request to r.words.
func (r *requestReader) read(l limits) error {
	if err := r.fill(1); err != nil {
		return err
	}
	if r.data[r.pos] == '*' {
		return r.readArray(l)
	}
	return r.readInline(l)
}

func (r *requestReader) readInline(l limits) error {
	line, err := r.readLine("too big inline request")
	if err != nil {
		return err
	}
	words, err := sds.SplitArgs(line)
	if err != nil {
		return protocolError("unbalanced quotes in request")
	}
	first := len(r.words)
	for _, word := range words {
		r.words = append(r.words, view.String(word))
	}
	if sizeOf(r.words[first:]) > l.bytes {
		return errTooLarge
	}
	return nil
}

func (r *requestReader) readArray(l limits) error {
	count, err := r.readLength('*', "too big mbulk count string", "invalid multibulk length")
	switch {
	case err != nil:
		return err
	case count > maxWords:
		return protocolError("invalid multibulk length")
	case count > int64(l.words):
		return protocolError("unauthenticated multibulk length")
	case count > int64(l.bytes/wordCost): // even if all the words are empty
		return errTooLarge
	}
	for left, room := int(max(count, 0)), l.bytes; left > 0; left-- {
		if len(r.words) == cap(r.words) {
			r.words = slices.Grow(r.words, min(left, 3*len(r.words)+1)) // append would leave more garbage
		}
		if word, size := shortWord(r.unread()); size > 0 && len(word)+wordCost <= room {
			r.words, r.pos, r.lent = append(r.words, view.String(word)), r.pos+size, true
			room -= len(word) + wordCost
			continue
		}
		n, err := r.readLength('$', "too big bulk count string", "invalid bulk length")
		switch {
		case err != nil:
			return err
		case n < 0 || n > maxWordSize:
			return protocolError("invalid bulk length")
		case n > int64(l.wordSize):
			return protocolError("unauthenticated bulk length")
		case int(n)+wordCost > room:
			return errTooLarge
		}
		room -= int(n) + wordCost
		word, err := r.readWord(int(n))
		if err != nil {
			return err
		}
		r.words = append(r.words, view.String(word))
	}
	return nil
}

// shortWord returns the word at the start of p and the bytes that it takes there, if it is
// valid, complete, and shorter than 100 bytes. Otherwise the size is 0.
func shortWord(p []byte) (word []byte, size int) {
	n, start := shortLength(p, '$')
	if start == 0 || len(p) < start+n+2 || string(p[start+n:start+n+2]) != "\r\n" {
		return nil, 0
	}
	return p[start : start+n], start + n + 2
}

// shortLength is like shortWord, for a line with a length of one or two digits.
func shortLength(p []byte, marker byte) (n, size int) {
	switch {
	case len(p) < 5 || p[0] != marker || p[1]-'1' >= 9:
	case string(p[2:4]) == "\r\n":
		return int(p[1] - '0'), 4
	case p[2]-'0' < 10 && string(p[3:5]) == "\r\n":
		return int(10*(p[1]-'0') + p[2] - '0'), 5
	}
	return 0, 0
}

// readLength reads a line such as "$3\r\n". tooLong and invalid are the texts of its errors.
func (r *requestReader) readLength(marker byte, tooLong, invalid string) (int64, error) {
	if n, size := shortLength(r.unread(), marker); size > 0 {
		r.pos += size
		return int64(n), nil
	}
	line, err := r.readLine(tooLong)
	if err != nil {
		return 0, err
	}
	if line[0] != marker {
		return 0, protocolError("expected '$', got " + strconv.QuoteRuneToASCII(rune(line[0])))
	}
	digits, hasCR := bytes.CutSuffix(line[1:], []byte("\r\n"))
	n, ok := num.ParseInt(digits)
	if !hasCR || !ok {
		return 0, protocolError(invalid)
	}
	return n, nil
}

// readLine returns a line with its "\n". The line is valid until the next read.
func (r *requestReader) readLine(tooLong string) ([]byte, error) {
	for searched := 0; searched <= maxLine; {
		if err := r.fill(searched + 1); err != nil {
			return nil, err
		}
		p := r.unread()[:min(len(r.unread()), maxLine+1)]
		if i := bytes.IndexByte(p[searched:], '\n'); i >= 0 {
			r.pos += searched + i + 1
			return p[:searched+i+1], nil
		}
		searched = len(p)
	}
	return nil, protocolError(tooLong)
}

// readWord reads n bytes and the line break after them.
func (r *requestReader) readWord(n int) (word []byte, err error) {
	lent := n
	if n >= clients.OwnWordSize {
		lent = 0
		word, err = r.readOwn(n)
	}
	if err == nil && len(r.unread()) < lent+2 {
		err = r.fill(lent + 2)
	}
	if err != nil {
		return nil, err
	}
	p := r.unread()
	if p[lent] != '\r' || p[lent+1] != '\n' {
		return nil, protocolError("a bulk string is longer than its stated length")
	}
	r.pos += lent + 2
	if lent > 0 {
		word, r.lent = p[:lent], true
	}
	return word, nil
}
