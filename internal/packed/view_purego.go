//go:build purego

package packed

import "bytes"

// Use makes the list hold a copy of p, which must be the bytes of a valid list.
func (l List) Use(p []byte) {
	if bytes.Equal(l.Bytes(), p) {
		l.Shrink() // which copies the bytes, and leaves cursors valid
		return
	}
	parsed, err := Parse(l.Format(), p)
	switch {
	case err != nil:
		panic(err)
	case l.zl != nil:
		*l.zl = *parsed.zl
	default:
		*l.lp = *parsed.lp
	}
}

// Reset makes the list empty. It sets no memory aside.
func (l List) Reset(int) { l.Forget() }
