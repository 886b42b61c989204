package main

import (
	"math"

	axiom "github.com/axiomhq/hyperloglog"

	"github.com/redisds/redisds/hyperloglog"
)

// The two libraries have different hash functions, so their counts differ a little. The
// answers count as equal if both are near the true count.
func isNear(estimate uint64, n int) int {
	return count(math.Abs(float64(estimate)/float64(n)-1) < 0.04)
}

func denseSketch(items []item) *hyperloglog.Sketch {
	s := hyperloglog.New()
	s.SetSparseMaxBytes(0)
	for i := range items {
		s.Add(items[i].bytes)
	}
	return s
}

func ourSketch(w *workload, m *meter) {
	s, other, n := denseSketch(w.items[:1]), denseSketch(w.absent), len(w.items)
	m.each("add, dense", w.items, func(it *item) int { s.Add(it.bytes); return 0 })
	m.perCall("count, dense", func() int { return isNear(s.Count(), n) })
	m.perCall("merge, dense", func() int { s.Merge(other); return 0 })
}

func axiomSketch(w *workload, m *meter) {
	s, other, n := axiom.NewNoSparse(), axiom.NewNoSparse(), len(w.items)
	for i := range w.absent {
		other.Insert(w.absent[i].bytes)
	}
	m.each("add, dense", w.items, func(it *item) int { s.Insert(it.bytes); return 0 })
	m.perCall("count, dense", func() int { return isNear(s.Estimate(), n) })
	m.perCall("merge, dense", func() int { check(s.Merge(other)); return 0 })
}

func ourSketchMerge(w *workload, m *meter) {
	s, other := denseSketch(w.items), denseSketch(w.absent)
	m.perCall("merge, dense", func() int { s.Merge(other); return 0 })
	m.readings[0].answer = int(s.Count())
}

func valkeySketchMerge(w *workload, m *meter) {
	keys := map[string][]byte{"a": denseSketch(w.items).Bytes(), "b": denseSketch(w.absent).Bytes()}
	timeOnValkey(m, "merge, dense", keys, []string{"PFMERGE", "a", "b"}, []string{"PFCOUNT", "a"})
}
