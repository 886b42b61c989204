package skiplist

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
)

// check returns the first broken invariant.
func (l *List[S, M]) check() error {
	if done := l.sweep.done; done < 0 || done > l.len || done > 0 && !l.nodes.sweeping {
		return fmt.Errorf("the sweep is at %d of %d, and sweeping is %t", done, l.len, l.nodes.sweeping)
	}
	if err := l.nodes.check(l.len); err != nil {
		return err
	}
	// latest holds, for each level, the last node so far that reaches it.
	var latest path
	tallest := 1
	for passed := uint32(1); ; passed++ {
		prev := latest[0].node
		n := l.nodes.record(prev).next
		if l.nodes.record(n).prev != prev {
			return fmt.Errorf("wrong backward link at rank %d", passed-1)
		}
		if n == head {
			break
		}
		if int(passed) > l.len {
			return errors.New("more nodes than Len")
		}
		score, member := l.nodes.element(n)
		if s, m := l.nodes.element(prev); prev != head && l.compare(s, m, score, member) >= 0 {
			return fmt.Errorf("rank %d is out of order", passed-1)
		}
		height := l.nodes.height(n)
		tallest = max(tallest, height)
		if height > l.Height() {
			return fmt.Errorf("rank %d is taller than the head", passed-1)
		}
		for level := range height {
			if err := l.checkLink(latest[level], level, position{n, passed}); err != nil {
				return err
			}
			latest[level] = position{n, passed}
		}
	}
	if int(latest[0].passed) != l.len || tallest != l.Height() {
		return fmt.Errorf("%d nodes up to height %d, but Len %d and Height %d", latest[0].passed, tallest, l.len, l.Height())
	}
	for level := range tallest {
		if err := l.checkLink(latest[level], level, position{head, uint32(l.len)}); err != nil {
			return err
		}
	}
	return nil
}

func (l *List[S, M]) compare(s1 S, m1 M, s2 S, m2 M) int {
	if c := l.compareScores(s1, s2); c != 0 {
		return c
	}
	return l.compareMembers(m1, m2)
}

func (l *List[S, M]) checkLink(from position, level int, to position) error {
	got := l.nodes.link(from.node, level)
	if got.next != to.node || level > 0 && got.span != to.passed-from.passed {
		return fmt.Errorf("level %d: the link from %v to %v is %v", level+1, from, to, got)
	}
	return nil
}

func (s *store[S, M]) check(want int) error {
	used := make([]int, len(s.chunks))
	for n, i := s.record(head).next, 0; n != head && i <= want; n, i = s.record(n).next, i+1 {
		used[n/chunkNodes]++
	}
	slots, bytes := 0, 0
	for number := 1; number < len(s.chunks); number++ {
		c := &s.chunks[number]
		slots, bytes = slots+len(c.records), bytes+c.memoryUsage()
		switch {
		case c.live != used[number] || len(c.links) != len(c.records)*(c.height-1):
			return fmt.Errorf("chunk %d has %d nodes and counts %d", number, used[number], c.live)
		case (c.height == 0) != slices.Contains(s.vacant, uint32(number)):
			return fmt.Errorf("chunk %d is lost, or vacant and in use", number)
		// Anything left in a hole would keep what it points to from being garbage
		// collected.
		case countSet(c.records[:cap(c.records)]) > c.live:
			return fmt.Errorf("chunk %d has stale nodes", number)
		}
	}
	for i, p := range s.pools {
		for _, number := range []uint32{p.fresh, p.swept, p.spare, uint32(p.holes / chunkNodes)} {
			if number != 0 && s.chunks[number].height != i+1 {
				return fmt.Errorf("chunk %d is in the pool of height %d", number, i+1)
			}
		}
	}
	if slots != s.slots || bytes != s.bytes {
		return fmt.Errorf("%d slots in %d bytes, counted as %d in %d", slots, bytes, s.slots, s.bytes)
	}
	return nil
}

// countSet returns the number of records whose element is not zero.
func countSet[S, M any](records []record[S, M]) (n int) {
	for _, r := range records {
		if !reflect.ValueOf(&r.score).Elem().IsZero() || !reflect.ValueOf(&r.member).Elem().IsZero() {
			n++
		}
	}
	return n
}
