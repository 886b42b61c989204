package object

import (
	"fmt"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/sds"
)

// Layout draws the string's header and then its sds. The sds has the layout
// of the release that the string's profile names.
func (s *String) Layout() layout.Diagram { return s.LayoutWith(layout.Options{}) }

// LayoutWith is [String.Layout] with options.
func (s *String) LayoutWith(o layout.Options) layout.Diagram {
	profile := s.header().Profile
	switch s.Encoding() {
	case EncodingInt:
		d := headerLayout(s, layout.Node{Name: "ptr", Text: s.String(), Role: layout.RoleLink, ID: layout.ID{Key: "object", Piece: "integer"}})
		d.Notes = []string{"The integer takes the place of the pointer, so there is nothing else."}
		return d
	case EncodingEmbstr:
		d := withHeader(s, profile.StringLayout(o, sds.New(s.bytes()), true))
		d.Notes = []string{"Redis allocates the header and the sds as one block, so the string cannot grow in place."}
		return d
	}
	raw := s.slot().Buffer
	if raw == nil {
		raw = sds.New(s.bytes())
	}
	return withHeader(s, profile.StringLayout(o, raw, false))
}

// Layout draws the list's header and then its structure. It costs as much as the
// structure's own Layout. For a quicklist it also draws the bytes of the first node.
func (l *List) Layout() layout.Diagram { return l.LayoutWith(layout.Options{}) }

// LayoutWith is [List.Layout] with options.
func (l *List) LayoutWith(o layout.Options) layout.Diagram {
	return withHeader(l, l.body().(robj.Drawer).Layout(o))
}

// Layout draws the hash's header and then its structure. It costs as much as the
// structure's own Layout. The entries of a compact hash are named "field 0" and "value 0".
func (h *Hash) Layout() layout.Diagram { return h.LayoutWith(layout.Options{}) }

// LayoutWith is [Hash.Layout] with options.
func (h *Hash) LayoutWith(o layout.Options) layout.Diagram {
	body := h.liveBody()
	if body != h.body() {
		body = body.Clone() // without the fields that have expired
	}
	return withHeader(h, body.(robj.Drawer).Layout(o))
}

// Layout draws the set's header and then its structure. It costs as much as the
// structure's own Layout. The entries of a compact set are named "member 0".
func (s *Set) Layout() layout.Diagram { return s.LayoutWith(layout.Options{}) }

// LayoutWith is [Set.Layout] with options.
func (s *Set) LayoutWith(o layout.Options) layout.Diagram {
	return withHeader(s, s.body().(robj.Drawer).Layout(o))
}

// Layout draws the sorted set's header and then its structures. It costs as much as
// their own Layout methods. The entries of a compact sorted set are named "member 0"
// and "score 0".
func (z *ZSet) Layout() layout.Diagram { return z.LayoutWith(layout.Options{}) }

// LayoutWith is [ZSet.Layout] with options.
func (z *ZSet) LayoutWith(o layout.Options) layout.Diagram {
	return withHeader(z, z.body().(robj.Drawer).Layout(o))
}

// Layout draws the stream's header and then its structure, with notes that define the
// terms in the picture. It costs as much as [stream.Stream.Layout].
func (s *Stream) Layout() layout.Diagram { return s.LayoutWith(layout.Options{}) }

// LayoutWith is [Stream.Layout] with options.
func (s *Stream) LayoutWith(o layout.Options) layout.Diagram {
	body := s.body().LayoutWith(o)
	if s.Len() > 0 {
		tree, node := &body.Parts[0], &body.Parts[1]
		tree.Notes[0] = draw.RaxNote + " Each key is a master ID, the first ID that was added to a listpack."
		node.Notes = append(node.Notes, "The master entry comes first. It has two counts, and the field names of the first stream entry. Each record is one stream entry.")
	}
	return withHeader(s, body)
}

func withHeader(v Value, body layout.Diagram) layout.Diagram {
	d := headerLayout(v, draw.Below("ptr")...)
	d.Parts = []layout.Diagram{body}
	return d
}

// headerLayout draws Redis's robj. It omits the reference count, which Go does not need.
func headerLayout(v Value, ptr ...layout.Node) layout.Diagram {
	names := []layout.Node{draw.Caption("type"), draw.Caption("encoding"), draw.Caption("LRU or LFU bits"), draw.Caption("ptr")}
	values := append([]layout.Node{
		{Name: "type", Text: v.Type().String(), Role: layout.RoleKind, ID: layout.ID{Key: "object", Piece: "type"}},
		{Name: "encoding", Text: v.Encoding().String(), Role: layout.RoleKind, ID: layout.ID{Key: "object", Piece: "encoding"}},
		{Name: "lru", Text: fmt.Sprintf("%#06x", robj.HeaderOf(v).Stamp.Bits()), Role: layout.RoleBookkeeping},
	}, ptr...)
	return layout.Diagram{
		Title: fmt.Sprintf("object: a %v, encoded as %v", v.Type(), v.Encoding()),
		Rows:  []layout.Row{{Nodes: names}, {Nodes: values}},
	}
}
