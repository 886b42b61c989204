package robj

import (
	"strconv"
	"strings"

	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/stream"
)

// This file is the contract between a keyspace and its values. [Store] takes a value
// apart, [Stored.Open] puts one together, and the value reports its edits to its [Owner].
// The keyspace knows nothing else of what is inside a value.

// A Stored is a value as a keyspace keeps it. A value costs over a hundred bytes in
// headers and pointers, so one that is a small block of bytes is kept as those bytes
// alone. Of any other value, the body is kept.
type Stored struct {
	Type    Type
	Form    Form
	Profile Profile // of the Body
	Text    string  // for every form but FormBody
	Body    Body
}

// A Type is an object.Type.
type Type uint8

// The types.
const (
	TypeString Type = iota + 1
	TypeList
	TypeHash
	TypeSet
	TypeZSet
	TypeStream
)

// A Form says what a [Stored] holds.
type Form uint8

// The forms. In the first four, Text is at most [MaxInline] bytes, and is only lent: the
// keyspace copies it into its own storage.
const (
	FormPlain  Form = iota // a string in the encoding that SET gives it, or a packed list
	FormIntset             // an intset
	FormEmbstr             // an embstr that SET would encode otherwise
	FormRaw                // a raw string that SET would encode otherwise
	FormText               // a long string that never changes, with an allocation of its own
	FormBody
)

// MaxInline is the most bytes that a value has in an inline form. Copying that many costs
// about as much as following the pointers of a body.
const MaxInline = 512

// Inline reports whether the keyspace keeps the value's bytes beside its key.
func (f Form) Inline() bool { return f < FormText }

// A Place is what the encoding of a stored value depends on, apart from its contents.
type Place struct {
	Profile   Profile // the keyspace's
	EmbstrMax int
	KeyLen    int
	Volatile  bool // the key has a deadline
}

// StoreText returns a string as SET stores it.
func StoreText(text string) Stored {
	if len(text) > MaxInline {
		return Stored{Type: TypeString, Form: FormText, Text: strings.Clone(text)}
	}
	return Stored{Type: TypeString, Text: text}
}

// Store returns v as it is to be stored. The result shares memory with v, and may use
// scratch.
func Store(v Value, at Place, scratch *[num.MaxIntLen]byte) Stored {
	t, body := takeApart(v)
	header := v.header()
	if s, ok := v.anySlot().(*String); ok && s.Kind != RawBuffer {
		return storeString(s, at, scratch)
	}
	form, p := compactBytes(body)
	if p != nil && len(p) <= MaxInline && header.Profile == at.Profile {
		return Stored{Type: t, Form: form, Text: view.String(p)}
	}
	if p != nil && header.inRoom {
		Unshare(v)
		_, body = takeApart(v)
	}
	return Stored{Type: t, Form: FormBody, Profile: header.Profile, Body: body}
}

func storeString(s *String, at Place, scratch *[num.MaxIntLen]byte) Stored {
	stored := Stored{Type: TypeString, Text: s.Text}
	switch {
	case s.Kind == Int:
		stored.Text = view.String(strconv.AppendInt(scratch[:0], s.Int, 10))
	case len(s.Text) > MaxInline:
		stored.Form = FormText
	case s.Kind == Unwritten || s.Kind == NewString(s.Text, at.EmbstrMax).Kind:
	case s.Kind == Embstr:
		stored.Form = FormEmbstr
	default:
		stored.Form = FormRaw
	}
	return stored
}

// takeApart returns the type of v and its body. The body is nil for a collection that has
// none yet, and for a string without a buffer.
func takeApart(v Value) (Type, Body) {
	switch slot := v.anySlot().(type) {
	case *List:
		return TypeList, *slot
	case *Hash:
		return TypeHash, *slot
	case *Set:
		return TypeSet, *slot
	case *ZSet:
		return TypeZSet, *slot
	case **stream.Stream:
		if *slot == nil {
			return TypeStream, new(stream.Stream)
		}
		return TypeStream, *slot
	case *String:
		if slot.Kind == RawBuffer {
			return TypeString, slot.Buffer
		}
	}
	return TypeString, nil
}

// compactBytes returns the form and the bytes of a body in a compact encoding, or nil.
func compactBytes(body Body) (Form, []byte) {
	switch body := body.(type) {
	case PackedList:
		return FormPlain, body.Bytes()
	case PackedHash:
		return FormPlain, body.Bytes()
	case PackedSet:
		return FormPlain, body.Bytes()
	case PackedZSet:
		return FormPlain, body.Bytes()
	case IntSet:
		return FormIntset, body.Ints.Bytes()
	}
	return FormBody, nil
}

// Open makes v, a value of type s.Type, hold s. A body is shared with v, and inline bytes
// are copied. But if room is not nil, v reads the inline bytes where they are, and nothing
// is allocated: see [Room].
func (s *Stored) Open(v Value, at Place, room *Room, owner Owner, stamp Stamp) {
	*v.header() = Header{Stamp: stamp, Profile: at.Profile, Changes: 1, Owner: owner, inRoom: room != nil && s.Form.Inline()}
	switch {
	case s.Form == FormBody:
		v.header().Profile = s.Profile
		setBody(v, s.Body)
	case s.Type == TypeString:
		body := s.stringBody(at)
		if room == nil && s.Form.Inline() {
			body.Text = strings.Clone(body.Text)
		}
		*v.anySlot().(*String) = body
	case room != nil:
		room.open(v, s, at.Profile.Rules())
	default:
		setBody(v, s.copyOfCompact(at.Profile.Rules()))
	}
}

func (s *Stored) stringBody(at Place) String {
	switch s.Form {
	case FormEmbstr:
		return String{Kind: Embstr, Text: s.Text}
	case FormRaw:
		return String{Kind: RawText, Text: s.Text}
	}
	return NewString(s.Text, at.embstrRoom())
}

func setBody(v Value, body Body) {
	switch slot := v.anySlot().(type) {
	case *List:
		*slot = body.(List)
	case *Hash:
		*slot = body.(Hash)
	case *Set:
		*slot = body.(Set)
	case *ZSet:
		*slot = body.(ZSet)
	case **stream.Stream:
		*slot = body.(*stream.Stream)
	case *String:
		*slot = String{Kind: RawBuffer, Buffer: body.(*sds.String)}
	}
}

// Unshare gives v a copy of its body, in O(n).
func Unshare(v Value) {
	v.header().inRoom = false
	if s, ok := v.anySlot().(*String); ok {
		*s = s.Clone()
	} else if _, body := takeApart(v); body != nil {
		setBody(v, cloneBody(body))
	}
}

// cloneBody returns a copy of any body, in O(n).
func cloneBody(body Body) Body {
	switch body := body.(type) {
	case List:
		return body.Clone()
	case Hash:
		return body.Clone()
	case Set:
		return body.Clone()
	case ZSet:
		return body.Clone()
	case *stream.Stream:
		return body.Clone()
	}
	return body.(*sds.String).Clone()
}

// OwnerOf returns the owner of v, or nil.
func OwnerOf(v Value) Owner { return v.header().Owner }

// SetOwner gives v an owner, or none.
func SetOwner(v Value, owner Owner) { v.header().Owner = owner }

// IsEmpty reports whether v is a list, hash, set or sorted set with no elements, which a
// keyspace does not keep. The expired fields of a hash count as elements.
func IsEmpty(v Value) bool {
	t, body := takeApart(v)
	return t != TypeString && t != TypeStream && (body == nil || body.Len() == 0)
}

// String returns the contents of a string. Unless the form is FormText, they are lent:
// they are valid only until the stored value changes.
func (s *Stored) String() string {
	if s.Form == FormBody {
		return view.String(s.Body.(*sds.String).Bytes())
	}
	return s.Text
}

// LoseDeadline must be called when the key at a volatile place loses its deadline. A
// string that the deadline has made raw stays raw.
func (s *Stored) LoseDeadline(at Place) {
	if s.Type != TypeString || s.Form != FormPlain {
		return
	}
	was := s.stringBody(at).Kind
	at.Volatile = false
	if was != s.stringBody(at).Kind {
		s.Form = FormRaw
	}
}

// Due returns the earliest deadline among the fields of a hash, or 0 if there is none.
func (s *Stored) Due() int64 {
	if timed := s.timed(); timed != nil {
		return timed.Earliest()
	}
	return 0
}

func (s *Stored) timed() TimedHash {
	if s.Type != TypeHash || s.Form != FormBody {
		return nil
	}
	return AsTimed(s.Body.(Hash))
}

// DeleteExpired deletes up to limit fields of a hash that has expired ones, and reports
// whether the key should stay. If every field has expired, it deletes none. If the body is
// shared, s gets a copy first.
func (s *Stored) DeleteExpired(now int64, limit int, shared bool) (stays bool) {
	if s.timed().AllExpired(now) {
		return false
	}
	if shared {
		s.Body = cloneBody(s.Body)
	}
	DeleteExpired(s.timed(), now, limit)
	return s.Body.Len() > 0
}

// Rehashing reports whether the body is a hash table that is changing its size.
func (s *Stored) Rehashing() bool {
	t := tableOf(s.Body)
	return t != nil && t.index.rehashing()
}

// RehashStep takes the rehash step that comes with each of Redis's lookups. A value's own
// reads take none, so that they never write. A keyspace has the value locked, and takes
// the step for them.
func RehashStep(v Value) {
	if _, body := takeApart(v); tableOf(body) != nil {
		tableOf(body).index.rehash(1)
	}
}

func tableOf(body Body) *table {
	switch body := body.(type) {
	case *TableHash:
		return &body.table
	case *TimedTableHash:
		return &body.table
	case *TableSet:
		return &body.table
	case *LargeZSet:
		return &body.table
	}
	return nil
}
