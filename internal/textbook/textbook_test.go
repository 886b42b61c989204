package textbook

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/redisds/redisds/dict"
	"github.com/redisds/redisds/skiplist"
)

// With the same random numbers, both lists have the same towers and spans.
func TestSkiplistMatchesTheRealOne(t *testing.T) {
	// There are 16 pairs, which is as many as Layout draws in full.
	scores, members := rapid.SampledFrom([]float64{-1, 0, 0.5, 7}), rapid.SampledFrom([]string{"", "a", "ab", "b"})
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		simple, tuned := NewSkiplist(rand.New(rand.NewPCG(seed, 0))), skiplist.New[float64, string]()
		tuned.SetRand(rand.New(rand.NewPCG(seed, 0)))
		both := func(ours, theirs func(float64, string) bool) func(*rapid.T) {
			return func(t *rapid.T) {
				score, member := scores.Draw(t, "score"), members.Draw(t, "member")
				if got, want := ours(score, member), theirs(score, member); got != want {
					t.Fatalf("got %t, want %t", got, want)
				}
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"insert": both(simple.Insert, tuned.Insert),
			"delete": both(simple.Delete, tuned.Delete),
			"": func(t *rapid.T) {
				for score, member := range tuned.All() {
					want, _ := tuned.Rank(score, member)
					got, ok := simple.Rank(score, member)
					if got != want || !ok {
						t.Fatalf("Rank(%v, %q) = %d, %t, want %d, true", score, member, got, ok, want)
					}
				}
				if _, ok := simple.Rank(1, "a"); ok {
					t.Fatal("Rank found a pair that was never added")
				}
				if diff := cmp.Diff(drawnSpans(tuned), simple.spans()); diff != "" {
					t.Fatalf("spans by level (-real +textbook):\n%s", diff)
				}
			},
		})
	})
}

// spans returns the spans of the links between nodes, by the name of their level.
func (l *Skiplist) spans() map[string][]string {
	all := map[string][]string{}
	for i := range maxHeight {
		level := fmt.Sprint("level ", i+1)
		for at := l.head; at.levels[i].next != nil; at = at.levels[i].next {
			all[level] = append(all[level], strconv.Itoa(at.levels[i].span))
		}
	}
	return all
}

// drawnSpans reads the same spans from the picture of a real skiplist.
func drawnSpans(l *skiplist.List[float64, string]) map[string][]string {
	all := map[string][]string{}
	for _, row := range l.Layout(nil).Rows {
		for _, n := range row.Nodes {
			if n.Label != "" {
				all[row.Label] = append(all[row.Label], n.Label)
			}
		}
	}
	return all
}

// newDicts returns a textbook dict and a real one, with the same hash.
func newDicts(hash func(string) uint64) (*Dict, *dict.Dict[string, string]) {
	equal := func(a, b string) bool { return a == b }
	return &Dict{Hash: hash}, dict.NewFunc(dict.Type[string, string]{Hash: hash, Equal: equal})
}

var sipHash = dict.SipHash[string]([16]byte{})

func TestDictMatchesTheRealOne(t *testing.T) {
	keys := rapid.Map(rapid.IntRange(0, 40), strconv.Itoa)
	rapid.Check(t, func(t *rapid.T) {
		// A mask of 0 puts all keys in one chain.
		mask := rapid.SampledFrom([]uint64{0, 3, 1<<64 - 1}).Draw(t, "mask")
		simple, tuned := newDicts(func(key string) uint64 { return sipHash(key) & mask })
		t.Repeat(map[string]func(*rapid.T){
			"set": func(t *rapid.T) {
				for _, key := range rapid.SliceOfN(keys, 1, 4).Draw(t, "keys") {
					value := strconv.Itoa(rapid.Int().Draw(t, "value"))
					simple.Set(key, value)
					tuned.Set(key, value)
				}
			},
			"delete": func(t *rapid.T) {
				key := keys.Draw(t, "key")
				simple.Delete(key)
				tuned.Delete(key)
			},
			"get": func(t *rapid.T) {
				key := keys.Draw(t, "key")
				got, found := simple.Get(key)
				want, ok := tuned.GetAndRehash(key)
				if got != want || found != ok {
					t.Fatalf("Get(%q) = %q, %t, want %q, %t", key, got, found, want, ok)
				}
			},
			"": func(t *rapid.T) {
				stored := 0
				for _, e := range slices.Concat(simple.old, simple.table) {
					for ; e != nil; e = e.next {
						stored++
						want, ok := tuned.Get(e.key)
						if !ok {
							t.Fatalf("the real dict lacks %q", e.key)
						}
						if e.value != want {
							t.Fatalf("%q has the value %q, want %q", e.key, e.value, want)
						}
					}
				}
				if stored != tuned.Len() {
					t.Fatalf("%d entries are stored, want %d", stored, tuned.Len())
				}
				if simple.count != stored {
					t.Fatalf("the count is %d, but %d entries are stored", simple.count, stored)
				}
			},
		})
	})
}

// Both dicts grow at the same insert, and each rehash ends with the same keys in each bucket.
func TestDictGrowsLikeTheRealOne(t *testing.T) {
	simple, tuned := newDicts(sipHash)
	for i := range 300 {
		key := strconv.Itoa(i)
		simple.Set(key, "")
		tuned.Set(key, "")
		if got, want := simple.old != nil, tuned.Rehashing(); got != want {
			t.Fatalf("after %d inserts, rehashing is %t, want %t", i+1, got, want)
		}
		for simple.old != nil || tuned.Rehashing() {
			simple.Get(key)
			tuned.GetAndRehash(key)
		}
		if got, want := len(simple.table), tuned.Stats().Tables[0].Buckets; got != want {
			t.Fatalf("after %d inserts there are %d buckets, want %d", i+1, got, want)
		}
	}
	for bucket, e := range simple.table {
		var got, want []string
		for ; e != nil; e = e.next {
			got = append(got, e.key)
		}
		tuned.Scan(uint64(bucket), func(key, _ string) { want = append(want, key) })
		if !slices.Equal(got, want) {
			t.Errorf("bucket %d has the chain %q, want %q", bucket, got, want)
		}
	}
}
