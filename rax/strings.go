package rax

import (
	"iter"

	"github.com/redisds/redisds/internal/mem/view"
)

// GetString is like [Tree.Get], but takes a string.
func (t *Tree[V]) GetString(key string) (V, bool) { return t.Get(view.Bytes(key)) }

// SetString is like [Tree.Set], but takes a string.
func (t *Tree[V]) SetString(key string, v V) (added bool) { return t.Set(view.Bytes(key), v) }

// SetIfAbsentString is like [Tree.SetIfAbsent], but takes a string.
func (t *Tree[V]) SetIfAbsentString(key string, v V) (added bool) {
	return t.SetIfAbsent(view.Bytes(key), v)
}

// DeleteString is like [Tree.Delete], but takes a string.
func (t *Tree[V]) DeleteString(key string) bool { return t.Delete(view.Bytes(key)) }

// SeekString is like [Tree.Seek], but takes a string.
func (t *Tree[V]) SeekString(op Op, key string) *Cursor[V] { return t.Seek(op, view.Bytes(key)) }

// LongestPrefixString is like [Tree.LongestPrefix], but takes and returns a string.
func (t *Tree[V]) LongestPrefixString(key string) (prefix string, v V, ok bool) {
	found, v, ok := t.LongestPrefix(view.Bytes(key))
	return key[:len(found)], v, ok
}

// CountPrefixString is like [Tree.CountPrefix], but takes a string.
func (t *Tree[V]) CountPrefixString(prefix string) int { return t.CountPrefix(view.Bytes(prefix)) }

// DeletePrefixString is like [Tree.DeletePrefix], but takes a string.
func (t *Tree[V]) DeletePrefixString(prefix string) (deleted int) {
	return t.DeletePrefix(view.Bytes(prefix))
}

// WithPrefixString is like [Tree.WithPrefix], but takes and yields strings. The empty
// prefix yields every key.
func (t *Tree[V]) WithPrefixString(prefix string) iter.Seq2[string, V] {
	return Strings(t.BorrowWithPrefix(view.Bytes(prefix)))
}

// FromString is like [Tree.From], but takes and yields strings.
func (t *Tree[V]) FromString(key string) iter.Seq2[string, V] {
	return Strings(t.From(view.Bytes(key)))
}

// PrefixesString is like [Tree.Prefixes], but takes and yields strings.
func (t *Tree[V]) PrefixesString(key string) iter.Seq2[string, V] {
	return Strings(t.Prefixes(view.Bytes(key)))
}

// Strings wraps an iterator of a tree, such as [Tree.Backward], so that it yields each
// key as a string.
func Strings[V any](walk iter.Seq2[[]byte, V]) iter.Seq2[string, V] {
	return func(yield func(string, V) bool) {
		walk(func(key []byte, v V) bool { return yield(string(key), v) })
	}
}
