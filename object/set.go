package object

import (
	"iter"

	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// A Set is a collection of distinct strings. An intset keeps them in numeric order,
// a listpack in insertion order, and a hashtable in no particular order.
type Set struct {
	base
	core[robj.Set]
}

func (s *Set) slot() *robj.Set { return robj.BodyIn(&s.core) }

func (s *Set) removed(n, left int) int { return removed(&s.base, s.slot(), n, left) }

// NewSet returns an empty set.
func NewSet(cfg *Config) *Set {
	s := new(Set)
	s.init(cfg)
	return s
}

// Type returns [TypeSet].
func (s *Set) Type() Type { return TypeSet }

// MemoryUsage estimates the set's heap bytes, in O(1).
func (s *Set) MemoryUsage() int { return ownBytes(s.slot()) + s.body().MemoryUsage() }

// Clone returns an independent copy with the same encoding, in O(n): COPY.
func (s *Set) Clone() *Set {
	clone := new(Set)
	clone.initClone(&s.base)
	*clone.slot() = s.body().Clone()
	return clone
}

// Len returns the number of members, in O(1): SCARD.
func (s *Set) Len() int { return s.body().Len() }

// Contains reports whether member is in the set, in O(1): SISMEMBER.
func (s *Set) Contains(member string) bool { return s.body().Contains(robj.ValueOf(member)) }

// Add adds the members and returns how many are new, in O(1) each: SADD.
func (s *Set) Add(members ...string) (added int) {
	s.edit()
	if len(members) > 0 && s.rules().SizeHints {
		s.convertEarly(members[0], len(members))
	}
	return countTrue(members, func(member string) bool { return s.add(robj.ValueOf(member)) })
}

func (s *Set) add(member sds.Value) bool {
	s.makeRoom(member)
	body := s.ownBody()
	if !body.Add(member) {
		return false
	}
	if small, ok := body.(robj.IntSet); ok && small.Len() > s.config().SetMaxIntsetEntries {
		s.toTable()
	}
	s.changed()
	return true
}

// Remove removes the members and returns how many existed, in O(1) each: SREM.
func (s *Set) Remove(members ...string) int {
	s.edit()
	body := s.ownBody()
	return s.removed(countTrue(members, func(member string) bool { return body.Remove(robj.ValueOf(member)) }), s.Len())
}

// MoveTo moves member to dst, and reports whether s had it, in O(1): SMOVE.
func (s *Set) MoveTo(dst *Set, member string) bool {
	s.edit()
	dst.edit()
	if s == dst {
		return s.Contains(member)
	}
	if s.Remove(member) == 0 {
		return false
	}
	if dst.Len() == 0 {
		dst.Add(member)
	} else {
		dst.add(robj.ValueOf(member))
	}
	return true
}

// All yields the members: SMEMBERS.
func (s *Set) All() iter.Seq[string] {
	return guard(&s.base, TypeSet, func(yield func(string) bool) {
		s.body().All(func(member sds.Value) bool { return yield(member.String()) })
	})
}

// BorrowAll yields what [Set.All] does, without copying it.
func (s *Set) BorrowAll(yield func(member sds.Value) bool) {
	changes := s.header().Changes
	s.body().All(yield)
	s.checkUnchanged(TypeSet, changes)
}

// Scan returns some members and the cursor for more: SSCAN. See [ScanOptions].
func (s *Set) Scan(cursor uint64, o ScanOptions) (members []string, next uint64) {
	found, next := s.BorrowScan(nil, cursor, o)
	return copies(found, nameOf), next
}

// BorrowScan is like [Set.Scan], but appends the members to dst without copying them.
func (s *Set) BorrowScan(dst []Element, cursor uint64, o ScanOptions) (_ []Element, next uint64) {
	return scan(dst, s.body(), cursor, o)
}

// Random returns a random member, or false if the set is empty, in O(1):
// SRANDMEMBER.
func (s *Set) Random() (member string, ok bool) {
	if s.Len() == 0 {
		return "", false
	}
	withOne(s.body(), s.rand(), func(e *Element) { member = nameOf(e) })
	return member, true
}

// Sample returns count distinct random members, or all if the set has fewer, in
// O(count): SRANDMEMBER with a positive count.
func (s *Set) Sample(count int) []string { return copies(s.BorrowSample(nil, max(count, 0)), nameOf) }

// BorrowSample is like [Set.Sample], but appends the members to dst without copying them. If
// count is negative, it appends -count members, which may repeat.
func (s *Set) BorrowSample(dst []Element, count int) []Element {
	return sample(dst, s.body(), s.rand(), count)
}

// Pop removes and returns count distinct random members, or all if the set has
// fewer: SPOP.
func (s *Set) Pop(count int) []string {
	popped := s.Sample(count)
	s.Remove(popped...)
	// If few members remain, Redis moves them to a new set, which may get a smaller
	// encoding.
	const rebuildRatio = 5
	if left := s.Len(); left > 0 && left <= len(popped)/rebuildRatio {
		s.rebuild()
	}
	return popped
}

// AppendPop removes a random member, if there is one, and appends it to dst, in O(1).
func (s *Set) AppendPop(dst []byte) ([]byte, bool) {
	if s.Len() == 0 {
		return dst, false
	}
	start := len(dst)
	withOne(s.body(), s.rand(), func(e *Element) { dst = e.Name.AppendTo(dst) })
	s.Remove(view.String(dst[start:]))
	return dst, true
}
