package report

import (
	"math"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/rdb"
)

// A shape is what an estimate needs to know of a value.
type shape struct {
	len, longest int
	deadlines    int   // on fields
	packed       int64 // the bytes of its entries in a listpack
	asTable      int64 // the bytes that the server allocates for its elements in a table
	intBits      int   // of its widest member, or more than 64 if any is not an integer
	isSmallInt   bool  // it is a string that holds an integer from 0 to 9,999
	isSketch     bool  // it is a string that holds a HyperLogLog
}

func (s *shape) add(text []byte) {
	s.longest = max(s.longest, len(text))
	s.packed += entrySize(text)
	if n, ok := num.ParseInt(text); ok {
		s.intBits = max(s.intBits, blob.IntBits(n))
	} else {
		s.intBits = math.MaxInt
	}
}

// entrySize is the size of s in a listpack.
func entrySize(s []byte) int64 {
	if n, ok := num.ParseInt(s); ok {
		if 0 <= n && n < 1<<7 {
			return 2
		}
		return int64(blob.IntBits(n)+3+7)/8 + 1
	}
	if len(s) < 64 {
		return int64(len(s)) + 2
	}
	return int64(len(s)) + 4
}

// measure consumes the key's value. Only a stream has to be built for that.
func measure(in *source.Input, rec *rdb.Record, m *Model) (s shape, err error) {
	if rec.Type == "stream" {
		return s, in.Load(nil)
	}
	digits := make([]byte, 0, 32)
	err = in.Walk(func(e *rdb.Element) {
		s.len++
		s.add(e.Text)
		s.asTable += m.elementSize(rec.Type, e)
		switch rec.Type {
		case "string":
			n, isInt := num.ParseInt(e.Text)
			s.isSmallInt, s.isSketch = isInt && 0 <= n && n < 10_000, source.IsSketch(e.Text)
		case "hash":
			s.add(e.Value)
		case "zset":
			s.packed += entrySize(num.AppendFloat(digits, e.Score))
		}
		if !e.Deadline.IsZero() {
			s.deadlines++
		}
	})
	return s, err
}
