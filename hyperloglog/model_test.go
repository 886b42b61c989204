package hyperloglog

import (
	"bytes"
	"encoding/binary"
	"maps"
	"math"
	"testing"

	"pgregory.net/rapid"
)

const standardError = 0.0081

func element(id uint64) []byte { return binary.LittleEndian.AppendUint64(nil, id) }

// An exact is a sketch together with the set that it estimates.
type exact struct {
	sketch *Sketch
	set    map[uint64]bool
}

func (e exact) addSome(t *rapid.T) {
	first := rapid.Uint64Range(0, 20_000).Draw(t, "first")
	for id := range rapid.SampledFrom([]uint64{1, 3, 20, 100, 600}).Draw(t, "n") {
		if e.sketch.Add(element(first+id)) && e.set[first+id] {
			t.Fatalf("adding %d again changed the sketch", first+id)
		}
		e.set[first+id] = true
	}
}

func TestSketchMatchesModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := exact{New(), map[uint64]bool{}}, exact{new(Sketch), map[uint64]bool{}}
		a.sketch.SetSparseMaxBytes(rapid.SampledFrom([]int{0, 100, 1000}).Draw(t, "limit"))
		b.sketch.SetSparseMaxBytes(500)
		t.Repeat(map[string]func(*rapid.T){
			"add":  func(t *rapid.T) { a.addSome(t) },
			"swap": func(*rapid.T) { a, b = b, a },
			"merge": func(t *rapid.T) {
				union, source := CountUnion(a.sketch, b.sketch), bytes.Clone(b.sketch.Bytes())
				a.sketch.Merge(b.sketch)
				maps.Copy(a.set, b.set)
				if got := a.sketch.CountAndCache(); got != union {
					t.Fatalf("the merge counts %d and the union %d", got, union)
				}
				if !bytes.Equal(b.sketch.Bytes(), source) {
					t.Fatal("Merge changed its source")
				}
			},
			"merge with itself": func(*rapid.T) { a.sketch.Merge(a.sketch) },
			"clone": func(*rapid.T) {
				old := a.sketch
				a.sketch = old.Clone()
				clear(old.data)
			},
			"rebuild": func(t *rapid.T) { // the count depends on nothing but the set
				var fresh Sketch
				fresh.SetSparseMaxBytes(0)
				for id := range a.set {
					fresh.Add(element(id))
				}
				if got, want := a.sketch.Count(), fresh.Count(); got != want {
					t.Fatalf("Count = %d, but a new sketch of the same set counts %d", got, want)
				}
			},
			"": func(t *rapid.T) {
				parsed, err := Parse(a.sketch.Bytes())
				if err != nil {
					t.Fatal(err)
				}
				// In a small set, each pair that shares a register is an error of one.
				got, want := float64(parsed.Count()), float64(len(a.set))
				if math.Abs(got-want) > 5*standardError*want+min(want/2, 4) {
					t.Fatalf("Count = %v for %v elements", got, want)
				}
			},
		})
	})
}

// The error of one count is a matter of chance, so this test measures many. The
// measured error is itself uncertain by about a tenth.
func TestStandardError(t *testing.T) {
	const trials = 60
	sizes := []int{100, 3000, 40_000, 150_000}
	sums, squares := make([]float64, len(sizes)), make([]float64, len(sizes))
	var id [8]byte
	for trial := range uint64(trials) {
		s, n := New(), 0
		s.SetSparseMaxBytes(300)
		for i, size := range sizes {
			for ; n < size; n++ {
				binary.LittleEndian.PutUint64(id[:], trial<<32|uint64(n))
				s.Add(id[:])
			}
			relative := float64(s.Count())/float64(size) - 1
			sums[i] += relative
			squares[i] += relative * relative
		}
	}
	for i, size := range sizes {
		bias, deviation := sums[i]/trials, math.Sqrt(squares[i]/trials)
		t.Logf("%d elements: the error is %.2f%% and the bias %.2f%%", size, 100*deviation, 100*bias)
		if deviation > 1.1*standardError || math.Abs(bias) > standardError/2 {
			t.Errorf("for %d elements, the deviation is %g and the bias %g; the standard error is %g", size, deviation, bias, standardError)
		}
	}
}
