package stream

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/rax"
)

// check returns the first invariant that is broken, if any.
func (s *Stream) check() error {
	parts := s.BorrowParts()
	rebuilt, err := Assemble(parts, s.options)
	switch {
	case err != nil:
		return err
	case !reflect.DeepEqual(rebuilt.BorrowParts(), parts):
		return errors.New("a counter differs from the entries")
	case s.tail != nodeAt(tree(&s.nodes).Seek(rax.Last, nil)):
		return errors.New("the tail is not the last node")
	}
	held := 0
	for _, list := range tree(&s.nodes).All() {
		held += list.MemoryUsage()
	}
	for name, g := range tree(&s.groups).All() {
		if err := g.check(); err != nil {
			return fmt.Errorf("group %q: %w", name, err)
		}
		held += g.held
	}
	if held != s.held {
		return fmt.Errorf("%d bytes are held, but the count says %d", held, s.held)
	}
	return nil
}

func (g *Group) check() error {
	held := footprint.Of(g) + treeBytes(&g.pending) + treeBytes(&g.consumers) + g.queueBytes()
	if g.nobody != nil {
		held += g.nobody.memoryUsage()
	}
	if g.queue != nil && tree(g.queue).Len() != tree(&g.pending).Len() {
		return errors.New("the queue differs from the pending entries")
	}
	for _, c := range tree(&g.consumers).All() {
		held += c.memoryUsage()
		for key := range tree(&c.pending).All() {
			d, _ := tree(&g.pending).Get(key)
			if d.owner != c {
				return fmt.Errorf("%q lists %v, but does not own it", c.name, idOf(key))
			}
		}
	}
	if held != g.held {
		return fmt.Errorf("%d bytes are held, but the count says %d", held, g.held)
	}
	return nil
}
