package rax

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"weak"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// randomKeys returns n keys of 16 bytes, the same on every run.
func randomKeys(n int) [][]byte {
	all := make([]byte, 16*n)
	rand.NewChaCha8([32]byte{}).Read(all)
	return slices.Collect(slices.Chunk(all, 16))
}

func treeOf(keys [][]byte) *Tree[int] {
	tree := New[int]()
	for i, key := range keys {
		tree.Set(key, i)
	}
	return tree
}

func mustHold[V any](t *testing.T, tree *Tree[V], keys int) {
	t.Helper()
	if err := tree.check(); err != nil {
		t.Fatalf("invariant broken: %v", err)
	}
	if tree.Len() != keys {
		t.Fatalf("Len = %d, want %d", tree.Len(), keys)
	}
}

func TestBranchOfEveryWidth(t *testing.T) {
	var tree Tree[int]
	tree.Set(nil, -1) // a slot after the links has to move with them
	order := rand.New(rand.NewPCG(1, 2)).Perm(256)
	for i, b := range order {
		tree.Set([]byte{byte(b)}, b)
		mustHold(t, &tree, i+2)
	}
	want := 255
	for _, v := range tree.Backward() {
		if v != want {
			t.Fatalf("got %d, want %d", v, want)
		}
		want--
	}
	for i, b := range order {
		tree.Delete([]byte{byte(b)})
		mustHold(t, &tree, 256-i)
	}
	if v, _ := tree.Get(nil); v != -1 {
		t.Errorf("the empty key has %d, want -1", v)
	}
}

func TestMillionDeep(t *testing.T) {
	const depth = 1_000_000
	defer debug.SetMaxStack(debug.SetMaxStack(1 << 20))
	// Set would walk from the root for each key, so build from the last leaf.
	var tree Tree[int]
	key, at := bytes.Repeat([]byte("a"), depth), &tree.nodes.root
	for i := range depth {
		at = tree.nodes.extend(at, key[:1])
		tree.nodes.setSlot(at, addValue(&tree.pool, i+1))
	}
	clone := tree.Clone()
	if deleted, added := clone.Delete(key), clone.Set(key, depth); !deleted || !added {
		t.Fatalf("for the deepest key, Delete = %t and then Set = %t", deleted, added)
	}
	mustHold(t, clone, depth)
	want := depth
	// A cursor lends its key. An iterator would copy half a million bytes at each step.
	for c := clone.Seek(Last, nil); c.Valid(); c.Prev() {
		if len(c.Key()) != want || c.Value() != want {
			t.Fatalf("a key of %d bytes has %d, want %d", len(c.Key()), c.Value(), want)
		}
		want--
	}
	if c := clone.Seek(Greater, []byte("b")); want != 0 || c.Valid() {
		t.Errorf("%d keys were missed; Seek past the end is valid: %t", want, c.Valid())
	}
}

func TestMillionByteKey(t *testing.T) {
	key := bytes.Repeat([]byte("k"), 1_000_000)
	tree := treeOf([][]byte{key})
	for cut := 1; cut < len(key); cut += 9973 {
		other := append(key[:cut:cut], 'x')
		tree.Set(other, 1)
		if got := tree.MemoryUsage(); got > len(key)*11/10 {
			t.Fatalf("split at %d, the tree takes %d bytes", cut, got)
		}
		tree.Delete(other)
		mustHold(t, tree, 1)
	}
	if _, ok := tree.Get(key); !ok || tree.NodeCount() != 2 {
		t.Errorf("found = %t in %d nodes, want true in 2", ok, tree.NodeCount())
	}
}

func TestTinyTreeIsTiny(t *testing.T) {
	keys := randomKeys(10)
	for n, limit := range map[int]int{0: 160, 1: 304, 10: 1100} {
		if got := treeOf(keys[:n]).MemoryUsage(); got > limit {
			t.Errorf("%d keys take %d bytes, want at most %d", n, got, limit)
		}
	}
	tree := treeOf(keys)
	for _, key := range keys {
		tree.Delete(key)
	}
	if got, want := tree.MemoryUsage(), New[int]().MemoryUsage(); got != want {
		t.Errorf("an emptied tree takes %d bytes, a new one %d", got, want)
	}
}

func TestMemoryIsGivenBack(t *testing.T) {
	const n = 10_000
	keys := randomKeys(10 * n)
	histories := map[string]func() *Tree[int]{
		"fresh": func() *Tree[int] { return treeOf(keys[9*n:]) },
		"shrunk": func() *Tree[int] {
			tree := treeOf(keys)
			for _, key := range keys[:9*n] {
				tree.Delete(key)
			}
			return tree
		},
		"churned": func() *Tree[int] {
			tree := treeOf(keys[:n])
			for i, key := range keys[n:] {
				tree.Set(key, i)
				tree.Delete(keys[i])
			}
			return tree
		},
	}
	fresh := histories["fresh"]().MemoryUsage()
	for name, history := range histories {
		before := footprint.LiveHeap()
		tree := history()
		heap := footprint.LiveHeap() - before
		if usage := tree.MemoryUsage(); heap > 2*fresh || usage < heap*85/100 || usage > heap*115/100 {
			t.Errorf("%s: heap %d, MemoryUsage %d, a fresh tree %d", name, heap, usage, fresh)
		}
		mustHold(t, tree, n)
	}
	runtime.KeepAlive(histories)
}

// One long key takes most of the arena, so the arena never becomes wasteful.
func TestVacantSlotsAreCountedAndGivenBack(t *testing.T) {
	var tree Tree[[256]byte]
	tree.Set(make([]byte, 1<<20), [256]byte{})
	alone, keys := tree.MemoryUsage(), randomKeys(2000)
	for _, key := range keys {
		tree.Set(key, [256]byte{})
	}
	full := tree.MemoryUsage()
	for i, key := range keys {
		tree.Delete(key)
		if got := tree.MemoryUsage(); i == 500 && got < full+4*i {
			t.Errorf("the list of %d vacant slots takes %d bytes", i, got-full)
		}
	}
	if left := tree.MemoryUsage() - alone; left > (full-alone)/4 {
		t.Errorf("%d bytes of %d are still held", left, full-alone)
	}
}

func TestDeleteLetsValueGo(t *testing.T) {
	var tree Tree[*[64]byte]
	value := new([64]byte)
	watch := weak.Make(value)
	tree.Set([]byte("stays"), nil)
	tree.Set([]byte("goes"), value)
	tree.Delete([]byte("goes"))
	runtime.GC()
	if watch.Value() != nil {
		t.Error("the deleted value is still reachable")
	}
	mustHold(t, &tree, 1)
}

func TestAllocations(t *testing.T) {
	keys := randomKeys(1000)
	tree := treeOf(keys)
	walk := float64(2 + len(keys)) // each key is a copy, which only some compilers keep on the stack
	for name, c := range map[string]struct {
		limit float64
		run   func()
	}{
		"Get":           {0, func() { tree.Get(keys[0]) }},
		"LongestPrefix": {0, func() { tree.LongestPrefix(keys[0]) }},
		"Delete, Set":   {0, func() { tree.Delete(keys[0]); tree.Set(keys[0], 0) }},
		"Seek":          {1, func() { tree.Seek(Less, keys[0]) }},
		"All":           {walk, func() { tree.All()(func([]byte, int) bool { return true }) }},
		"Backward":      {walk, func() { tree.Backward()(func([]byte, int) bool { return true }) }},
		"WithPrefix":    {walk, func() { tree.WithPrefix(nil)(func([]byte, int) bool { return true }) }},
	} {
		if got := testing.AllocsPerRun(10, c.run); got > c.limit {
			t.Errorf("%s allocates %v times, want at most %v", name, got, c.limit)
		}
	}
}

// A queue of IDs, like a stream's, gets new keys at the back while a loop deletes
// them from the front.
func TestWalkSurvivesChanges(t *testing.T) {
	id := func(i int) []byte { return binary.BigEndian.AppendUint64(nil, uint64(i)) }
	tree := New[int]()
	for i := range 1000 {
		tree.Set(id(i), i)
	}
	want := 0
	for key, v := range tree.All() {
		if v != want || !bytes.Equal(key, id(want)) {
			t.Fatalf("walk gave %x = %d, want %d", key, v, want)
		}
		tree.Delete(key)
		if v < 500 {
			tree.Set(id(v+1000), v+1000)
		}
		want++
	}
	if want != 1500 {
		t.Errorf("walk gave %d keys, want 1500", want)
	}
	mustHold(t, tree, 0)
}

func TestWalksCopyTheirArgument(t *testing.T) {
	tree := treeOf([][]byte{[]byte("a"), []byte("b")})
	arg := []byte("b")
	from, withPrefix := tree.From(arg), tree.WithPrefix(arg)
	arg[0] = 'a'
	if got := fmt.Sprint(collect(from), collect(withPrefix)); got != "[{b 1}] [{b 1}]" {
		t.Errorf("walks gave %s", got)
	}
}

func TestConcurrentReads(t *testing.T) {
	tree := treeOf(randomKeys(1000))
	var readers sync.WaitGroup
	for range 4 {
		readers.Add(1)
		go func() {
			defer readers.Done()
			for key, want := range tree.Clone().All() {
				if got, _ := tree.Get(key); got != want || tree.Seek(Equal, key).Value() != want {
					t.Errorf("%x has %d by Get and %d by Seek, want %d", key, got, tree.Seek(Equal, key).Value(), want)
				}
			}
		}()
	}
	readers.Wait()
}

func TestSeekPanicsOnUnknownOp(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	New[int]().Seek(LessOrEqual+1, nil)
}

func TestNoDeleteCopiesMuch(t *testing.T) {
	keys := randomKeys(20_000)
	tree, sweeps := treeOf(keys), 0
	for i, key := range keys[:len(keys)-2000] {
		before, sweeping := tree.MemoryUsage(), tree.sweep != nil
		tree.Delete(key)
		if tree.sweep == nil && !sweeping && tree.MemoryUsage() < before {
			t.Fatalf("delete %d compacted the whole tree at once", i)
		}
		if tree.sweep != nil && !sweeping {
			sweeps++
		}
	}
	if sweeps < 3 {
		t.Errorf("only %d sweeps", sweeps)
	}
	mustHold(t, tree, 2000)
}

func TestKeysOfAWalkStayValid(t *testing.T) {
	var tree Tree[int]
	for _, key := range []string{"cat", "cats", "dog", "doge"} {
		tree.Set([]byte(key), 0)
	}
	path := []byte("cats")
	for want, walk := range map[string]iter.Seq2[[]byte, int]{
		"cat cats dog doge": tree.All(), "doge dog cats cat": tree.Backward(), "cats dog doge": tree.From(path),
		"dog doge": tree.WithPrefix([]byte("do")), "cat cats": tree.Prefixes(path),
	} {
		var kept [][]byte
		for key := range walk {
			kept = append(kept, key)
		}
		clear(path)
		if got := string(bytes.Join(kept, []byte(" "))); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
