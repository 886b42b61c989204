package dict

import "github.com/redisds/redisds/internal/mem/chunked"

// An entry is a key and its value, as one element of a chain.
type entry[K, V any] struct {
	value V // first, because Go pads a struct that ends in an empty field
	key   K
	hash  word[uint32]
	next  word[link]
}

// A link identifies an entry, in place of a pointer.
type link = chunked.Handle

const none = chunked.None

// A word holds 32 bits but needs only 2-byte alignment. An entry then needs no
// padding when its key is 6 bytes long, as the keys in package object are.
type word[T ~uint32] struct{ low, high uint16 }

func (w *word[T]) get() T  { return T(w.low) | T(w.high)<<16 }
func (w *word[T]) set(x T) { w.low, w.high = uint16(x), uint16(x>>16) }

// unlink takes an entry out of its chain, and leaves it in d.entries.
func (d *Dict[K, V]) unlink(at link) {
	e := d.entries.At(at)
	t := d.redirect(e.hash.get(), at, e.next.get())
	t.used--
}

// fillGap frees the place of an unlinked entry, by moving the last entry into it.
func (d *Dict[K, V]) fillGap(at link) {
	last := d.entries.Top()
	if last != at {
		e := d.entries.At(at)
		*e = *d.entries.At(last)
		d.redirect(e.hash.get(), last, at)
	}
	d.entries.Pop()
}

// redirect makes the link that leads to the entry at from lead to another, and returns
// the table that holds that link. hash is the hash of the entry at from.
func (d *Dict[K, V]) redirect(hash uint32, from, to link) *table {
	for i := 0; ; i++ {
		t := &d.tables[i]
		at := t.head(hash)
		if at == from {
			t.setHead(hash, to)
			return t
		}
		for at != none {
			e := d.entries.At(at)
			at = e.next.get()
			if at == from {
				e.next.set(to)
				return t
			}
		}
	}
}

// chain yields the entries of a bucket. The dict must not change meanwhile.
func (d *Dict[K, V]) chain(t *table, bucket uint32, yield func(*entry[K, V]) bool) bool {
	for at := t.head(bucket); at != none; {
		e := d.entries.At(at)
		at = e.next.get()
		if !yield(e) {
			return false
		}
	}
	return true
}

func (d *Dict[K, V]) chainLen(t *table, bucket uint32) (n int) {
	d.chain(t, bucket, func(*entry[K, V]) bool { n++; return true })
	return n
}
