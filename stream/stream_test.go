package stream

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/internal/mem/footprint"
)

var twoFields = words("field-01,value-01,field-02,value-02")

// fill adds n entries in millisecond 1.
func fill(s *Stream, n int) *Stream {
	for range n {
		if _, err := s.AddAt(1, twoFields...); err != nil {
			panic(err)
		}
	}
	return s
}

func TestParseID(t *testing.T) {
	for text, want := range map[string]ID{"5-3": {5, 3}, "5": {5, 0}, " +05-\t03": {5, 3}, MaxID().String(): MaxID()} {
		if got, err := ParseID(text); got != want || err != nil {
			t.Errorf("ParseID(%q) = %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "-", "+", "5-", "-3", "5-*", "1-2-3", "1 -2", "1_0", "18446744073709551616", strings.Repeat("0", 128)} {
		if got, err := ParseID(text); !errors.Is(err, ErrSyntax) {
			t.Errorf("ParseID(%q) = %v, %v", text, got, err)
		}
	}
}

func TestRefusedAddsChangeNothing(t *testing.T) {
	var s Stream
	equal(t, "0-0", s.AddID(ID{}, twoFields...), ErrIDTooSmall)
	equal(t, "no fields", s.AddID(ID{1, 0}), ErrFields)
	equal(t, "no value", s.AddID(ID{1, 0}, twoFields[0]), ErrFields)
	equal(t, "4 GiB", s.AddID(ID{1, 0}, slices.Repeat([][]byte{make([]byte, 1<<20)}, 1<<12)...), ErrTooLarge)
	equal(t, "Info", s.Info(), new(Stream).Info())

	equal(t, "largest ID", s.AddID(MaxID(), twoFields...), nil)
	_, err := s.Add(twoFields...)
	equal(t, "past the largest ID", err, ErrExhausted)
	equal(t, "entries after it", len(rowsOf(s.After(MaxID()))), 0)
	equal(t, "too few added", s.SetLastID(MaxID(), 0, ID{}), ErrEntriesAdded)
}

func TestNodeClosesOnReachingItsBytes(t *testing.T) {
	for limit, want := range map[int]int{len(goldenNode) + 2: 2, len(goldenNode) + 3: 1} {
		s := example()
		s.SetOptions(Options{NodeMaxBytes: limit})
		_, _ = s.Add(words("a,b")...)
		equal(t, "nodes", s.Info().Nodes, want)
	}
}

func TestApproximateTrimStopsAtItsLimit(t *testing.T) {
	s := fill(New(Options{NodeMaxEntries: 2}), 501)
	equal(t, "by default", s.TrimLen(0, TrimOptions{Approximate: true}), 200)
	equal(t, "limit 5", s.TrimLen(0, TrimOptions{Approximate: true, Limit: 5}), 4)
	equal(t, "no limit", s.TrimLen(2, TrimOptions{Approximate: true, Limit: -1}), 294)
}

func TestNewEntriesMayFollowGreaterDeletedOnes(t *testing.T) {
	s := fill(New(Options{NodeMaxEntries: 2}), 1)
	setBack := func(id ID) {
		equal(t, "SetLastID", errors.Join(s.SetLastID(MaxID(), Unknown, ID{0, 1}), s.SetLastID(id, Unknown, ID{})), nil)
	}
	_ = s.AddID(ID{9, 0}, twoFields...)
	s.Delete(ID{9, 0})
	setBack(ID{1, 0})
	equal(t, "trimmed", fill(s, 3).TrimBefore(ID{1, 3}, TrimOptions{}), 1) // as in Redis, it stops at 9-0
	s.TrimLen(1, TrimOptions{})

	_ = s.AddID(ID{9, 0}, twoFields...)
	s.Delete(ID{9, 0})
	s.TrimBefore(ID{5, 0}, TrimOptions{}) // leaves node 1-3 with no live entry
	setBack(ID{0, 1})
	equal(t, "check", fill(s, 1).check(), nil)
}

// From 128 on a count takes another byte, which moves every entry in its node.
func TestEntriesAndWalksSurviveChanges(t *testing.T) {
	for _, backward := range []bool{false, true} {
		s := fill(New(Options{NodeMaxBytes: -1, NodeMaxEntries: 130}), 300)
		kept, _ := s.Get(ID{1, 129})
		want, seen := rowOf(kept).text, 0
		for e := range s.walk(ID{}, MaxID(), backward) {
			equal(t, "fields", rowOf(e).text, want)
			seen++
			if e.ID != kept.ID {
				s.Delete(e.ID)
				equal(t, "fields once deleted", e.Len(), 0)
			}
			equal(t, "fields of a kept entry", rowOf(kept).text, want)
		}
		equal(t, "entries seen", seen, 300)
	}
}

func TestAddTakesTheStreamsOwnBytes(t *testing.T) {
	// Deleting the 128th entry leaves spare room at the front of the node, so that
	// a later push moves the node's bytes.
	for n := range 40 {
		s := fill(New(Options{NodeMaxBytes: -1, NodeMaxEntries: -1}), 128)
		s.Delete(ID{1, 5})
		for range 3 {
			data := s.Parts().Nodes[0].Data
			own := data[len(data)-min(len(data), 700+n):]
			want := string(own) + "," + string(own)
			id, _ := s.Add(own, own)
			e, _ := s.Get(id)
			equal(t, "own bytes", rowOf(e).text == want, true)
		}
	}
}

func TestClaimOptions(t *testing.T) {
	now := time.UnixMilli(1000)
	s := fill(New(Options{Now: func() time.Time { return now }}), 1)
	g, _ := s.CreateGroup(nil, ID{}, Unknown)
	for _, test := range []struct {
		o    ClaimOptions
		want string // time and count
	}{
		{ClaimOptions{}, ""},
		{ClaimOptions{Force: true, MinIdle: time.Hour}, "1000 2"},
		{ClaimOptions{JustID: true, Delivered: time.UnixMilli(400)}, "400 2"},
		{ClaimOptions{MinIdle: 601 * time.Millisecond}, "400 2"},
		{ClaimOptions{MinIdle: 600 * time.Millisecond, Delivered: time.UnixMilli(1001)}, "1000 3"},
		{ClaimOptions{SetDeliveries: true, LastID: ID{7, 7}}, "1000 0"},
	} {
		g.Claim(nil, []ID{{1, 0}}, test.o)
		got := ""
		for _, p := range g.Pending(ID{}, MaxID(), 0) {
			got = fmt.Sprint(p.Delivered.UnixMilli(), p.Deliveries)
		}
		equal(t, fmt.Sprintf("after %+v, pending", test.o), got, test.want)
	}
	equal(t, "last ID", g.Info().LastID, ID{7, 7})
}

func TestAutoClaimBoundsItsWork(t *testing.T) {
	g, _ := fill(new(Stream), 30).CreateGroup(nil, ID{}, Unknown)
	g.Read(nil, ReadOptions{})
	_, _, next := g.AutoClaim(nil, ID{}, AutoClaimOptions{Count: 2, MinIdle: time.Hour})
	equal(t, "next after looking", next, ID{1, 20})
	_, _, next = g.AutoClaim(nil, next, AutoClaimOptions{Count: 2})
	equal(t, "next after claiming", next, ID{1, 22})
	_, _, next = g.AutoClaim(nil, next, AutoClaimOptions{Count: 8})
	equal(t, "next at the end", next, ID{})
}

func TestDeletedGroupLeavesItsStreamAlone(t *testing.T) {
	s := fill(new(Stream), 5)
	before := s.MemoryUsage()
	g, _ := s.CreateGroup([]byte("g"), ID{}, Unknown)
	g.Read([]byte("ann"), ReadOptions{Count: 2})
	equal(t, "DeleteGroup", s.DeleteGroup([]byte("g")), true)
	equal(t, "delivered", len(g.Read([]byte("bob"), ReadOptions{})), 0)
	equal(t, "MemoryUsage", s.MemoryUsage(), before)
}

func countFields(entries iter.Seq[Entry]) (n int) {
	for e := range entries {
		for range e.Fields {
			n++
		}
	}
	return n
}

func TestRangeAllocatesNothingForEachEntry(t *testing.T) {
	s := fill(new(Stream), 5000)
	for _, walk := range []func(start, end ID) iter.Seq[Entry]{s.Range, s.RangeBackward} {
		one := testing.AllocsPerRun(3, func() { countFields(walk(ID{}, ID{1, 0})) })
		all := testing.AllocsPerRun(3, func() { countFields(walk(ID{}, MaxID())) })
		if all > one {
			t.Errorf("%v allocations for one entry, and %v for all", one, all)
		}
	}
}

func TestMemory(t *testing.T) {
	const n = 100_000
	now := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	s := New(Options{Now: func() time.Time { return now }})
	base := footprint.LiveHeap()
	measure := func(stage string) int {
		heap := footprint.LiveHeap() - base
		if ratio := float64(s.MemoryUsage()) / float64(heap); math.Abs(ratio-1) > 0.15 {
			t.Errorf("%s: MemoryUsage = %d, but the heap holds %d", stage, s.MemoryUsage(), heap)
		}
		return heap
	}
	for range n {
		now = now.Add(time.Millisecond)
		_, _ = s.Add(twoFields...)
	}
	if heap := measure("entries"); heap > 33*n {
		t.Errorf("%.1f bytes an entry, want at most 33", float64(heap)/n)
	}
	g, _ := s.CreateGroup([]byte("g"), ID{}, Unknown)
	for i := range 2000 {
		g.Read(fmt.Append(nil, i), ReadOptions{Count: i % 20})
	}
	s.TrimLen(100, TrimOptions{})
	measure("pending entries")
	for i := range 2000 {
		g.DeleteConsumer(fmt.Append(nil, i))
		h, _ := s.CreateGroup(fmt.Append(nil, i), ID{}, Unknown)
		h.CreateConsumer([]byte("ann"))
	}
	measure("groups")
	runtime.KeepAlive(s)
}
