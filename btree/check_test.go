package btree

import (
	"fmt"
	"reflect"
)

// check returns an error that names the first broken invariant.
func (t *Tree[S, M]) check() error {
	c := checker[S, M]{t: t}
	count, err := c.subtree(t.root, t.height-1)
	switch {
	case err != nil:
		return err
	case count != t.len:
		return fmt.Errorf("len is %d, but there are %d elements", t.len, count)
	case c.leaves != t.leaves || c.inners != t.inners:
		return fmt.Errorf("%d leaves and %d inner nodes are recorded, but there are %d and %d", t.leaves, t.inners, c.leaves, c.inners)
	}
	return nil
}

type checker[S, M any] struct {
	t              *Tree[S, M]
	prev           *node[S, M] // the leaf that was visited last
	leaves, inners int
}

func (c *checker[S, M]) subtree(x *node[S, M], level int) (count int, err error) {
	switch {
	case x.isLeaf() != (level == 0):
		return 0, fmt.Errorf("the wrong kind of node is on level %d", level)
	case x.owner != c.t.owner && !x.owner.retired.Load():
		return 0, fmt.Errorf("a node on level %d belongs to another tree", level)
	case x != c.t.root && x.n < minEntries, level > 0 && x.n < 2:
		return 0, fmt.Errorf("a node on level %d has only %d entries", level, x.n)
	}
	for i := x.n; i < fanout; i++ {
		switch {
		case !reflect.ValueOf(&x.scores[i]).Elem().IsZero():
			return 0, fmt.Errorf("unused slot %d on level %d still has a score", i, level)
		case !reflect.ValueOf(&x.members[i]).Elem().IsZero():
			return 0, fmt.Errorf("unused slot %d on level %d still has a member", i, level)
		case level > 0 && x.children[i] != nil:
			return 0, fmt.Errorf("unused slot %d on level %d still has a child", i, level)
		}
	}
	if level == 0 {
		return x.n, c.leaf(x)
	}
	c.inners++
	for i, child := range x.children[:x.n] {
		if !child.owner.retired.Load() && child.owner != x.owner {
			return 0, fmt.Errorf("a node on level %d is owned, but its parent is not", level-1)
		}
		below, err := c.subtree(child, level-1)
		if err != nil {
			return 0, err
		}
		if below != int(x.counts[i]) {
			return 0, fmt.Errorf("a count on level %d is %d, want %d", level, x.counts[i], below)
		}
		// Compare the printed forms, because the anchor must be identical, not only
		// equal.
		if got, want := fmt.Sprint(x.entry(i)), fmt.Sprint(child.entry(child.n-1)); got != want {
			return 0, fmt.Errorf("an anchor on level %d is %s, want %s", level, got, want)
		}
		count += below
	}
	return count, nil
}

func (c *checker[S, M]) leaf(x *node[S, M]) error {
	ordered := c.prev == nil || c.less(c.prev, c.prev.n-1, x, 0)
	for i := 1; i < x.n; i++ {
		ordered = ordered && c.less(x, i-1, x, i)
	}
	if !ordered {
		return fmt.Errorf("leaf %d is out of order", c.leaves)
	}
	c.prev = x
	c.leaves++
	return nil
}

func (c *checker[S, M]) less(x *node[S, M], i int, y *node[S, M], j int) bool {
	return c.t.compare(x.scores[i], x.members[i], y.scores[j], y.members[j]) < 0
}

func (t *Tree[S, M]) compare(score S, member M, otherScore S, otherMember M) int {
	if c := t.compareScores(score, otherScore); c != 0 || t.compareMembers == nil {
		return c
	}
	return t.compareMembers(member, otherMember)
}
