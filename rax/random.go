package rax

import (
	"math/rand/v2"

	"github.com/redisds/redisds/internal/container"
)

// Random returns some key and its value, or false if the tree is empty, in
// O(len(key)). The key is a new slice. Random draws from r, or from the global
// source if r is nil.
//
// It walks down from the root and makes a random choice at each node. Every key
// can be chosen, but a key in a dense part of the tree is chosen less often.
func (t *Tree[V]) Random(r *rand.Rand) (key []byte, v V, ok bool) {
	if t.Len() == 0 {
		return nil, v, false
	}
	key, s := t.nodes.random(r)
	v, ok = t.value(key, s)
	return key, v, ok
}

func (t *nodes) random(r *rand.Rand) (key []byte, _ slot) {
	for at := t.root.get(); ; {
		n, s := t.node(at), t.slot(at)
		choices := n.header().degree()
		if s != noSlot {
			choices++ // the last choice is to stop here
		}
		i := container.Rand(r).IntN(choices)
		if i == n.header().degree() {
			return key, s
		}
		key, at = append(key, n.edge(i)...), n.link(i).get()
	}
}
