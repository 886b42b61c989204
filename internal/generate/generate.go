// Package generate has readers whose bytes are made as they are read, without a goroutine.
package generate

import (
	"bytes"
	"cmp"
	"io"

	"github.com/redisds/redisds/rdb"
)

// A Reader calls More whenever it needs bytes. Each call writes some to Buffer. After the
// last bytes it returns io.EOF.
type Reader struct {
	Buffer bytes.Buffer
	More   func() error
	err    error
}

func (r *Reader) Read(p []byte) (int, error) {
	for r.Buffer.Len() < len(p) && r.err == nil {
		r.err = r.More()
	}
	if r.Buffer.Len() > 0 {
		return r.Buffer.Read(p)
	}
	return 0, r.err
}

// File returns an RDB file. Each call of next writes some records, or returns io.EOF if
// there are no more.
func File(target rdb.Target, next func(*rdb.Writer) error) io.Reader {
	r := new(Reader)
	w := rdb.NewWriter(&r.Buffer, rdb.Options{Target: target})
	r.More = func() error {
		err := next(w)
		if err == io.EOF {
			return cmp.Or(w.Close(), err)
		}
		return err
	}
	return r
}
