package rax

import (
	"bytes"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type entry struct {
	key   string
	value int
}

func collect(walk iter.Seq2[[]byte, int]) (entries []entry) {
	for key, v := range walk {
		entries = append(entries, entry{string(key), v})
	}
	return entries
}

type model map[string]int

// where returns the entries whose keys pass a test, in order.
func (m model) where(pass func(key string) bool) (entries []entry) {
	for _, key := range slices.Sorted(maps.Keys(m)) {
		if pass(key) {
			entries = append(entries, entry{key, m[key]})
		}
	}
	return entries
}

func (m model) seek(op Op, key string) (found string, ok bool) {
	entries := m.where(func(k string) bool {
		return [...]bool{
			First: true, Last: true, Equal: k == key,
			Greater: k > key, GreaterOrEqual: k >= key, Less: k < key, LessOrEqual: k <= key,
		}[op]
	})
	if len(entries) == 0 {
		return "", false
	}
	if op == Last || op == Less || op == LessOrEqual {
		slices.Reverse(entries)
	}
	return entries[0].key, true
}

// drawKey mostly varies a key of m, so that runs are split at every place.
func (m model) drawKey(t *rapid.T) string {
	var key string
	if len(m) > 0 {
		key = rapid.SampledFrom(slices.Sorted(maps.Keys(m))).Draw(t, "base")
	}
	if rapid.Bool().Draw(t, "cut") {
		key = key[:len(key)-rapid.IntRange(0, len(key)).Draw(t, "by")]
	}
	switch rapid.IntRange(0, 20).Draw(t, "ending") {
	case 0, 1, 2:
		return key
	case 10: // around the size at which a record gets its own chunk
		return key + strings.Repeat("a", maxShared-rapid.IntRange(0, 16).Draw(t, "short"))
	}
	return key + string(rapid.SliceOfN(rapid.SampledFrom([]byte("ab\x00c\xff")), 0, 6).Draw(t, "tail"))
}

func same(t *rapid.T, what string, got, want []entry) {
	if !slices.Equal(got, want) {
		t.Fatalf("%s = %.40q, want %.40q", what, keysOf(got), keysOf(want))
	}
}

func keysOf(entries []entry) (keys []string) {
	for _, e := range entries {
		keys = append(keys, e.key)
	}
	return keys
}

func matchesModel(t *rapid.T) {
	tree, m, serial := new(Tree[int]), model{}, 0
	// One cursor is kept through all the changes, together with the key that it
	// should be on.
	cursor, on, valid := new(Cursor[int]), "", false
	step := func(op Op, move func(*Cursor[int])) func(*rapid.T) {
		return func(*rapid.T) {
			move(cursor)
			if valid {
				on, valid = m.seek(op, on)
			}
		}
	}
	set := func(t *rapid.T) {
		key := m.drawKey(t)
		_, had := m[key]
		serial++
		if added := tree.Set([]byte(key), serial); added == had {
			t.Fatalf("Set(%q) = %t", key, added)
		}
		m[key] = serial
	}
	t.Repeat(map[string]func(*rapid.T){
		"set": set,
		"set several": func(t *rapid.T) {
			for range 4 {
				set(t)
			}
		},
		"delete": func(t *rapid.T) {
			for range rapid.IntRange(1, 8).Draw(t, "count") {
				key := m.drawKey(t)
				if _, had := m[key]; tree.Delete([]byte(key)) != had {
					t.Fatalf("Delete(%q) = %t", key, !had)
				}
				delete(m, key)
			}
		},
		"delete under a prefix": func(t *rapid.T) {
			prefix := m.drawKey(t)
			want, oneByOne := m.where(func(k string) bool { return strings.HasPrefix(k, prefix) }), tree.Clone()
			for _, e := range want {
				oneByOne.DeleteString(e.key)
				delete(m, e.key)
			}
			counted, deleted := tree.CountPrefixString(prefix), tree.DeletePrefixString(prefix)
			if counted != len(want) || deleted != len(want) || tree.NodeCount() != oneByOne.NodeCount() {
				t.Fatalf("under %.40q: counted %d and deleted %d of %d, leaving %d nodes of %d",
					prefix, counted, deleted, len(want), tree.NodeCount(), oneByOne.NodeCount())
			}
		},
		"set if absent": func(t *rapid.T) {
			key := m.drawKey(t)
			_, had := m[key]
			serial++
			if tree.SetIfAbsent([]byte(key), serial) == had {
				t.Fatalf("SetIfAbsent(%q) = %t", key, had)
			}
			if !had {
				m[key] = serial
			}
		},
		"start a slow sweep": func(t *rapid.T) {
			if tree.sweep == nil && tree.Len() > 0 {
				tree.nodes.version++
				tree.startSweep(rapid.IntRange(1, 3).Draw(t, "pace"))
			}
		},
		"random": func(t *rapid.T) {
			key, v, ok := tree.Random(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
			if ok != (len(m) > 0) || v != m[string(key)] || ok && v == 0 {
				t.Fatalf("Random = %q, %d, %t", key, v, ok)
			}
		},
		"delete each prefix": func(t *rapid.T) {
			key := m.drawKey(t)
			want := m.where(func(k string) bool { return strings.HasPrefix(key, k) })
			var got []entry
			for prefix, v := range tree.Prefixes([]byte(key)) {
				got = append(got, entry{string(prefix), v})
				if v%2 == 0 {
					tree.Delete(prefix)
					delete(m, string(prefix))
				}
			}
			same(t, "Prefixes", got, want)
		},
		"delete under the cursor": func(*rapid.T) {
			tree.Delete(cursor.Key())
			delete(m, on)
		},
		"read": func(t *rapid.T) {
			key := m.drawKey(t)
			want, had := m[key]
			if got, ok := tree.Get([]byte(key)); got != want || ok != had {
				t.Fatalf("Get(%q) = %d, %t, want %d, %t", key, got, ok, want, had)
			}
			same(t, "From", collect(tree.From([]byte(key))), m.where(func(k string) bool { return k >= key }))
			same(t, "WithPrefix", collect(tree.WithPrefix([]byte(key))),
				m.where(func(k string) bool { return strings.HasPrefix(k, key) }))

			var longest []entry
			if prefix, v, ok := tree.LongestPrefix([]byte(key)); ok {
				longest = []entry{{string(prefix), v}}
			}
			prefixes := m.where(func(k string) bool { return strings.HasPrefix(key, k) })
			same(t, "LongestPrefix", longest, prefixes[max(len(prefixes)-1, 0):])
		},
		"seek": func(t *rapid.T) {
			key := m.drawKey(t)
			for op := First; op <= LessOrEqual; op++ {
				c := tree.Seek(op, []byte(key))
				if want, ok := m.seek(op, key); c.Valid() != ok || string(c.Key()) != want {
					t.Fatalf("Seek(%d, %q) is on %q, %t, want %q, %t", op, key, c.Key(), c.Valid(), want, ok)
				}
			}
			op := Op(rapid.IntRange(int(First), int(LessOrEqual)).Draw(t, "op"))
			cursor = tree.Seek(op, []byte(key))
			on, valid = m.seek(op, key)
		},
		"next": step(Greater, (*Cursor[int]).Next),
		"prev": step(Less, (*Cursor[int]).Prev),
		"clone": func(t *rapid.T) {
			clone := tree.Clone()
			if err := clone.check(); err != nil || clone.NodeCount() != tree.NodeCount() {
				t.Fatalf("clone has %d nodes of %d: %v", clone.NodeCount(), tree.NodeCount(), err)
			}
			same(t, "the clone", collect(clone.All()), collect(tree.All()))
			for key := range clone.All() { // must not touch the original
				clone.Delete(key)
			}
			if clone.Len() != 0 || clone.NodeCount() != 1 {
				t.Fatalf("emptied clone has %d keys and %d nodes", clone.Len(), clone.NodeCount())
			}
		},
		"": func(t *rapid.T) {
			if err := tree.check(); err != nil {
				t.Fatalf("invariant broken: %v", err)
			}
			if tree.Len() != len(m) {
				t.Fatalf("Len = %d, want %d", tree.Len(), len(m))
			}
			want := m.where(func(string) bool { return true })
			same(t, "All", collect(tree.All()), want)
			slices.Reverse(want)
			same(t, "Backward", collect(tree.Backward()), want)

			if cursor.Valid() != valid || !bytes.Equal(cursor.Key(), []byte(on)) || valid && cursor.Value() != m[on] {
				t.Fatalf("cursor on %q = %d, %t, want %q = %d, %t",
					cursor.Key(), cursor.Value(), cursor.Valid(), on, m[on], valid)
			}
		},
	})
}

func TestTreeMatchesModel(t *testing.T) { rapid.Check(t, matchesModel) }

func FuzzTreeMatchesModel(f *testing.F) { f.Fuzz(rapid.MakeFuzz(matchesModel)) }
