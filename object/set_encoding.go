package object

import (
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/sds"
)

// Encoding returns intset, listpack (from 7.2 on) or hashtable.
func (s *Set) Encoding() Encoding {
	switch s.body().(type) {
	case robj.IntSet:
		return EncodingIntset
	case robj.PackedSet:
		return EncodingListpack
	}
	return EncodingHashtable
}

// body returns the body for reading.
func (s *Set) body() robj.Set {
	return robj.SetIn(&s.head, &s.core)
}

// ownBody returns the body for an edit.
func (s *Set) ownBody() robj.Set {
	if *s.slot() == nil {
		*s.slot() = newIntSet()
	}
	return *s.slot()
}

func newIntSet() robj.Set { return robj.IntSet{Ints: intset.New()} }

func (s *Set) toTable() { *s.slot() = robj.NewTableSet(s.body(), 0, s.tableOptions()) }

func (s *Set) toPacked() {
	*s.slot() = robj.Fill(robj.PackedSet{Blob: robj.NewBlob(s.rules())}, s.body())
}

func isInt(member sds.Value) bool {
	_, ok := robj.IntOf(member)
	return ok
}

// convertEarly converts the set before a command adds n members, as Redis does from
// 7.2 on. It does not know how many of them are new.
func (s *Set) convertEarly(first string, n int) {
	cfg, e := s.config(), s.Encoding()
	if e == EncodingIntset && s.Len() == 0 && (!isInt(robj.ValueOf(first)) || n > cfg.SetMaxIntsetEntries) {
		s.toPacked()
		e = EncodingListpack
	}
	if e == EncodingIntset && n > cfg.SetMaxIntsetEntries || e == EncodingListpack && n > cfg.SetMaxEntries {
		s.toTable()
	}
}

// makeRoom converts a compact set if it has no room for member.
func (s *Set) makeRoom(member sds.Value) {
	switch small := s.body().(type) {
	case robj.IntSet:
		if isInt(member) {
			return
		}
		if s.fitsPacked(max(robj.TextLen(member), longestInt(small.Ints))) {
			s.toPacked()
		} else {
			s.toTable()
		}
	case robj.PackedSet:
		n := robj.TextLen(member)
		if !(s.fitsPacked(n) && small.HasRoom(n)) && !small.Contains(member) {
			s.toTable()
		}
	}
}

// longestInt returns the length of the longest member, written as text.
func longestInt(ints *intset.Set) int {
	least, ok := ints.First()
	if !ok {
		return 0
	}
	greatest, _ := ints.Last()
	return max(robj.TextLen(sds.IntValue(least)), robj.TextLen(sds.IntValue(greatest)))
}

// fitsPacked reports whether a listpack could hold one more member, if the
// longest has the given length.
func (s *Set) fitsPacked(longest int) bool {
	return s.rules().PackedSets && s.Len() < s.config().SetMaxEntries && longest <= s.config().SetMaxValue
}

// restartLike empties s, and gives it the encoding that Redis 7.2 picks for a set
// that is filled from a set with the encoding from. That is an intset only if from
// is an intset, or if the profile has no listpack sets.
func (s *Set) restartLike(from Encoding) {
	*s.slot() = newIntSet()
	if s.rules().PackedSets && from != EncodingIntset {
		s.toPacked()
	}
}

func (s *Set) rebuild() {
	old := s.body()
	s.restartLike(s.Encoding())
	for member := range old.All {
		s.add(member)
	}
}

// preferIntset converts s to an intset if all its members are integers and within
// the limit.
func (s *Set) preferIntset() {
	if s.Encoding() == EncodingIntset || s.Len() > s.config().SetMaxIntsetEntries {
		return
	}
	for member := range s.body().All {
		if !isInt(member) {
			return
		}
	}
	*s.slot() = robj.Fill(newIntSet(), s.body())
}
