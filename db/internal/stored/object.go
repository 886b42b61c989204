package stored

import (
	"strings"

	"github.com/redisds/redisds/db/internal/recycle"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/stream"
)

// An Object is a value of package object, together with pointers to its insides.
type Object struct {
	Value object.Value
	Type  object.Type

	header *robj.Header
	slot   any            // a pointer to the body
	block  *recycle.Block // that of the long text which a room's value was opened with
	room   *Room          // nil unless the value is one of a Room's
}

// Bind makes o stand for v.
func (o *Object) Bind(v object.Value) {
	o.Value, o.Type, o.header, o.block, o.room = v, v.Type(), robj.HeaderOf(v), nil, nil
	switch v := v.(type) {
	case *object.String:
		o.slot = robj.BodyOf(v)
	case *object.List:
		o.slot = robj.BodyOf(v)
	case *object.Hash:
		o.slot = robj.BodyOf(v)
	case *object.Set:
		o.slot = robj.BodyOf(v)
	case *object.ZSet:
		o.slot = robj.BodyOf(v)
	default:
		o.slot = robj.BodyOf(v.(*object.Stream))
	}
}

// New makes o stand for a new value, which is to be opened.
func (o *Object) New(t object.Type, config *object.Config) {
	switch t {
	case object.TypeString:
		o.Bind(object.NewString(config, ""))
	case object.TypeList:
		o.Bind(object.NewList(config))
	case object.TypeHash:
		o.Bind(object.NewHash(config))
	case object.TypeSet:
		o.Bind(object.NewSet(config))
	case object.TypeZSet:
		o.Bind(object.NewZSet(config))
	default:
		o.Bind(object.NewStream(config))
	}
}

// Owner returns the value's owner, or nil.
func (o *Object) Owner() robj.Owner { return o.header.Owner }

// SetOwner gives the value an owner, or none.
func (o *Object) SetOwner(owner robj.Owner) { o.header.Owner = owner }

// body returns the value's body. It is nil for a collection that has none yet, and for a
// string without a buffer.
func (o *Object) body() robj.Body {
	switch slot := o.slot.(type) {
	case *robj.List:
		return *slot
	case *robj.Hash:
		return *slot
	case *robj.Set:
		return *slot
	case *robj.ZSet:
		return *slot
	case **stream.Stream:
		if *slot == nil {
			return new(stream.Stream)
		}
		return *slot
	case *robj.String:
		if slot.Kind == robj.RawBuffer {
			return slot.Buffer
		}
	}
	return nil
}

// setBody gives the value a body, or none.
func (o *Object) setBody(body robj.Body) {
	switch slot := o.slot.(type) {
	case *robj.List:
		*slot, _ = body.(robj.List)
	case *robj.Hash:
		*slot, _ = body.(robj.Hash)
	case *robj.Set:
		*slot, _ = body.(robj.Set)
	case *robj.ZSet:
		*slot, _ = body.(robj.ZSet)
	case **stream.Stream:
		*slot, _ = body.(*stream.Stream)
	case *robj.String:
		slot.Set(robj.Unwritten, "", 0)
		if buffer, ok := body.(*sds.String); ok {
			slot.Kind, slot.Buffer = robj.RawBuffer, buffer
		}
	}
}

// Open makes the value hold s, which must have its type. A body is shared, and inline bytes
// are copied. But the value of a [Room] reads the inline bytes where they are.
func (o *Object) Open(s *Value, at Place, owner robj.Owner, stamp robj.Stamp) {
	h := o.header
	h.Stamp, h.Profile, h.Changes, h.Owner = stamp, at.Profile, 1, owner
	h.InRoom = o.room != nil && s.Form.Inline()
	switch {
	case s.Form == FormBody:
		h.Profile = s.Profile
		o.setBody(s.Body)
	case s.Type == object.TypeString:
		o.openString(s, at)
	case o.room != nil:
		o.room.open(o, s.Form, view.Bytes(s.Text), at.Profile)
	default:
		o.setBody(s.copyOfCompact(at.Profile.Rules()))
	}
}

func (o *Object) openString(s *Value, at Place) {
	kind, n := s.kindAt(at)
	text := s.Text
	switch {
	case o.room != nil && s.Block != nil:
		o.block, o.header.InRoom = s.Block, true
		o.block.Retain()
	case o.room != nil || kind == robj.Int:
	case s.Form.Inline():
		text = strings.Clone(text)
	default:
		s.Block.Keep()
	}
	o.slot.(*robj.String).Set(kind, text, n)
}

// OpenEmpty makes the value empty, as its constructor would.
func (o *Object) OpenEmpty(p robj.Profile, owner robj.Owner) {
	h := o.header
	h.Stamp, h.Profile, h.Changes, h.Owner = 0, p, 0, owner
	h.InRoom = o.room != nil && o.room.openEmpty(o, p)
	if !h.InRoom {
		o.setBody(nil)
	}
}

// Store sets s to the value as it is to be stored. s shares memory with the value, and may use
// scratch. Store reports false for a list, hash, set or sorted set with no elements, which a
// keyspace does not keep. The expired fields of a hash count as elements.
func (o *Object) Store(s *Value, at Place, scratch *robj.Digits) (keep bool) {
	s.Type, s.Profile, s.Block, s.Body = o.Type, 0, nil, nil
	if text, ok := o.slot.(*robj.String); ok && text.Kind != robj.RawBuffer {
		s.setString(text, at, scratch)
		if s.Form == FormText && o.header.InRoom {
			o.storeLent(s)
		}
		return true
	}
	body := o.body()
	if o.Type != object.TypeString && o.Type != object.TypeStream && (body == nil || body.Len() == 0) {
		return false
	}
	form, p := compactBytes(body)
	if p != nil && len(p) <= MaxCompact && o.header.Profile == at.Profile {
		s.Form, s.Text = form, view.String(p)
		return true
	}
	if p != nil && o.header.InRoom {
		o.Unshare()
		body = o.body()
	}
	s.Form, s.Text, s.Profile, s.Body = FormBody, "", o.header.Profile, body
	return true
}

func (s *Value) setString(from *robj.String, at Place, scratch *robj.Digits) {
	s.Form, s.Text = FormPlain, from.Text
	if from.Kind == robj.Int {
		s.Text = view.String(num.AppendInt(scratch[:0], from.Int))
		return
	}
	switch usual, _ := robj.KindOf(from.Text, at.EmbstrMax); {
	case len(from.Text) > MaxInline:
		s.Form = FormText
	case from.Kind == robj.Unwritten || from.Kind == usual:
	case from.Kind == robj.Embstr:
		s.Form = FormEmbstr
	default:
		s.Form = FormRaw
	}
}

// storeLent is for a long text that may be in a block.
func (o *Object) storeLent(s *Value) {
	if o.block != nil && s.Text == view.String(o.block.Bytes) {
		s.Text, s.Block = view.String(o.block.Bytes), o.block
	} else {
		s.SetText(s.Text)
	}
}

// An Owner is a [robj.Owner] that knows the Object of its value.
type Owner interface{ Object() *Object }

// Shared returns the text of a long string, if that will not change while its block has a
// user. The block is nil if the text never changes. s must belong to a running Tx.
func Shared(s *object.String) (text string, block *recycle.Block, ok bool) {
	body := robj.BodyOf(s)
	if len(body.Text) <= MaxInline {
		return "", nil, false
	}
	return body.Text, robj.HeaderOf(s).Owner.(Owner).Object().block, true
}

// compactBytes returns the form and the bytes of a body in a compact encoding, or nil.
func compactBytes(body robj.Body) (Form, []byte) {
	switch body := body.(type) {
	case robj.PackedList:
		return FormPlain, body.Bytes()
	case robj.PackedHash:
		return FormPlain, body.Bytes()
	case robj.PackedSet:
		return FormPlain, body.Bytes()
	case robj.PackedZSet:
		return FormPlain, body.Bytes()
	case robj.IntSet:
		return FormIntset, body.Ints.Bytes()
	}
	return FormBody, nil
}

// copyOfCompact returns a body with a copy of the bytes of a compact collection.
func (s *Value) copyOfCompact(rules *robj.Rules) robj.Body {
	const spare = 32 // for a small edit
	p := append(make([]byte, 0, len(s.Text)+spare), s.Text...)
	if s.Form == FormIntset {
		ints := new(intset.Set)
		useIntset(ints, p)
		return robj.IntSet{Ints: ints}
	}
	blob := robj.NewBlob(rules)
	blob.Entries.Use(p)
	return packedBody(s.Type, blob)
}

func packedBody(t object.Type, blob robj.Blob) robj.Body {
	switch t {
	case object.TypeList:
		return robj.PackedList{Blob: blob}
	case object.TypeHash:
		return robj.PackedHash{Blob: blob}
	case object.TypeSet:
		return robj.PackedSet{Blob: blob}
	}
	return robj.PackedZSet{Blob: blob}
}

// Unshare gives the value a copy of its body, in O(n).
func (o *Object) Unshare() {
	o.header.InRoom = false
	if s, ok := o.slot.(*robj.String); ok {
		*s = s.Clone()
	} else if body := o.body(); body != nil {
		o.setBody(cloneBody(body))
	}
}

// RehashStep takes a step of [robj.RehashStep].
func (o *Object) RehashStep() { robj.RehashStep(o.body()) }
