package stream

import (
	"cmp"
	"math"
)

// Delete removes an entry, as XDEL does, and reports whether it was there. It
// costs one seek. The entry's bytes are freed only when all the entries of its
// node are gone. If the entry is pending in a group, it stays pending.
func (s *Stream) Delete(id ID) bool {
	n, r, ok := s.find(id)
	if !ok {
		return false
	}
	live, deleted := n.counts()
	if live == 1 {
		s.dropNode(n)
	} else {
		s.edit(n, func() {
			n.markDeleted(&r)
			n.setCounts(live-1, deleted+1)
		})
	}
	s.length--
	if id == s.firstID {
		s.firstID = firstIDOf(s.All())
	}
	if s.maxDeletedID.less(id) {
		s.maxDeletedID = id
	}
	return true
}

// TrimOptions are the options of [Stream.TrimLen] and [Stream.TrimBefore]. With
// the zero TrimOptions, a trim is exact.
type TrimOptions struct {
	// Approximate removes only whole nodes, like Redis's "~", so a few more entries
	// may stay. Removing part of a node takes a scan, and frees no memory.
	Approximate bool
	// Limit is the most entries that an approximate trim removes. Zero means as
	// many as a hundred nodes hold, and a negative Limit means no limit.
	Limit int
	// References says what to do about entries that a group still needs. Unless it is
	// KeepReferences, a trim examines each entry, in O(1) for each group, and is exact up to
	// its Limit.
	References References
}

// TrimLen removes the oldest entries until maxLen are left, as XTRIM MAXLEN does,
// and returns how many it removed. It costs a seek, and O(1) for each node
// removed. It panics if maxLen is negative.
func (s *Stream) TrimLen(maxLen int, o TrimOptions) int {
	if maxLen < 0 {
		panic("stream: negative length")
	}
	return s.trim(o,
		func(_ node, live int) bool { return s.length > maxLen && s.length-live >= maxLen },
		func(ID) bool { return s.length > maxLen })
}

// TrimBefore removes the entries whose IDs are less than minID, as XTRIM MINID
// does, and returns how many it removed. It costs a seek, and O(1) for each node
// removed.
func (s *Stream) TrimBefore(minID ID, o TrimOptions) int {
	return s.trim(o,
		func(n node, _ int) bool { return n.last().less(minID) },
		func(id ID) bool { return id.less(minID) })
}

// trim drops nodes from the front while nodeGoes returns true. An exact trim then
// marks entries as deleted while entryGoes returns true.
func (s *Stream) trim(o TrimOptions, nodeGoes func(n node, live int) bool, entryGoes func(ID) bool) int {
	before, limit := s.length, math.MaxInt
	if o.Approximate && o.Limit >= 0 {
		limit = cmp.Or(o.Limit, s.options.trimLimit())
	}
	for id, list := range byID(&s.nodes, ID{}) {
		n := node{id, list}
		live, _ := n.counts()
		if live > limit-(before-s.length) {
			break
		}
		if o.References == KeepReferences && nodeGoes(n, live) {
			s.dropNode(n)
			s.length -= live
			continue
		}
		if o.References == KeepReferences && o.Approximate {
			break
		}
		left, stopped := s.trimNode(n, entryGoes, o.References)
		if left == 0 && o.References != KeepReferences {
			s.dropNode(n)
		}
		if stopped {
			break
		}
	}
	if s.length < before || s.length == 0 {
		s.firstID = firstIDOf(s.All())
	}
	return before - s.length
}

// trimNode marks n's first entries as deleted, unless a group makes it spare them. It returns
// how many live entries are left, and whether it stopped because entryGoes returned false. None
// may be left if the node's last record was already deleted. Redis keeps such a node.
func (s *Stream) trimNode(n node, entryGoes func(ID) bool, refs References) (left int, stopped bool) {
	live, deleted := n.counts()
	s.edit(n, func() {
		r := n.scanner(false)
		for !stopped && r.scan() {
			stopped = !entryGoes(r.id) // even at a deleted entry, which XSETID may have let smaller IDs follow
			if !r.deleted() && !stopped && s.letGo(r.id, refs) {
				n.markDeleted(&r.record)
				live, deleted, s.length = live-1, deleted+1, s.length-1
			}
		}
		n.setCounts(live, deleted)
	})
	return live, stopped
}
