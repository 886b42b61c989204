package stream

// References says what removing an entry does about the groups that still need it.
type References uint8

// The choices, with Redis's names for them.
const (
	KeepReferences   References = iota // KEEPREF: the entry stays pending
	DeleteReferences                   // DELREF: the entry stops being pending in any group
	SpareReferenced                    // ACKED: the entry stays until every group has read and acknowledged it
)

// DeleteWith is like [Stream.Delete], but treats the groups as r says, as XDELEX does. It also
// reports whether a group made it spare the ID. It costs one seek, and O(1) for each group.
func (s *Stream) DeleteWith(id ID, r References) (deleted, spared bool) {
	if !s.letGo(id, r) {
		return false, true
	}
	return s.Delete(id), false
}

// letGo prepares the groups for the removal of an entry, and reports whether it may go.
func (s *Stream) letGo(id ID, r References) bool {
	if r == KeepReferences {
		return true
	}
	for _, g := range tree(&s.groups).All() {
		if r == DeleteReferences {
			g.Ack(id)
		} else if _, pending := tree(&g.pending).Get(id.key()); pending || g.lastID.less(id) {
			return false
		}
	}
	return true
}
