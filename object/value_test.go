package object

import (
	"fmt"
	"iter"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
)

func keysOf[K, V any](all iter.Seq2[K, V]) iter.Seq[K] {
	return func(yield func(K) bool) { all(func(key K, _ V) bool { return yield(key) }) }
}

func TestChangeDuringIterationPanics(t *testing.T) {
	for _, n := range []int{5, 2000} {
		words := numbered("word", n)
		l, h, s, z := listWith(nil, words...), hashWith(nil, words...), setWith(nil, words...), zsetWith(nil, words...)
		for name, c := range map[string]struct {
			all          iter.Seq[string]
			read, change func(string)
		}{
			"list":          {l.All(), func(w string) { l.At(1); l.Trim(0, -1) }, func(w string) { l.PopFront() }},
			"list backward": {l.Backward(), func(w string) { l.At(1) }, func(w string) { l.PushFront(w) }},
			"hash":          {keysOf(h.All()), func(w string) { h.Get(w); h.Random() }, func(w string) { h.Set(w, "new") }},
			"set":           {s.All(), func(w string) { s.Add(w); s.Remove("absent") }, func(w string) { s.Remove(w) }},
			"zset":          {keysOf(z.All()), func(w string) { z.Rank(w); z.IncrBy(Always, w, 0) }, func(w string) { z.PopMin(2) }},
		} {
			t.Run(fmt.Sprint(name, n), func(t *testing.T) {
				want := slices.Collect(c.all)
				var got []string
				for word := range c.all {
					c.read(word)
					got = append(got, word)
				}
				mustList(t, "a walk with reads in it", got, want)
				for word := range c.all {
					c.change(word)
					break
				}
				defer func() {
					if message, _ := recover().(string); !strings.HasSuffix(message, "changed during iteration") {
						t.Errorf("panic %q", message)
					}
				}()
				for word := range c.all {
					c.change(word)
				}
			})
		}
	}
}

func TestPicksAreAboutEven(t *testing.T) {
	const n, rounds = 30, 1500
	for _, words := range [][]string{numbered("", n), numbered("w", n), numbered(textOf(65), n)} {
		cfg := Redis72()
		cfg.Rand = rand.New(rand.NewPCG(1, 2))
		h, s, z := hashWith(cfg, words...), setWith(cfg, words...), zsetWith(cfg, words...)
		for _, count := range []int{1, 4, 20} {
			picks := map[Value]map[string]int{h: {}, s: {}, z: {}}
			for range rounds {
				for _, f := range h.Sample(count) {
					picks[h][f.Name]++
				}
				for _, member := range s.Sample(count) {
					picks[s][member]++
				}
				for _, m := range z.Sample(count) {
					picks[z][m.Name]++
				}
			}
			// As in Redis, the picks from a hashtable are only roughly uniform.
			for v, times := range picks {
				for _, word := range words {
					if mean := rounds * count / n; times[word] < mean/5 || times[word] > mean*3 {
						t.Fatalf("%v of %v, by %d: a word came up %d times, not about %d", v.Encoding(), v.Type(), count, times[word], mean)
					}
				}
			}
		}
	}
}

// There are enough edits to move every record many times.
func TestLongRunOfEditsOnLargeValues(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	names := numbered(textOf(30), 1500)
	h, s, z := NewHash(nil), NewSet(nil), NewZSet(nil)
	values, scores, handedOut := map[string]string{}, map[string]float64{}, map[string]string{}
	forget := func(name string) {
		if h.Delete(name) != s.Remove(name) {
			t.Fatalf("the hash and the set differ on %q", name)
		}
		delete(values, name)
		delete(scores, name)
	}
	for step := 1; step <= 40_000; step++ {
		// The values grow and shrink in turn.
		switch name, removals := names[r.IntN(len(names))], 2+step/5000%2*6; {
		case step%500 == 0:
			tied := ByScore(Inclusive(3.0), Inclusive(3.0))
			for name := range z.Range(tied) {
				forget(name)
			}
			z.RemoveRange(tied)
			f, _ := h.Random()
			handedOut[strings.Clone(f.Value)] = f.Value
		case r.IntN(10) < removals:
			forget(name)
			z.Remove(name)
		default:
			values[name], scores[name] = fmt.Sprint(step, textOf(r.IntN(40)*r.IntN(40))), float64(r.IntN(8))
			h.Set(name, values[name])
			s.Add(name)
			z.Add(name, scores[name])
		}
		if step%2500 != 0 {
			continue
		}
		want := (&zsetModel{scores: scores}).sorted()
		mustList(t, "sorted set", collectMembers(z.All()), want)
		mustEqual(t, "hash", maps.Equal(maps.Collect(h.All()), values), true)
		mustList(t, "set", slices.Sorted(s.All()), slices.Sorted(maps.Keys(values)))
		bytes := 0
		for i, m := range want {
			rank, _ := z.Rank(m.Name)
			mustEqual(t, "rank", rank, i)
			bytes += len(m.Name) + len(values[m.Name])
		}
		if h.MemoryUsage() > 2*bytes+64<<10 || s.MemoryUsage() > 150<<10 || z.MemoryUsage() > 250<<10 {
			t.Fatalf("step %d: %d, %d and %d bytes for %d members", step, h.MemoryUsage(), s.MemoryUsage(), z.MemoryUsage(), len(want))
		}
	}
	for want, got := range handedOut {
		mustEqual(t, "a string handed out earlier", got, want)
	}
}

func TestMemoryUsageIsNearTheHeap(t *testing.T) {
	const many, some = 30_000, 1000
	short, long, integers := numbered("key:0000000", many), numbered(textOf(1500), some), numbered("", many)
	roomy := func(cfg *Config) *Config {
		cfg.HashMaxEntries, cfg.SetMaxEntries, cfg.ZSetMaxEntries, cfg.ListMaxEntries, cfg.SetMaxIntsetEntries = many, many, many, many, many
		cfg.HashMaxValue, cfg.SetMaxValue, cfg.ZSetMaxValue, cfg.ListMaxValue, cfg.ListFill = 2000, 2000, 2000, 2000, -5
		return cfg
	}
	compressed := Redis72()
	compressed.ListCompressDepth = 1
	// Each of these returns a value, and a way to delete one of its words.
	type maker func(*Config, []string) (Value, func(string))
	list := func(cfg *Config, words []string) (Value, func(string)) {
		l := listWith(cfg, words...)
		return l, func(string) { l.PopFront() }
	}
	hash := func(cfg *Config, words []string) (Value, func(string)) {
		h := hashWith(cfg, words...)
		return h, func(word string) { h.Delete(word) }
	}
	set := func(cfg *Config, words []string) (Value, func(string)) {
		s := setWith(cfg, words...)
		return s, func(word string) { s.Remove(word) }
	}
	zset := func(cfg *Config, words []string) (Value, func(string)) {
		z := zsetWith(cfg, words...)
		return z, func(word string) { z.Remove(word) }
	}
	text := func(cfg *Config, words []string) (Value, func(string)) {
		s := NewString(cfg, "")
		for _, word := range words {
			s.Append(word)
		}
		return s, func(string) {}
	}
	for _, c := range []struct {
		name   string
		make   maker
		cfg    *Config
		words  []string
		copies int // so many that the rest of the heap hardly counts
	}{
		{"string raw", text, nil, short, 1},
		{"list quicklist", list, nil, short, 4},
		{"list quicklist", list, Redis62(), long, 1},
		{"list quicklist", list, compressed, short, 8},
		{"list linkedlist", list, Redis30(), short, 1},
		{"list linkedlist", list, Redis30(), integers, 1},
		{"list listpack", list, roomy(Redis72()), long[:40], 30},
		{"list ziplist", list, roomy(Redis30()), long, 1},
		{"hash hashtable", hash, nil, short, 1},
		{"hash hashtable", hash, nil, long, 1},
		{"hash listpack", hash, roomy(Redis72()), long[:100], 10},
		{"hash ziplist", hash, roomy(Redis62()), long[:100], 10},
		{"set hashtable", set, nil, short, 1},
		{"set listpack", set, roomy(Redis72()), long[:100], 10},
		{"set intset", set, roomy(Redis72()), integers[:5000], 40},
		{"zset skiplist", zset, nil, short, 1},
		{"zset listpack", zset, roomy(Redis72()), long[:100], 10},
		{"zset ziplist", zset, roomy(Redis30()), long[:100], 10},
	} {
		values, removers := make([]Value, c.copies), make([]func(string), c.copies)
		start := footprint.LiveHeap()
		compare := func(when string) (heap int) {
			heap, usage := footprint.LiveHeap()-start, 0
			for _, v := range values {
				usage += v.MemoryUsage()
			}
			if usage < heap*85/100 || usage > heap*115/100 {
				t.Errorf("%s of %d, %s: MemoryUsage is %d, and the heap %d", c.name, len(c.words), when, usage, heap)
			}
			return heap
		}
		for i := range values {
			values[i], removers[i] = c.make(c.cfg, c.words)
		}
		mustEqual(t, "case", fmt.Sprint(values[0].Type(), values[0].Encoding()), c.name)
		full := compare("full")
		for _, remove := range removers {
			for i, word := range c.words {
				if i%10 != 0 {
					remove(word)
				}
			}
		}
		if left := compare("a tenth left"); left > full/2 && values[0].Type() != TypeString {
			t.Errorf("%s of %d: a tenth holds %d bytes of %d", c.name, len(c.words), left, full)
		}
	}
	runtime.KeepAlive([][]string{short, long, integers})
}

func TestHotPathsAllocateLittle(t *testing.T) {
	if !view.Shares {
		t.Skip("this build adds copies")
	}
	// These words are too long for the small buffers that the compiler puts on the stack.
	const word = "a word that is well over thirty-two bytes long, no. 70"
	type budget struct {
		name           string
		compact, large float64
		op             func()
	}
	for _, cfg := range []*Config{Redis72(), Redis62()} {
		for _, n := range []int{100, 2000} {
			words := numbered(strings.TrimSuffix(word, "70"), n)
			l, h, s, z := listWith(nil, words...), hashWith(cfg, words...), setWith(nil, words...), zsetWith(cfg, words...)
			ints, lex, scores := setWith(cfg, numbered("", n)...), ByLex(Inclusive(word), Exclusive("z")), ByScore(Inclusive(5.0), Exclusive(90.0))
			buf, elements := make([]byte, 0, 100), make([]Element, 0, 200)
			one, pair, scored := func(sds.Value) bool { return true }, func(_, _ sds.Value) bool { return true }, func(sds.Value, float64) bool { return true }
			// A value copies each string that it hands out, but not those that it lends.
			for _, b := range []budget{
				{"list push and pop", 1, 1, func() { l.PushBack(word); l.PopBack() }},
				{"list At", 1, 1, func() { l.At(5) }},
				{"list Set", 0, 0, func() { l.Set(5, word) }},
				{"list Remove", 0, 0, func() { l.Remove(word[1:], 0) }},
				{"hash Get", 0, 0, func() { h.Get(word) }}, // of one byte
				{"hash Delete and Set", 0, 0, func() { h.Delete(word); h.Set(word, "v") }},
				{"hash IncrBy", 0, 0, func() { h.IncrBy("n", 0) }},
				{"hash Random", 1, 1, func() { h.Random() }},
				{"set Contains", 0, 0, func() { s.Contains(word); ints.Contains("70") }},
				{"set Remove and Add", 0, 0, func() { s.Remove(word); s.Add(word); ints.Remove("70"); ints.Add("70") }},
				{"set Pop", 4, 3, func() { s.Add(s.Pop(1)...) }},
				{"zset Score and Rank", 0, 0, func() { z.Score(word); z.Rank(word) }},
				{"zset IncrBy", 0, 0, func() { z.IncrBy(Always, word, 0.01) }},
				{"zset Remove and Add", 0, 0, func() { z.Remove(word); z.Add(word, 70.1) }},
				{"zset Count by score", 0, 0, func() { z.Count(scores) }},
				{"zset Count by member", 0, 0, func() { z.Count(lex) }},
				{"lent walks", 0, 0, func() {
					l.BorrowRange(0, -1, Back, one)
					h.BorrowAll(pair)
					s.BorrowAll(one)
					z.BorrowRange(scores, scored)
				}},
				{"lent picks", 0, 0, func() { h.BorrowSample(elements, 10); ints.BorrowSample(elements, 10); z.BorrowSample(elements, -10) }},
				{"lent scans", 0, 0, func() { s.BorrowScan(elements, 0, ScanOptions{Match: "*7"}) }},
				{"lent pops", 0, 0, func() { l.AppendMove(buf, l, Back, Front); member, _ := s.AppendPop(buf); s.Add(view.String(member)) }},
				{"zset All", 104, 2004, func() { z.All()(func(string, float64) bool { return true }) }},
				{"hash All", 104, 2004, func() { h.All()(func(string, string) bool { return true }) }},
			} {
				limit := b.compact
				if n > 512 {
					limit = b.large
				}
				if got := testing.AllocsPerRun(20, b.op); got > limit {
					t.Errorf("%s among %d: %v allocations, want at most %v", b.name, n, got, limit)
				}
			}
		}
	}
	counter, shared, embstr, raw := NewString(nil, "123456789"), NewString(nil, "9999"), NewString(nil, word[:40]), NewString(nil, word)
	for name, op := range map[string]func(){
		"counter":        func() { counter.IncrBy(1); counter.Len(); counter.Int() },
		"shared integer": func() { _ = shared.String() },
		"embstr":         func() { _ = embstr.String(); embstr.Int(); embstr.Range(1, -2) },
		"raw":            func() { raw.Append(word); raw.SetRange(3, word); raw.Int() },
	} {
		if got := testing.AllocsPerRun(100, op); got > 0 {
			t.Errorf("%s: %v allocations", name, got)
		}
	}
}
