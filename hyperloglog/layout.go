package hyperloglog

import (
	"fmt"
	"slices"

	"github.com/redisds/redisds/internal/algo/hll"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// Layout draws the sketch's bytes. It does not change the sketch.
//
// The fields of the header are named "magic", "encoding", "unused" and "cached
// count". Then come "run 0" and so on in a sparse sketch. In a dense sketch, "group
// 0" and so on are three bytes each, which hold four registers. The middle of a long
// sketch is left out.
func (s *Sketch) Layout() layout.Diagram { return s.LayoutWith(layout.Options{}) }

// LayoutWith is [Sketch.Layout] with options.
func (s *Sketch) LayoutWith(o layout.Options) layout.Diagram {
	p := s.Bytes()
	sheet := draw.NewSheet(p, o)
	sheet.Add(4, layout.RoleKind, "magic", draw.Quote(p[:4], draw.InField))
	sheet.Add(1, layout.RoleKind, "encoding", encodingName(p))
	sheet.Add(3, layout.RoleUnused, "unused", "")
	count, valid := hll.CachedCount(p)
	if valid {
		sheet.Add(8, layout.RoleSize, "cached count", fmt.Sprint(count))
	} else {
		sheet.Add(8, layout.RoleSize, "cached count", "out of date: the top bit is set")
	}
	if hll.IsDense(p) {
		describeGroups(sheet, p)
	} else {
		describeRuns(sheet, p)
	}
	return layout.Diagram{Title: "hyperloglog: " + s.summary(), Fields: sheet.Finish()}
}

func describeGroups(sheet *draw.Sheet, p []byte) {
	sizes := slices.Repeat([]int{3}, hll.Registers/4)
	sheet.Run("group", draw.Entries, slices.Values(sizes), func(i int, group []byte) {
		var values [4]uint8
		for j := range values {
			values[j] = hll.Register(p, 4*i+j)
		}
		sheet.Enter(draw.Nth("group", i), layout.ID{Key: draw.Nth("group", i)})
		sheet.Add(len(group), layout.RoleData, "", fmt.Sprintf("%s = %d", registerNames(4*i, 4), values))
	})
}

func describeRuns(sheet *draw.Sheet, p []byte) {
	var runs []hll.Run
	var sizes []int
	_ = hll.EachRun(p, func(r hll.Run) { runs, sizes = append(runs, r), append(sizes, r.Size) })
	sheet.Run("run", draw.Entries, slices.Values(sizes), func(i int, _ []byte) {
		r, opcode := runs[i], "ZERO"
		if r.Value(p) > 0 {
			opcode = "VAL"
		} else if r.Size == 2 {
			opcode = "XZERO"
		}
		sheet.Enter(draw.Nth("run", i), layout.ID{Key: draw.Nth("run from", r.First)})
		sheet.Add(r.Size, layout.RoleData, "", fmt.Sprintf("%s: %s = %d", opcode, registerNames(r.First, r.Len), r.Value(p)))
	})
}

func registerNames(first, n int) string {
	if n == 1 {
		return draw.Nth("register", first)
	}
	return fmt.Sprintf("registers %d to %d", first, first+n-1)
}
