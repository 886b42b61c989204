package draw_test

import (
	"bytes"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/redisds/redisds/dict"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/testkit/drawtest"
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rax"
	"github.com/redisds/redisds/sds"
	"github.com/redisds/redisds/skiplist"
	"github.com/redisds/redisds/stream"
	"github.com/redisds/redisds/ziplist"
)

var element = rapid.OneOf(
	rapid.SliceOfN(rapid.Byte(), 0, 8),
	rapid.Map(rapid.Int64(), func(n int64) []byte { return strconv.AppendInt(nil, n, 10) }),
	rapid.Map(rapid.SampledFrom([]int{63, 64, 253, 254, 4096, 16378, 16384}), func(n int) []byte { return make([]byte, n) }),
)

func TestFieldsTileRandomValues(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var lp listpack.List
		var zl ziplist.List
		var ints intset.Set
		log := stream.New(stream.Options{NodeMaxBytes: -1})
		for i := range rapid.IntRange(1, 40).Draw(t, "n") {
			e := element.Draw(t, "element")
			lp.PushBack(e)
			zl.PushFront(e)
			ints.Add(rapid.Int64().Draw(t, "int"))
			fields := [][]byte{{byte(i % 2)}, e}
			for len(fields) < 2*(1+i%3*5) {
				fields = append(fields, []byte("f"), []byte("1"))
			}
			if err := log.AddID(stream.ID{Ms: uint64(i + 1)}, fields...); err != nil {
				t.Fatal(err)
			}
		}
		log.Delete(stream.ID{Ms: 2})
		streamFields := func(p []byte, o layout.Options) []layout.Field {
			return stream.Node{Master: stream.ID{Ms: 1}, Data: p}.Fields(o)
		}
		for _, format := range []struct {
			p      []byte
			fields func([]byte, layout.Options) []layout.Field
		}{{lp.Bytes(), listpack.Fields}, {zl.Bytes(), ziplist.Fields}, {ints.Bytes(), intset.Fields}, {log.Parts().Nodes[0].Data, streamFields}} {
			p := bytes.Clone(format.p)
			o := layout.Options{All: rapid.Bool().Draw(t, "all"), Focus: rapid.IntRange(0, len(p)-1).Draw(t, "focus")}
			fields := format.fields(p, o)
			drawtest.Tiles(t, fields, p)
			for _, f := range fields {
				if f.Name == draw.Unread {
					t.Fatalf("%d valid bytes at %d are unread", f.Size, f.Offset)
				}
				if f.Name == draw.LeftOut && o.All {
					t.Fatalf("%d bytes at %d are left out, though All is set", f.Size, f.Offset)
				}
				if f.Name == draw.LeftOut && f.Offset <= o.Focus && o.Focus < f.Offset+f.Size {
					t.Fatalf("the focus at %d is left out", o.Focus)
				}
			}
			p[o.Focus] = rapid.Byte().Draw(t, "damage")
			p = p[:len(p)-rapid.IntRange(0, len(p)).Draw(t, "cut")]
			drawtest.Tiles(t, format.fields(p, o), p)
		}
	})
}

func TestFieldsTileAnSDS(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := sds.New(element.Draw(t, "text"))
		s.Grow(rapid.SampledFrom([]int{0, 1, 300, 70000}).Draw(t, "grow"))
		fields := s.Layout().Fields
		var header []byte
		for _, f := range fields {
			if f.Offset < s.Class().HeaderSize() {
				header = append(header, f.Bytes...)
			}
		}
		drawtest.Tiles(t, fields, append(append(header, s.CString()...), make([]byte, s.Avail())...))
	})
}

// valuesOf returns a value of each type with n elements.
func valuesOf(cfg *object.Config, n int) []object.Value {
	list, hash, set, ints, zset, log := object.NewList(cfg), object.NewHash(cfg), object.NewSet(cfg), object.NewSet(cfg), object.NewZSet(cfg), object.NewStream(cfg)
	for i := range n {
		text := fmt.Sprint("\x1b", i)
		list.PushBack(text)
		hash.Set(text, text)
		set.Add(text)
		ints.Add(strconv.Itoa(i))
		zset.Add(text, float64(i))
		log.Add(object.Field{Name: "f", Value: text})
	}
	return []object.Value{list, hash, set, ints, zset, log, object.NewString(cfg, strings.Repeat("x", n)), object.NewString(cfg, strconv.Itoa(n))}
}

func TestEveryEncodingDrawsBrieflyAndStaysAsItIs(t *testing.T) {
	seen := map[object.Encoding]bool{}
	for _, cfg := range []*object.Config{object.Redis30(), object.Redis62(), object.Redis72()} {
		cfg.ListCompressDepth = 1
		for _, n := range []int{0, 3, 513, 20000} {
			for _, v := range valuesOf(cfg, n) {
				seen[v.Encoding()] = true
				memory, text := v.MemoryUsage(), v.Layout().String()
				if diff := cmp.Diff(text, v.Layout().String()); diff != "" {
					t.Errorf("a second picture of a %v differs:\n%s", v.Encoding(), diff)
				}
				if v.MemoryUsage() != memory {
					t.Errorf("drawing changed the memory of a %v from %d to %d", v.Encoding(), memory, v.MemoryUsage())
				}
				if lines := strings.Count(text, "\n"); lines > 120 {
					t.Errorf("%d lines for a %v of %d:\n%s", lines, v.Encoding(), n, text)
				}
				if !strings.Contains(text, v.Encoding().String()) {
					t.Errorf("the picture does not name the encoding %v:\n%s", v.Encoding(), text)
				}
				// If the work grew with the value's size, it would allocate for each element.
				if allocs := testing.AllocsPerRun(1, func() { v.Layout() }); allocs > 10000 {
					t.Errorf("%v allocations for a %v of %d", allocs, v.Encoding(), n)
				}
			}
		}
	}
	if len(seen) != int(object.EncodingStream)+1 {
		t.Errorf("only %v were drawn", seen)
	}
}

func TestTheFirstNodeIsDrawnAsBytes(t *testing.T) {
	for cfg, want := range map[*object.Config]string{object.Redis62(): "entry 1 prevlen", object.Redis72(): "entry 1 back-length"} {
		cfg.ListFill = 2
		list := valuesOf(cfg, 5)[0].Layout().String()
		if !strings.Contains(list, want) {
			t.Errorf("a quicklist lacks the field %q:\n%s", want, list)
		}
	}
	tree := valuesOf(object.Redis72(), 1)[5].Layout().Parts[0].Parts[0].Tree[0]
	if leaf := tree.Children[0]; leaf.Target != layout.TargetNextPart {
		t.Errorf("a stream's first leaf, %q, does not point to its bytes", leaf.Name)
	}
}

// leftOut reads a diagram's count of the things that it does not show.
func leftOut(d layout.Diagram) (n int) {
	for _, match := range regexp.MustCompile(`Left out: (\d+)`).FindAllStringSubmatch(d.String(), -1) {
		count, _ := strconv.Atoi(match[1])
		n += count
	}
	return n
}

func TestWhatIsShownAndLeftOutAddsUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table, tree := dict.New[int, int](), rax.New[int]()
		for i := range rapid.IntRange(0, 600).Draw(t, "n") {
			table.Set(i, i)
			tree.Set([]byte(strconv.Itoa(i*i)), i)
		}
		before, shown := table.Stats(), 0
		d := table.Layout(func(int, int) string { shown++; return "e" })
		if shown+leftOut(d) != table.Len() {
			t.Fatalf("%d of %d entries shown:\n%v", shown, table.Len(), d)
		}
		if diff := cmp.Diff(before, table.Stats()); diff != "" {
			t.Fatalf("drawing changed the dict:\n%s", diff)
		}
		if table.Rehashing() && !strings.Contains(d.String(), fmt.Sprintf("rehash index >  [bucket %d]", before.RehashIndex)) {
			t.Fatalf("no rehash index at %d:\n%v", before.RehashIndex, d)
		}
		shown = 0
		d = tree.Layout(func([]byte, int) string { shown++; return "k" })
		if shown+leftOut(d) != tree.Len() {
			t.Fatalf("%d of %d keys shown:\n%v", shown, tree.Len(), d)
		}
	})
}

func TestSpansAreTheDistancesDrawn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := skiplist.New[int, int]()
		for i := range rapid.IntRange(0, 16).Draw(t, "n") {
			list.Insert(i%5, i)
		}
		for _, row := range list.Layout(nil).Rows[:list.Height()] {
			from := 0
			for to, n := range row.Nodes {
				if to == 0 || n.Text == "" || n.Bare {
					continue
				}
				if n.Label != strconv.Itoa(to-from) {
					t.Fatalf("%s: span %s from column %d to %d", row.Label, n.Label, from, to)
				}
				from = to
			}
		}
	})
}

func TestTheLongestFloatIsShownWhole(t *testing.T) {
	if got, want := draw.Value(-2.2250738585072014e-308), "-2.2250738585072014e-308"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
