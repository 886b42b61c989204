package hashtable

import (
	"maps"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

func withHash(hash func(int) uint64) func() *Table[int, int] {
	return func() *Table[int, int] {
		return NewFunc[int, int](Type[int]{Hash: hash, Equal: func(a, b int) bool { return a == b }})
	}
}

func TestTableMatchesModel(t *testing.T) {
	same := func(i int) int { return i }
	t.Run("int", matchesModel(New[int, int], same))
	t.Run("int32", matchesModel(New[int32, int], func(i int) int32 { return int32(-i) }))
	t.Run("string", matchesModel(New[string, int], func(i int) string { return strings.Repeat(strconv.Itoa(i)+",", i%7) }))
	t.Run("array", matchesModel(New[[2]int32, int], func(i int) [2]int32 { return [2]int32{int32(i % 3), int32(i)} }))
	t.Run("bytes", matchesModel(New[[20]byte, int], func(i int) [20]byte { return [20]byte{0: byte(i >> 4), 19: byte(i % 16)} }))
	t.Run("float", matchesModel(New[float64, int], func(i int) float64 { return float64(i) }))
	t.Run("zero Table", matchesModel(func() *Table[int, int] { return new(Table[int, int]) }, same))
	t.Run("constant hash", matchesModel(withHash(func(int) uint64 { return 5 }), same))
	t.Run("crowded buckets", matchesModel(withHash(func(i int) uint64 { return uint64(i%4)<<56 | uint64(i/20) }), same))
}

func matchesModel[K comparable](newTable func() *Table[K, int], keyOf func(int) K) func(*testing.T) {
	const keys = 300
	return rapid.MakeCheck(func(t *rapid.T) {
		table, model := newTable(), map[K]int{}
		table.SetRand(rand.New(rand.NewPCG(1, 2)))
		key := rapid.Map(rapid.IntRange(0, keys), keyOf)

		// owed holds the keys that the scan in progress must still visit.
		var cursor uint64
		var owed map[K]int
		values := 0
		set := func(t *rapid.T, k K) {
			values++
			if _, had := model[k]; table.Set(k, values) == had {
				t.Fatalf("Set(%v) = %t", k, had)
			}
			model[k] = values
		}
		remove := func(t *rapid.T, k K) {
			if _, had := model[k]; table.Delete(k) != had {
				t.Fatalf("Delete(%v) = %t", k, !had)
			}
			delete(model, k)
			delete(owed, k)
		}
		// change sets or deletes a run of keys, which is often enough for a resize.
		change := func(t *rapid.T, changed func(K)) {
			from, n := rapid.IntRange(0, keys).Draw(t, "from"), rapid.SampledFrom([]int{1, 2, 9, 40, 120, 290}).Draw(t, "n")
			apply := set
			if rapid.Bool().Draw(t, "delete") {
				apply = remove
			}
			for i := range n {
				k := keyOf((from + i) % keys)
				apply(t, k)
				changed(k)
			}
		}
		present := func(t *rapid.T, k K, v int) {
			if want, ok := model[k]; !ok || v != want {
				t.Fatalf("got %v: %d, but the model has %d, %t", k, v, want, ok)
			}
		}

		t.Repeat(map[string]func(*rapid.T){
			"change": func(t *rapid.T) { change(t, func(K) {}) },
			"cursor": func(t *rapid.T) {
				k := key.Draw(t, "key")
				c := table.Find(k)
				if _, had := model[k]; c.Valid() != had {
					t.Fatalf("Find(%v).Valid() = %t", k, !had)
				}
				if c.Valid() {
					present(t, c.Key(), c.Value())
					c.Delete()
					delete(owed, k)
				}
				c.Set(k, 1)
				*c.Pointer()++
				model[k] = 2
			},
			"get or set": func(t *rapid.T) {
				k := key.Draw(t, "key")
				values++
				_, had := model[k]
				if table.Contains(k) != had {
					t.Fatalf("Contains(%v) = %t", k, !had)
				}
				if !had {
					model[k] = values
				}
				if v, found := table.GetOrSet(k, values); v != model[k] || found != had {
					t.Fatalf("GetOrSet(%v) = %d, %t; want %d, %t", k, v, found, model[k], had)
				}
			},
			"get many": func(t *rapid.T) {
				ks := rapid.SliceOfN(key, 0, 70).Draw(t, "keys")
				var got, want [][2]int
				table.GetMany(ks, func(i, v int) { got = append(got, [2]int{i, v}) })
				for i, k := range ks {
					v, ok := table.Get(k)
					if wantV, wantOK := model[k]; v != wantV || ok != wantOK {
						t.Fatalf("Get(%v) = %d, %t; want %d, %t", k, v, ok, wantV, wantOK)
					} else if ok {
						want = append(want, [2]int{i, v})
					}
				}
				if diff := cmp.Diff(want, got); diff != "" {
					t.Fatalf("GetMany (-want +got):\n%s", diff)
				}
			},
			"walk and change": func(t *rapid.T) {
				unseen, seen, changes := maps.Clone(model), map[K]bool{}, 0
				for k, v := range table.All() {
					present(t, k, v)
					if seen[k] {
						t.Fatalf("%v was yielded twice", k)
					}
					seen[k] = true
					delete(unseen, k)
					if len(seen)%5 == 1 && changes < 4 {
						changes++
						change(t, func(k K) {
							if _, ok := model[k]; !ok {
								delete(unseen, k)
							}
						})
					}
				}
				if len(unseen) > 0 {
					t.Fatalf("the walk missed %v", unseen)
				}
			},
			"scan": func(t *rapid.T) {
				for range rapid.IntRange(1, 20).Draw(t, "calls") {
					if cursor == 0 {
						owed = maps.Clone(model)
					}
					cursor = table.Scan(cursor, func(k K, v int) {
						present(t, k, v)
						delete(owed, k)
						if v%7 == 0 {
							remove(t, k)
						}
					})
					if cursor == 0 && len(owed) > 0 {
						t.Fatalf("the scan missed %v", owed)
					}
				}
			},
			"random": func(t *rapid.T) {
				for _, draw := range []func() (K, int, bool){table.Random, table.FairRandom} {
					if k, v, ok := draw(); ok || len(model) > 0 {
						present(t, k, v)
					}
				}
				count, seen := rapid.IntRange(-1, 40).Draw(t, "count"), map[K]bool{}
				table.Sample(count, func(k K, v int) { present(t, k, v); seen[k] = true })
				if want := min(max(count, 0), len(model)); len(seen) != want {
					t.Fatalf("Sample(%d) visited %d different entries, want %d", count, len(seen), want)
				}
			},
			"resize or clone": func(t *rapid.T) {
				switch n := rapid.IntRange(0, 9).Draw(t, "n"); n {
				case 7:
					table.Grow(500)
				case 8, 9:
					old := table
					table = old.Clone()
					for k := range model {
						old.Delete(k)
					}
				default:
					table.Rehash(n)
				}
			},
			"": func(t *rapid.T) {
				if err := table.check(); err != nil {
					t.Fatalf("invariant broken: %v", err)
				}
				if got := maps.Collect(table.All()); !maps.Equal(model, got) {
					t.Fatalf("entries (-model +table):\n%s", cmp.Diff(model, got))
				}
			},
		})
	})
}
