// Package stored is the contract between a keyspace and its values. [Object.Store] takes a
// value apart, [Object.Open] puts one together, and the value reports its edits to its
// [robj.Owner]. The keyspace knows nothing else of what is inside a value.
//
// Every command passes through here twice. So structs of more than four words are filled in
// place: to copy one that was just written stalls the processor.
package stored

import (
	"strings"

	"github.com/redisds/redisds/db/internal/recycle"
	"github.com/redisds/redisds/internal/mem/prefetch"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/stream"
)

// A Value is a value as a keyspace keeps it. A value costs over a hundred bytes in
// headers and pointers, so one that is a small block of bytes is kept as those bytes
// alone. Of any other value, the body is kept.
type Value struct {
	Type    object.Type
	Form    Form
	Profile robj.Profile   // of the Body
	Text    string         // for every form but FormBody
	Block   *recycle.Block // the memory of a FormText, if that is reused once it has no user
	Body    robj.Body
}

// A Form says what a [Value] holds.
type Form uint8

// The forms. In the first four, Text is at most [MaxCompact] bytes, and is only lent: the
// keyspace copies it into its own storage.
const (
	FormPlain  Form = iota // a string in the encoding that SET gives it, or a packed list
	FormIntset             // an intset
	FormEmbstr             // an embstr that SET would encode otherwise
	FormRaw                // a raw string that SET would encode otherwise
	FormText               // a long string that never changes while it is in use, with an allocation of its own
	FormBody
)

// MaxInline is the most bytes that a string has in an inline form. Copying that many costs
// about as much as following the pointer to a long text. A collection saves three pointers, and
// may have up to MaxCompact bytes.
const MaxInline, MaxCompact = 512, 1023

// Inline reports whether the keyspace keeps the value's bytes beside its key.
func (f Form) Inline() bool { return f < FormText }

// A Place is what the encoding of a stored value depends on, apart from its contents.
type Place struct {
	Profile   robj.Profile // the keyspace's
	EmbstrMax int
	KeyLen    int
	Volatile  bool // the key has a deadline
	replaces  bool // the value takes the place of another
}

// embstrRoom returns how many bytes of an embstr's limit are left for the text.
//
// An embstr is a short string that shares one allocation with its header. Redis 8.8 puts the
// key in that allocation too, and Valkey also its deadline, so there the encoding also depends on them.
func (at Place) embstrRoom() int {
	room := at.EmbstrMax
	if !at.Profile.Rules().EmbstrCountsKey {
		return room
	}
	room -= at.KeyLen
	if !at.Profile.Rules().EmbstrCountsDeadline {
		return room
	}
	if at.KeyLen >= 32 {
		room -= 2 // the key needs a larger sds header
	}
	// Beside a longer key, Valkey counts only a deadline that the key had before the value.
	if at.Volatile && (at.KeyLen < 108 || at.replaces) {
		room -= 8
	}
	return room
}

// SetText makes s a string, as SET stores it.
func (s *Value) SetText(text string) {
	s.Type, s.Form, s.Text, s.Block, s.Body = object.TypeString, FormPlain, text, nil, nil
	switch {
	case len(text) >= recycle.MinSize && view.Shares:
		s.Block = recycle.New(text, len(text))
		s.Form, s.Text = FormText, view.String(s.Block.Bytes)
	case len(text) > MaxInline:
		s.Form, s.Text = FormText, strings.Clone(text)
	}
}

// cloneBody returns a copy of any body, in O(n).
func cloneBody(body robj.Body) robj.Body {
	switch body := body.(type) {
	case robj.List:
		return body.Clone()
	case robj.Hash:
		return body.Clone()
	case robj.Set:
		return body.Clone()
	case robj.ZSet:
		return body.Clone()
	case *stream.Stream:
		return body.Clone()
	}
	return body.(*sds.String).Clone()
}

// String returns the contents of a string. They are lent: they are valid only until the
// stored value changes.
func (s *Value) String() string {
	if s.Form == FormBody {
		return view.String(s.Body.(*sds.String).Bytes())
	}
	return s.Text
}

// LoseDeadline must be called when the key at a volatile place loses its deadline. A
// string that the deadline has made raw stays raw.
func (s *Value) LoseDeadline(at Place) {
	if s.Type != object.TypeString || s.Form != FormPlain && s.Form != FormEmbstr {
		return
	}
	was, _ := s.kindAt(at)
	at.Volatile = false
	if is, _ := s.kindAt(at); is != was {
		s.Form = FormRaw
	}
}

// kindAt returns the encoding that a string has at a place, and its value if that is an integer.
func (s *Value) kindAt(at Place) (robj.StringKind, int64) {
	switch {
	case s.Form == FormPlain || s.Form == FormText:
		return robj.KindOf(s.Text, at.embstrRoom())
	case s.Form != FormEmbstr:
		return robj.RawText, 0
	case at.Profile.Rules().EmbstrCountsKey:
		return robj.TextKind(s.Text, at.embstrRoom()), 0
	}
	return robj.Embstr, 0
}

// Replace must be called when s replaces the value at a volatile place. A string that the old
// deadline makes raw stays raw.
func (s *Value) Replace(at Place) {
	if at.Profile.Rules().EmbstrCountsDeadline {
		at.replaces = true
		s.LoseDeadline(at)
	}
}

// Due returns the earliest deadline among the fields of a hash, or 0 if there is none.
func (s *Value) Due() int64 {
	if timed := s.timed(); timed != nil {
		return timed.Earliest()
	}
	return 0
}

func (s *Value) timed() robj.TimedHash {
	if s.Type != object.TypeHash || s.Form != FormBody {
		return nil
	}
	return robj.AsTimed(s.Body.(robj.Hash))
}

// DeleteExpired deletes up to limit fields of a hash that has expired ones, and reports
// whether the key should stay. If every field has expired, it deletes none. If the body is
// shared, s gets a copy first.
func (s *Value) DeleteExpired(now int64, limit int, shared bool) (stays bool) {
	if s.timed().AllExpired(now) {
		return false
	}
	if shared {
		s.Body = cloneBody(s.Body)
	}
	robj.DeleteExpired(s.timed(), now, limit)
	return s.Body.Len() > 0
}

// PrefetchBody starts loading the first bytes of a body that is one block of them.
func PrefetchBody(body robj.Body) {
	_, p := compactBytes(body)
	if s, ok := body.(*sds.String); ok {
		p = s.Bytes()
	}
	if len(p) > 0 {
		prefetch.Bytes(p[:min(len(p), 256)])
	}
}
