package rax

import (
	"github.com/redisds/redisds/internal/mem/chunked"
	"github.com/redisds/redisds/internal/mem/footprint"
)

// A slot is the number of a value. Nodes hold slots in place of values, which
// keeps them free of pointers whatever V is.
type slot = chunked.Handle

// noSlot is the slot of a node that is not a key.
const noSlot = chunked.None

// A pool stores values by slot. Neither it nor its stack has methods, so that a package
// that can reach a stream's trees has nothing of them to compile.
type pool[V any] struct {
	values bareStack[V]
	vacant []slot // the slots of deleted keys, for new keys to take
}

type bareStack[V any] chunked.Stack[V]

func values[V any](p *pool[V]) *chunked.Stack[V] { return (*chunked.Stack[V])(&p.values) }

func countValues[V any](p *pool[V]) int { return values(p).Len() - len(p.vacant) }

// addValue stores v and returns its slot.
func addValue[V any](p *pool[V], v V) slot {
	last := len(p.vacant) - 1
	if last >= 0 {
		s := p.vacant[last]
		p.vacant, *values(p).At(s) = p.vacant[:last], v
		return s
	}
	return values(p).Push(v)
}

// takeValue returns the value in s and clears it, so that the collector can free
// whatever it points to.
func takeValue[V any](p *pool[V], s slot) (v V) {
	at := values(p).At(s)
	v, *at = *at, v
	return v
}

// dropValue clears s and makes it vacant.
func dropValue[V any](p *pool[V], s slot) {
	takeValue(p, s)
	p.vacant = append(p.vacant, s)
}

// wasteful reports whether over a third of the slots are vacant.
func wasteful[V any](p *pool[V]) bool {
	const fewSlots = 8 // not worth a copy
	return len(p.vacant) > values(p).Len()/3+fewSlots
}

func poolBytes[V any](p *pool[V]) int { return values(p).MemoryUsage() + footprint.Slice(p.vacant) }
