package stream

import (
	"iter"

	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/rax"
)

// A bareTree is a rax.Tree without its methods. Go compiles the methods of a generic type
// in every package that can reach the type through fields, and each user of a Stream
// would otherwise compile five trees.
type bareTree[V any] rax.Tree[V]

// tree gives t its methods back, at no cost.
func tree[V any](t *bareTree[V]) *rax.Tree[V] { return (*rax.Tree[V])(t) }

// treeBytes returns the heap bytes of a tree that is a field of a struct.
func treeBytes[V any](t *bareTree[V]) int { return tree(t).MemoryUsage() - footprint.Of(t) }

// byID yields the entries of a tree whose keys are IDs, from start on. It allocates
// nothing for each key. The loop may change the tree.
func byID[V any](t *bareTree[V], start ID) iter.Seq2[ID, V] {
	return func(yield func(ID, V) bool) {
		for c := tree(t).Seek(rax.GreaterOrEqual, start.key()); c.Valid() && yield(idOf(c.Key()), c.Value()); {
			c.Next()
		}
	}
}
