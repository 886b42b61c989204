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

// NewString returns the body that SET gives text. It does not copy text.
func NewString(text string, embstrMax int) String {
	if n, ok := num.ParseInt(text); ok {
		return String{Kind: Int, Int: n}
	}
	return NewText(text, embstrMax)
}

// NewText is like [NewString], but never chooses the encoding of an integer.
func NewText(text string, embstrMax int) String {
	if len(text) <= embstrMax {
		return String{Kind: Embstr, Text: text}
	}
	return String{Kind: RawText, Text: text}
}

// Clone returns a body that shares no memory with s.
func (s String) Clone() String {
	s.Text = strings.Clone(s.Text)
	if s.Buffer != nil {
		s.Buffer = s.Buffer.Clone()
	}
	return s
}

// embstrRoom returns how many bytes of an embstr's limit are left for the text.
//
// An embstr is a short string that shares one allocation with its header. Valkey puts the
// key and its deadline in that allocation too, so there the encoding also depends on them.
func (at *Place) embstrRoom() int {
	room := at.EmbstrMax
	if !at.Profile.Rules().EmbstrCountsKey {
		return room
	}
	room -= at.KeyLen
	if at.KeyLen >= 32 {
		room -= 2 // the key needs a larger sds header
	}
	if at.Volatile && at.KeyLen < 108 { // beside a longer key, Valkey does not count it
		room -= 8
	}
	return room
}
