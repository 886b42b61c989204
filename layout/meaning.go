package layout

// A Role is what a field or a node is for. It decides the colour in an image.
type Role uint8

// The roles.
const (
	RoleData        Role = iota
	RoleSize             // a size or a count
	RoleKind             // a type or an encoding
	RoleLink             // a pointer, or an offset that serves as one
	RoleBucket           // a link that starts a row of a hash table
	RoleBookkeeping      // such as a checksum or an end mark
	RoleUnused           // room that holds nothing
	RoleLeftOut          // stands for things that are not drawn
)

// An ID says which thing a field or a node shows, so that two pictures of one value can
// be compared. A thing has a Key, or else it is known only by its order in a List. What
// has the zero ID is never found to have changed.
type ID struct {
	Key   string
	List  string
	Index int    // in the List
	Piece string // which of the thing's fields or nodes this is
}

// A Target is the diagram that a node points to. The zero Target is none.
type Target uint8

// The targets.
const (
	TargetParts    Target = iota + 1 // in a row: the node is a caption that stands for the diagram's parts
	TargetNextPart                   // in a tree: the node points to the part after its own
)

// A Span is the items of a sequence from From up to To. Of names the sequence. If it is
// the name of a diagram, the items are the bytes of that diagram's fields.
type Span struct {
	Of       string
	From, To int
}

// Len returns the number of items.
func (s Span) Len() int { return s.To - s.From }

// Overlaps reports whether s and t have an item in common.
func (s Span) Overlaps(t Span) bool { return s.Of == t.Of && max(s.From, t.From) < min(s.To, t.To) }
