package blob

import (
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/sds"
)

// A Needle is what a search looks for. It is parsed once, so that no integer
// entry has to be printed.
type Needle struct {
	Text  []byte
	n     int64
	isInt bool
}

// Parse must be called once Text is set. A constructor would return a struct that is slow to copy.
func (w *Needle) Parse() { w.n, w.isInt = num.ParseInt(w.Text) }

// IsInt reports whether an integer entry can match.
func (w *Needle) IsInt() bool { return w.isInt }

// IsText reports whether a string entry matches. One can match even if the
// needle is an integer, since a blob from outside may hold "12" as a string.
func (w *Needle) IsText(p []byte) bool {
	// Fields of one length mostly differ at the end, as in "user:17", so the
	// last byte saves most calls to the full comparison.
	last := len(p) - 1
	return len(p) == len(w.Text) && (last < 0 || p[last] == w.Text[last] && string(p) == string(w.Text))
}

// Is reports whether an entry of either kind matches.
func (w *Needle) Is(v sds.Value) bool {
	if text, ok := v.Bytes(); ok {
		return w.IsText(text)
	}
	n, _ := v.Int()
	return w.isInt && n == w.n
}
