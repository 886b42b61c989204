package quicklist

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/view"
)

func TestClassIsTheLeastThatFits(t *testing.T) {
	for size := blob.LongEntry + 1; size <= maxPooled; size++ {
		class := classOf(size)
		if int(class) >= len(pools) || classSize(class) < size || classSize(class-1) >= size {
			t.Fatalf("%d bytes get class %d, of %d bytes", size, class, classSize(class))
		}
	}
}

// The lists run side by side, so each takes over nodes that the others have dropped.
func TestQueuesOfLongElements(t *testing.T) {
	for _, o := range []Options{{}, {Fill: -5}, {Fill: 3}, {CompressDepth: 1}, {Ziplist: true}, {PlainThreshold: 5000}} {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			l, r := New(o), rand.New(rand.NewPCG(1, 2))
			var model [][]byte
			for step := range 1500 {
				var got, want []byte
				p := bytes.Repeat([]byte{byte(r.Uint32())}, 1<<r.IntN(17)+r.IntN(1200))
				switch op := r.IntN(4); {
				case op == 0 || len(model) == 0:
					l.PushBack(p)
					model = append(model, p)
				case op == 1:
					l.PushFront(p)
					model = append([][]byte{p}, model...)
				case op == 2:
					got, _ = l.PopFront(nil)
					want, model = model[0], model[1:]
				default:
					got, _ = l.PopBack(nil)
					want, model = model[len(model)-1], model[:len(model)-1]
				}
				if !bytes.Equal(got, want) {
					t.Fatalf("%+v, step %d: popped %.8q of %d bytes, want %.8q of %d", o, step, got, len(got), want, len(want))
				}
				if step%20 != 0 {
					continue
				}
				if err := l.check(); err != nil {
					t.Fatalf("%+v, step %d: %v", o, step, err)
				}
			}
		})
	}
}

func TestLongElementsWasteLittle(t *testing.T) {
	r, text := rand.New(rand.NewPCG(1, 2)), make([]byte, 64<<10)
	for _, sizes := range [][2]int{{600, 1}, {1024, 1}, {4096, 1}, {10, 3000}, {1024, 63 << 10}} {
		var l List
		total := 0
		for range 500 {
			p := text[:sizes[0]+r.IntN(sizes[1])]
			l.PushBack(p)
			total += len(p)
		}
		if l.MemoryUsage() > total*5/4 {
			t.Errorf("sizes %v: %d bytes take %d", sizes, total, l.MemoryUsage())
		}
	}
}

// Only a node at an end is likely to fill up, and only there is its spare room given back.
func TestInsertSetsNoRoomAside(t *testing.T) {
	for _, insert := range []func(*Cursor, []byte){(*Cursor).InsertBefore, (*Cursor).InsertAfter} {
		l := New(Options{Fill: -5})
		for range 3 {
			l.PushBack(make([]byte, 64<<10))
		}
		before, c := l.MemoryUsage(), l.Seek(1)
		insert(&c, make([]byte, 600))
		if grown := l.MemoryUsage() - before; grown > 1000 {
			t.Errorf("an element of 600 bytes takes %d", grown)
		}
	}
}

func TestCopiesOutliveARecycledNode(t *testing.T) {
	var l List
	want := bytes.Repeat([]byte("a"), 3000)
	for range 6 {
		l.PushBack(want)
	}
	clone, nodes := l.Clone(), slices.Collect(l.Nodes())
	var held [][]byte
	for range 6 {
		p, _ := l.PopFront(nil)
		held = append(held, p)
		l.PushBack(bytes.Repeat([]byte("b"), 3000))
	}
	for v := range clone.All() {
		held = append(held, v.AppendTo(nil))
	}
	for _, n := range nodes {
		held = append(held, n.Data)
	}
	for i, p := range held {
		if !bytes.Contains(p, want) || bytes.Contains(p, []byte("bb")) {
			t.Errorf("copy %d has changed to %.20q", i, p)
		}
	}
}

// The limit is loose, because under the race detector a pool drops a quarter of its nodes,
// and each new node allocates its memory twice.
func TestQueueReusesItsNodes(t *testing.T) {
	if !view.Shares {
		t.Skip("without package unsafe, a node's memory is not kept")
	}
	const steps = 2000
	for _, size := range []int{1 << 10, 16 << 10} {
		var l List
		p := make([]byte, size)
		for range 20 {
			l.PushBack(p)
		}
		allocated := footprint.Allocated(func() {
			for range steps {
				l.PushBack(p)
				l.PopFront(p[:0])
			}
		})
		if allocated > uint64(steps*size) {
			t.Errorf("%d elements of %d bytes allocate %d", steps, size, allocated)
		}
	}
}

func TestNodeThatGrewIsNotReused(t *testing.T) {
	var l List
	for range 10 {
		l.PushBack(make([]byte, 600))
		if l.MemoryUsage() > 1000 {
			t.Fatalf("an element of 600 bytes takes %d", l.MemoryUsage())
		}
		c := l.Seek(0)
		c.Replace(make([]byte, 100_000))
		l.PopBack(nil)
	}
}
