package dict

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func identity(key int) uint64 { return uint64(key) }

func equal(a, b int) bool { return a == b }

func newIdentity() *Dict[int, int] { return NewFunc(Type[int, int]{Hash: identity, Equal: equal}) }

func TestDictMatchesModel(t *testing.T) {
	for name, hash := range map[string]func(int) uint64{
		"default":  comparableType[int, int]().Hash,
		"constant": func(int) uint64 { return 7 },
		"identity": identity,
		// Long chains, whose entries differ in their hashes.
		"crowded": func(key int) uint64 { return uint64(key%4 | key<<26) },
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) { newMachine(t, hash).run() }))
	}
}

// A machine applies the same actions to a dict and to a map.
type machine struct {
	t     *rapid.T
	d     *Dict[int, int]
	model map[int]int
	clock int // the last value set; no two are alike

	keys, values map[int]int // how many of each the hooks have copied and not released

	cursor uint64       // of a scan that goes on between the other steps
	unseen map[int]bool // the keys that it has yet to visit
}

var someKey = rapid.OneOf(rapid.IntRange(1, 12), rapid.IntRange(1, 400))

func newMachine(t *rapid.T, hash func(int) uint64) *machine {
	m := &machine{t: t, model: map[int]int{}, keys: map[int]int{}, values: map[int]int{}}
	copier := func(held map[int]int) func(int) int {
		return func(x int) int { held[x]++; return x }
	}
	releaser := func(held map[int]int) func(int) {
		return func(x int) {
			held[x]--
			if held[x] == 0 {
				delete(held, x)
			}
		}
	}
	m.d = NewFunc(Type[int, int]{
		Hash: hash, Equal: equal,
		CopyKey: copier(m.keys), ReleaseKey: releaser(m.keys),
		CopyValue: copier(m.values), ReleaseValue: releaser(m.values),
	})
	m.d.SetRand(rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)))
	return m
}

func (m *machine) run() {
	m.t.Repeat(map[string]func(*rapid.T){
		"edit":   func(*rapid.T) { m.edits()(someKey.Draw(m.t, "key")) },
		"cursor": func(*rapid.T) { m.editThroughCursor(someKey.Draw(m.t, "key")) },
		"fill":   func(*rapid.T) { m.forRun(m.set) },
		"drain":  func(*rapid.T) { m.forRun(m.delete) },
		"walk":   func(*rapid.T) { m.walk() },
		"scan":   func(*rapid.T) { m.scan() },
		"pick":   func(*rapid.T) { m.pick() },
		"rehash": func(t *rapid.T) { m.d.Rehash(rapid.IntRange(-1, 200).Draw(t, "steps")) },
		"grow":   func(t *rapid.T) { m.d.Grow(rapid.IntRange(0, 300).Draw(t, "n")) },
		"shrink": func(*rapid.T) { m.d.Shrink() },
		"policy": func(t *rapid.T) {
			m.d.SetPolicy(rapid.SampledFrom([]Policy{ResizeEnable, ResizeEnable, ResizeAvoid, ResizeForbid}).Draw(t, "policy"))
		},
		"clone or clear": func(t *rapid.T) {
			old := m.d
			if rapid.IntRange(0, 3).Draw(t, "clone") > 0 {
				m.d = m.d.Clone()
			} else {
				clear(m.model)
			}
			old.Clear()
			m.cursor, m.unseen = 0, nil
		},
		"": func(*rapid.T) { m.check() },
	})
}

func (m *machine) check() {
	if err := m.d.check(); err != nil {
		m.t.Fatal(err)
	}
	n := 0
	for key, value := range m.d.AllReadOnly() {
		m.checkEntry(key, value)
		n++
		if m.keys[key] != 1 || m.values[value] != 1 {
			m.t.Fatalf("the hooks hold key %d %d times and its value %d times", key, m.keys[key], m.values[value])
		}
	}
	if want := len(m.model); n != want || m.d.Len() != want || len(m.keys) != want || len(m.values) != want {
		m.t.Fatalf("%d yielded, Len %d, %d keys and %d values held; want %d", n, m.d.Len(), len(m.keys), len(m.values), want)
	}
}

func (m *machine) checkEntry(key, value int) {
	if want, ok := m.model[key]; !ok || value != want {
		m.t.Fatalf("got the entry %d: %d; the model has %d, %t", key, value, want, ok)
	}
}

func (m *machine) forRun(edit func(key int)) {
	first, n := someKey.Draw(m.t, "first"), rapid.SampledFrom([]int{5, 40, 300}).Draw(m.t, "n")
	for i := range n {
		edit(first + i)
	}
}

func (m *machine) get(key int) {
	want, had := m.model[key]
	for _, get := range []func(int) (int, bool){m.d.Get, m.d.GetAndRehash} {
		if got, ok := get(key); got != want || ok != had {
			m.t.Fatalf("key %d has %d, %t; want %d, %t", key, got, ok, want, had)
		}
	}
}

func (m *machine) set(key int) {
	_, had := m.model[key]
	m.clock++
	m.model[key] = m.clock
	if m.d.Set(key, m.clock) == had {
		m.t.Fatalf("Set(%d) = %t", key, had)
	}
}

func (m *machine) delete(key int) {
	_, had := m.model[key]
	delete(m.model, key)
	delete(m.unseen, key)
	if m.d.Delete(key) != had {
		m.t.Fatalf("Delete(%d) = %t", key, !had)
	}
}

// editThroughCursor makes several edits after one Seek.
func (m *machine) editThroughCursor(key int) {
	c := m.d.Seek(m.d.typ.Hash(key), func(stored int) bool { return stored == key })
	for range rapid.IntRange(1, 3).Draw(m.t, "edits") {
		if _, had := m.model[key]; c.Valid() != had {
			m.t.Fatalf("Valid = %t at %d", !had, key)
		}
		if c.Valid() {
			m.checkEntry(c.Key(), c.Value())
		}
		if c.Valid() && rapid.Bool().Draw(m.t, "delete") {
			c.Delete()
			delete(m.model, key)
			delete(m.unseen, key)
		} else {
			m.clock++
			c.Set(key, m.clock)
			m.model[key] = m.clock
		}
	}
}

// edits returns a function that makes a fixed mix of calls on and near a key.
func (m *machine) edits() func(key int) {
	calls := rapid.SliceOfN(rapid.IntRange(0, 2), 0, 3).Draw(m.t, "calls")
	offsets := rapid.SliceOfN(rapid.SampledFrom([]int{0, 0, 1, -1, -2, 64, -64}), 3, 3).Draw(m.t, "offsets")
	return func(key int) {
		for i, call := range calls {
			if k := key + offsets[i]; k > 0 && k < 700 {
				[]func(int){m.get, m.set, m.delete}[call](k)
			}
		}
	}
}

func (m *machine) walk() {
	edit, stop := m.edits(), rapid.SampledFrom([]int{1, 20, -1}).Draw(m.t, "stop")
	remaining, seen := maps.Clone(m.model), map[int]bool{}
	// A key that is deleted and set again is a new entry, and may come up again.
	forget := m.d.typ.ReleaseKey
	m.d.typ.ReleaseKey = func(key int) { delete(remaining, key); delete(seen, key); forget(key) }
	defer func() { m.d.typ.ReleaseKey = forget }()

	for key, value := range m.d.All() {
		m.checkEntry(key, value)
		if seen[key] {
			m.t.Fatalf("All yields %d twice", key)
		}
		seen[key] = true
		delete(remaining, key)
		edit(key)
		stop--
		if stop == 0 {
			m.check()
			return
		}
	}
	if len(remaining) > 0 {
		m.t.Fatalf("All missed %v", slices.Sorted(maps.Keys(remaining)))
	}
}

func (m *machine) scan() {
	edit := m.edits()
	for range rapid.SampledFrom([]int{1, 7, 150}).Draw(m.t, "calls") {
		if m.cursor == 0 {
			m.unseen = map[int]bool{}
			for key := range m.model {
				m.unseen[key] = true
			}
		}
		m.cursor = m.d.Scan(m.cursor, func(key, value int) {
			m.checkEntry(key, value)
			delete(m.unseen, key)
			edit(key)
		})
		if m.cursor == 0 && len(m.unseen) > 0 {
			m.t.Fatalf("Scan missed %v", slices.Sorted(maps.Keys(m.unseen)))
		}
		if m.cursor == 0 {
			return
		}
	}
}

func (m *machine) pick() {
	for _, random := range []func() (int, int, bool){m.d.Random, m.d.FairRandom} {
		key, value, ok := random()
		if ok || len(m.model) > 0 {
			m.checkEntry(key, value)
		}
	}
	count, n := rapid.IntRange(-1, 40).Draw(m.t, "count"), 0
	m.d.Sample(count, func(key, value int) { m.checkEntry(key, value); n++ })
	if n > max(min(count, len(m.model)), 0) {
		m.t.Fatalf("Sample(%d) visited %d of %d", count, n, len(m.model))
	}
}
