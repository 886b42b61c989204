package object_test

import (
	"errors"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/hyperloglog"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

func TestSketchMatchesPackageHyperloglog(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cfg := object.Redis72()
		cfg.SketchSparseMaxBytes = rapid.SampledFrom([]int{0, 50, 3000}).Draw(t, "limit")
		var values [2]*object.String
		var models [2]hyperloglog.Sketch
		for i := range values {
			values[i] = object.NewString(cfg, string(models[i].Bytes()))
			models[i].SetSparseMaxBytes(cfg.SketchSparseMaxBytes)
		}
		either := rapid.IntRange(0, 1)
		t.Repeat(map[string]func(*rapid.T){
			"add": func(t *rapid.T) {
				i, elements := either.Draw(t, "i"), rapid.SliceOf(rapid.StringN(0, 2, -1)).Draw(t, "elements")
				want := false
				for _, element := range elements {
					want = models[i].Add([]byte(element)) || want
				}
				if got, err := values[i].SketchAdd(elements...); got != want || err != nil {
					t.Fatalf("SketchAdd = %t, %v", got, err)
				}
			},
			"count": func(t *rapid.T) {
				i := either.Draw(t, "i")
				if got, err := values[i].SketchCountAndCache(); got != models[i].CountAndCache() || err != nil {
					t.Fatalf("SketchCount = %d, %v", got, err)
				}
			},
			"union": func(t *rapid.T) {
				if got, err := object.SketchCountUnion(values[0], nil, values[1]); got != hyperloglog.CountUnion(&models[0], &models[1]) || err != nil {
					t.Fatalf("SketchCountUnion = %d, %v", got, err)
				}
			},
			"merge": func(t *rapid.T) {
				i, j := either.Draw(t, "i"), either.Draw(t, "j")
				models[i].Merge(&models[j])
				if err := values[i].SketchMerge(values[j]); err != nil {
					t.Fatal(err)
				}
			},
			"": func(t *rapid.T) {
				for i, v := range values {
					if v.String() != string(models[i].Bytes()) {
						t.Fatalf("got %.100q, want %.100q", v, models[i].Bytes())
					}
				}
			},
		})
	})
}

func TestBadSketchIsRefusedAndKept(t *testing.T) {
	// The runs of the damaged sketch reach the register of "a", but not the last one.
	damaged := string(hyperloglog.New().Bytes()[:16]) + "\x72\x00"
	many := []string{"a"}
	for i := range 50 {
		many = append(many, fmt.Sprint(i))
	}
	for text, want := range map[string]error{"": object.ErrNotSketch, "12": object.ErrNotSketch, damaged: object.ErrDamagedSketch} {
		s, good := object.NewString(nil, text), new(object.String)
		_, addErr := s.SketchAdd(many...)
		_, countErr := s.SketchCount()
		_, unionErr := object.SketchCountUnion(good, s)
		for i, err := range []error{addErr, countErr, unionErr, s.CheckSketch(), s.SketchMerge(good), good.SketchMerge(s)} {
			if !errors.Is(err, want) {
				t.Errorf("call %d on %q gave %v, want %v", i, text, err, want)
			}
		}
		if s.String() != text || good.Len() > 0 {
			t.Errorf("%q became %q, and the other string %q", text, s, good)
		}
	}
}

// A change makes a transaction that watches the key fail.
func TestOnlyACountThatIsNotCachedChangesASketch(t *testing.T) {
	var s object.String
	s.SketchAdd("a")
	for _, want := range []bool{true, false} {
		before := robj.HeaderOf(&s).Changes
		s.SketchCountAndCache()
		if changed := robj.HeaderOf(&s).Changes != before; changed != want {
			t.Errorf("changed = %t, want %t", changed, want)
		}
	}
}
