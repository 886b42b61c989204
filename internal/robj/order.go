package robj

import (
	"github.com/redisds/redisds/btree"
	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/skiplist"
)

// An order keeps the records of a sorted set in a skiplist or in a B+ tree. Like
// an [index] it is a two-way switch, and exactly one of its fields is set.
type order struct {
	list *skiplist.List[float64, arena.Ref]
	tree *btree.Tree[float64, arena.Ref]
}

func newOrder(o ZSetOptions, compareMembers func(a, b arena.Ref) int) order {
	if o.btree {
		return order{tree: btree.NewMemberFunc[float64](compareMembers)}
	}
	list := skiplist.NewFunc(compareScores, compareMembers)
	list.SetRand(o.rand)
	return order{list: list}
}

// compareScores is faster than cmp.Compare, since no score is NaN.
func compareScores(a, b float64) int {
	switch {
	case a < b:
		return -1
	case a > b:
		return 1
	}
	return 0
}

func (o order) memoryUsage() int {
	if o.tree != nil {
		return o.tree.MemoryUsage()
	}
	return o.list.MemoryUsage()
}

func (o order) rank(score float64, ref arena.Ref) (int, bool) {
	if o.tree != nil {
		return o.tree.Rank(score, ref)
	}
	return o.list.Rank(score, ref)
}

func (o order) search(f func(float64, arena.Ref) bool) int {
	if o.tree != nil {
		return o.tree.Search(f)
	}
	return o.list.Search(f)
}

func (o order) insert(score float64, ref arena.Ref) {
	if o.tree != nil {
		o.tree.Insert(score, ref)
	} else {
		o.list.Insert(score, ref)
	}
}

func (o order) update(score float64, ref arena.Ref, newScore float64) {
	if o.tree != nil {
		o.tree.Update(score, ref, newScore)
	} else {
		o.list.Update(score, ref, newScore)
	}
}

func (o order) replace(score float64, ref arena.Ref) {
	if o.tree != nil {
		o.tree.Replace(score, ref)
	} else {
		o.list.Replace(score, ref)
	}
}

func (o order) delete(score float64, ref arena.Ref) {
	if o.tree != nil {
		o.tree.Delete(score, ref)
	} else {
		o.list.Delete(score, ref)
	}
}

func (o order) deleteRange(r skiplist.Range) {
	if o.tree != nil {
		o.tree.DeleteRange(r)
	} else {
		o.list.DeleteRange(r)
	}
}

func (o order) layout(options layout.Options, describe func(float64, arena.Ref) (score, member layout.Node)) layout.Diagram {
	if o.tree != nil {
		return o.tree.LayoutWith(options, describe)
	}
	return o.list.LayoutWith(options, describe)
}

func (o order) walk(r skiplist.Range, backward bool, yield func(float64, arena.Ref) bool) {
	switch {
	case o.tree != nil && backward:
		o.tree.RangeBackward(r)(yield)
	case o.tree != nil:
		o.tree.Range(r)(yield)
	case backward:
		o.list.RangeBackward(r)(yield)
	default:
		o.list.Range(r)(yield)
	}
}
