package robj

import (
	"strings"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/sds"
)

// A String is the body of a string. Its Kind says which field holds the contents.
type String struct {
	Kind   StringKind
	Text   string
	Int    int64
	Buffer *sds.String
}

// A StringKind is a string's encoding, in more detail.
type StringKind uint8

// The kinds. A raw string gets a buffer only when it is first edited in place. Until then
// it is a Go string, which can be handed out without a copy.
const (
	Unwritten StringKind = iota // like a missing key
	Int                         // in Int
	Embstr                      // in Text
	RawText                     // in Text
	RawBuffer                   // in Buffer
)

// KindOf returns the kind that SET gives text, and its number if that is Int.
func KindOf(text string, embstrMax int) (StringKind, int64) {
	if n, ok := num.ParseInt(text); ok {
		return Int, n
	}
	return TextKind(text, embstrMax), 0
}

// TextKind is like [KindOf], but never chooses the encoding of an integer.
func TextKind(text string, embstrMax int) StringKind {
	if len(text) <= embstrMax {
		return Embstr
	}
	return RawText
}

// Set gives s new contents: n if the kind is Int, and otherwise text, which it does not copy.
func (s *String) Set(kind StringKind, text string, n int64) {
	if kind == Int {
		text = ""
	}
	s.Kind, s.Text, s.Int, s.Buffer = kind, text, n, nil
}

// Clone returns a body that shares no memory with s.
func (s String) Clone() String {
	s.Text = strings.Clone(s.Text)
	if s.Buffer != nil {
		s.Buffer = s.Buffer.Clone()
	}
	return s
}
