package aof

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/redisds/redisds/internal/algo/num"
)

// A commandReader reads commands in RESP: each is an array of bulk strings.
type commandReader struct {
	file   *bufio.Reader
	offset int64
	word   bytes.Buffer
}

// errCut is for a file that ends inside a command. It is not io.ErrUnexpectedEOF, which a
// decompressor returns when any number of commands may be missing.
var errCut = errors.New("the file ends inside a command")

// next returns io.EOF between two commands. Inside one it returns errCut, with as much of
// the words as there is.
func (r *commandReader) next() (c Command, err error) {
	c.Offset, err = r.skipAnnotations()
	if err != nil {
		return c, err
	}
	count, err := r.header('*')
	if err == nil && count == 0 {
		err = errors.New("a command has no words")
	}
	c.Words = make([]string, 0, min(count, 64))
	for err == nil && len(c.Words) < count {
		var word string
		word, err = r.bulk()
		c.Words = append(c.Words, word)
	}
	if err == io.EOF {
		err = errCut
	}
	return c, err
}

// skipAnnotations skips lines such as "#TS:1700000000", and returns the offset after the
// last whole one.
func (r *commandReader) skipAnnotations() (int64, error) {
	for {
		start := r.offset
		first, err := r.file.Peek(1)
		if err != nil || first[0] != '#' {
			return start, err
		}
		for err = bufio.ErrBufferFull; err == bufio.ErrBufferFull; {
			var part []byte
			part, err = r.file.ReadSlice('\n')
			r.offset += int64(len(part))
		}
		if err == io.EOF {
			err = errCut
		}
		if err != nil {
			return start, err
		}
	}
}

// header reads a line such as "*3" or "$5", and returns its number.
func (r *commandReader) header(kind byte) (int, error) {
	line, err := r.file.ReadSlice('\n')
	r.offset += int64(len(line))
	if err != nil && err != bufio.ErrBufferFull && (len(line) == 0 || line[0] == kind) {
		return 0, err
	}
	n, ok := num.ParseInt(bytes.TrimSuffix(line[1:], []byte("\r\n")))
	if line[0] != kind || !ok || n < 0 || n > math.MaxInt32-2 {
		return 0, fmt.Errorf("a command has %.24q where %c and a length should be", line, kind)
	}
	return int(n), nil
}

func (r *commandReader) bulk() (string, error) {
	size, err := r.header('$')
	if err != nil {
		return "", err
	}
	var p []byte
	if size+2 <= r.file.Size() {
		p, err = r.file.Peek(size + 2)
		r.file.Discard(len(p))
	} else {
		r.word.Reset() // it grows as bytes arrive, so a false length costs nothing
		_, err = io.CopyN(&r.word, r.file, int64(size)+2)
		p = r.word.Bytes()
	}
	r.offset += int64(len(p))
	if err != nil {
		return string(p), err
	}
	if string(p[size:]) != "\r\n" {
		return "", errors.New("a word of a command does not end where its length says")
	}
	return string(p[:size]), nil
}
