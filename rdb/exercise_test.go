package rdb

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// exercise reads and edits v in each way that its encoding has. Before and after,
// it has to come back from a payload as it is.
func exercise(t testing.TB, v object.Value) {
	t.Helper()
	survives := func(when string) {
		v.Layout()
		if got := contents(mustRestore(t, mustDump(t, v, Options{Target: Redis72}), nil)); got != contents(v) {
			t.Fatalf("%s edits, %.200q came back as %.200q", when, contents(v), got)
		}
	}
	survives("before")
	var agree bool
	switch v := v.(type) {
	case *object.String:
		agree = exerciseString(v)
	case *object.List:
		agree = exerciseList(v)
	case *object.Set:
		agree = exerciseSet(v)
	case *object.Hash:
		agree = exerciseHash(v)
	case *object.ZSet:
		agree = exerciseZSet(v)
	case *object.Stream:
		agree = exerciseStream(v)
	}
	if !agree {
		t.Fatalf("reads and edits disagree on %.200q", contents(v))
	}
	survives("after")
}

var longText = strings.Repeat("x", 300) // past every threshold on length

func exerciseString(s *object.String) (agree bool) {
	before := s.String()
	s.Clone().IncrBy(1)
	s.Append("x")
	return s.String() == before+"x"
}

func exerciseList(l *object.List) (agree bool) {
	all, backward := slices.Collect(l.Clone().All()), slices.Collect(l.Backward())
	slices.Reverse(backward)
	middle, _ := l.At(len(all) / 2)
	agree = l.Len() == len(all) && slices.Equal(all, backward) && middle == all[len(all)/2] &&
		l.InsertAfter(middle, longText) && l.Set(0, "7") == nil
	l.Remove(middle, -1)
	l.PushFront("new", "7", "8")
	l.PopBack()
	l.Trim(1, -1)
	return agree
}

func exerciseSet(s *object.Set) (agree bool) {
	all := slices.Collect(s.Clone().All())
	s.Scan(0, object.ScanOptions{})
	agree = s.Len() == len(all) && len(s.Sample(len(all))) == len(all) && s.Add(all...) == 0 && s.Remove(all[0]) == 1
	s.Add("70000", "new", longText)
	s.Pop(1)
	return agree
}

func exerciseHash(h *object.Hash) (agree bool) {
	all := maps.Collect(h.Clone().All())
	h.Scan(0, object.ScanOptions{})
	agree = h.Len() == len(all) && len(h.Sample(len(all))) == len(all)
	for field, value := range all {
		got, _ := h.Get(field)
		agree = agree && got == value && !h.Set(field, field+"!")
	}
	some, _ := h.Random()
	agree = agree && h.Delete(some.Name) == 1
	h.Set("new", longText)
	return agree
}

func exerciseZSet(z *object.ZSet) (agree bool) {
	rank := z.Len()
	z.Scan(0, object.ScanOptions{})
	agree = len(z.Sample(rank)) == rank
	for member, score := range z.Backward() {
		rank--
		gotRank, _ := z.Rank(member)
		gotScore, _ := z.Score(member)
		agree = agree && gotRank == rank && gotScore == score && z.Count(object.ByScore(object.Inclusive(score), object.Inclusive(score))) > 0
	}
	for member := range z.Clone().All() {
		z.Add(member, float64(len(member)))
	}
	z.RemoveRange(object.ByRank(0, 0))
	z.Add(longText, 1)
	return agree && rank == 0
}

func exerciseStream(s *object.Stream) (agree bool) {
	all := slices.Collect(s.Clone().All())
	agree = len(all) == s.Len() && len(slices.Collect(s.Backward())) == s.Len()
	for _, e := range all[:len(all)/2] {
		agree = agree && s.Delete(e.ID) == 1
	}
	s.Add(object.Field{})
	for _, g := range maps.Collect(s.Groups()) {
		g.ReadPending("ann", stream.ID{}, 0)
		g.Read("ann", stream.ReadOptions{})
		g.AutoClaim("bob", stream.ID{}, stream.AutoClaimOptions{Count: 1})
		g.DeleteConsumer("ann")
	}
	s.TrimLen(1, stream.TrimOptions{})
	return agree
}
