package arena

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

type record struct{ key, value string }

// An owner keeps track of an arena's records, as a table would.
type owner struct {
	Arena
	refs  []Ref // in order of arrival
	live  map[Ref]record
	moved int // bytes
}

func (o *owner) add(key, value string) {
	if o.live == nil {
		o.live = map[Ref]record{}
	}
	ref := o.Add([]byte(key), []byte(value))
	o.refs, o.live[ref] = append(o.refs, ref), record{key, value}
}

func (o *owner) free(i int) {
	o.Free(o.refs[i])
	delete(o.live, o.refs[i])
	o.refs = slices.Delete(o.refs, i, i+1)
}

func (o *owner) compact() {
	o.Compact(func(from Ref, key, value []byte) {
		if want, ok := o.live[from]; ok {
			to := o.Add(key, value)
			o.Free(from)
			delete(o.live, from)
			o.refs[slices.Index(o.refs, from)], o.live[to] = to, want
			o.moved += len(key) + len(value)
		}
	})
}

// check returns the first broken invariant.
func (o *owner) check() error {
	live := make([]int, len(o.chunks))
	for ref, want := range o.live {
		if key, value := o.Record(ref); string(key) != want.key || string(value) != want.value || string(o.Key(ref)) != want.key {
			return fmt.Errorf("%v holds %q: %q and Key gives %q, want %q", ref, key, value, o.Key(ref), want)
		}
		_, _, size := decode(o.chunks[ref.chunk()].data[ref.Offset:])
		live[ref.chunk()] += size
	}
	bytes := 0
	for i, c := range o.chunks {
		number := uint32(i)
		bytes += cap(c.data)
		switch isOpen := number+1 == o.open; {
		case c.live != live[i]:
			return fmt.Errorf("chunk %d has %d live bytes and counts %d", i, live[i], c.live)
		case slices.Contains(o.sparse, number) != (2*(len(c.data)-c.live) > len(c.data) && !isOpen):
			return fmt.Errorf("chunk %d has %d of %d bytes live, and the sparse are %v", i, c.live, len(c.data), o.sparse)
		}
	}
	if used := len(slices.DeleteFunc(slices.Clone(o.chunks), func(c chunk) bool { return c.data == nil })); used != o.used {
		return fmt.Errorf("%d chunks in use counted as %d", used, o.used)
	}
	if bytes != o.bytes || len(o.live) != len(o.refs) {
		return fmt.Errorf("%d bytes counted as %d, and %d Refs for %d records", bytes, o.bytes, len(o.live), len(o.refs))
	}
	return nil
}

func TestArenaMatchesModel(t *testing.T) {
	// The sizes lie on both sides of two limits: where a length needs a second
	// byte, and where a record gets a chunk of its own.
	length := rapid.OneOf(rapid.IntRange(0, 20), rapid.SampledFrom([]int{63, 64, 127, 128, 500, maxShare - 2, maxShare - 1, 2 * maxChunk}))
	text := rapid.Custom(func(t *rapid.T) string {
		return strings.Repeat(string([]byte{rapid.Byte().Draw(t, "byte")}), length.Draw(t, "length"))
	})
	rapid.Check(t, func(t *rapid.T) {
		var o owner
		t.Repeat(map[string]func(*rapid.T){
			"add": func(t *rapid.T) {
				for range rapid.IntRange(1, 8).Draw(t, "n") {
					o.add(text.Draw(t, "key"), text.Draw(t, "value"))
				}
			},
			"free": func(t *rapid.T) {
				for range rapid.IntRange(0, len(o.refs)).Draw(t, "n") {
					o.free(rapid.IntRange(0, len(o.refs)-1).Draw(t, "i"))
				}
			},
			"compact": func(t *rapid.T) {
				o.compact()
				if len(o.sparse) > 0 {
					t.Fatalf("Compact left %v", o.sparse)
				}
			},
			"": func(t *rapid.T) {
				if err := o.check(); err != nil {
					t.Fatal(err)
				}
			},
		})
	})
}

func TestRecordLayout(t *testing.T) {
	long := strings.Repeat("k", 64)
	for r, want := range map[record]string{
		{"", ""}:    "\x00",
		{"ab", ""}:  "\x04ab",
		{"", "v"}:   "\x01\x01v",
		{"ab", "v"}: "\x05ab\x01v",
		{long, "v"}: "\x81\x01" + long + "\x01v",
	} {
		var a Arena
		ref := a.Add([]byte(r.key), []byte(r.value))
		if got := string(a.chunks[ref.chunk()].data); got != want {
			t.Errorf("%q is stored as %q, want %q", r, got, want)
		}
	}
}

func TestRefHoldsAnyChunkNumber(t *testing.T) {
	if r := newRef(0x89abcdef, maxChunk-1); r.chunk() != 0x89abcdef || r.Offset != maxChunk-1 {
		t.Errorf("got chunk %#x and offset %d", r.chunk(), r.Offset)
	}
}

func TestChurnMovesLessThanItFrees(t *testing.T) {
	const records, rounds, size = 1000, 20_000, 40
	var o owner
	for i := range records + rounds {
		o.add(fmt.Sprintf("%0*d", size, i), "")
		if i >= records {
			o.free(i * 7919 % records)
		}
		o.compact()
		if limit := 2*records*(size+1) + 2*maxChunk; o.MemoryUsage() > limit {
			t.Fatalf("round %d holds %d bytes, want at most %d", i, o.MemoryUsage(), limit)
		}
	}
	if err := o.check(); err != nil || o.moved == 0 || o.moved > rounds*size {
		t.Errorf("moved %d bytes and freed %d: %v", o.moved, rounds*size, err)
	}
}

func TestOnlyNewChunksAllocate(t *testing.T) {
	var a Arena
	if n := testing.AllocsPerRun(1000, func() { a.Record(a.Add([]byte("some key"), []byte("some value"))) }); n != 0 {
		t.Errorf("%v allocations a record", n)
	}
}

func TestListOfChunksShrinksWhenDrained(t *testing.T) {
	const n = 2000
	large := strings.Repeat("x", maxShare)
	for name, pick := range map[string]func(left int) int{
		"oldest first": func(int) int { return 0 },
		"newest first": func(left int) int { return left - 1 },
		"scattered":    func(left int) int { return left * 7919 % 1009 % left },
	} {
		var o owner
		for i := range n {
			o.add(fmt.Sprint(i), large)
		}
		o.add("small", "in the open chunk, which is last")
		for len(o.refs) > 2 {
			o.free(pick(len(o.refs) - 1))
			o.compact()
		}
		if err := o.check(); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if list := o.MemoryUsage() - o.bytes; list > o.bytes {
			t.Errorf("%s: the list of chunks still takes %d bytes", name, list)
		}
		if o.moved > n*maxShare/4 {
			t.Errorf("%s: moved %d bytes to free %d", name, o.moved, n*maxShare)
		}
	}
}
