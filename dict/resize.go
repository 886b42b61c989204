package dict

import (
	"math/bits"
	"time"
)

// A Policy says when a [Dict] may change size.
//
// Redis forks a child process to save its data. The two processes share each page
// of memory until one of them writes to it, and a rehash writes to many pages. So
// the parent avoids resizing while a child is running, and the child forbids it.
type Policy uint8

// The policies. A new dict has ResizeEnable.
const (
	ResizeEnable Policy = iota // grow when full, shrink under a tenth full
	ResizeAvoid                // grow at six entries a bucket; never shrink
	ResizeForbid               // neither grow nor shrink, and take no rehash step
)

const (
	minSize     = 4
	maxSize     = 1 << 30
	minFill     = 10  // a table shrinks when under one part in minFill is used
	forceRatio  = 5   // the ratio, of entries to buckets or between the tables, that overrides ResizeAvoid
	emptyVisits = 10  // the empty buckets that one rehash step may pass
	timedSteps  = 100 // the steps that RehashFor takes between two looks at the clock
)

// SetPolicy sets when the dict may change size from now on, in O(1).
func (d *Dict[K, V]) SetPolicy(p Policy) { d.policy = p }

// Grow makes room for n more entries. If the table has too few buckets for them,
// Grow starts a rehash, whatever the policy. It does nothing during a rehash, and
// panics if n is negative.
func (d *Dict[K, V]) Grow(n int) {
	if n < 0 {
		panic("dict: Grow by a negative count")
	}
	want := d.Len() + min(n, maxSize)
	if !d.Rehashing() && want > int(d.tables[0].size) {
		d.resize(want)
	}
}

// Shrink starts a rehash to the smallest table that has a bucket for each entry,
// if that is smaller than the present table. It does nothing during a rehash, or
// unless the policy is [ResizeEnable]. Delete shrinks the table by itself, but
// only when it is under a tenth full.
func (d *Dict[K, V]) Shrink() {
	if d.policy == ResizeEnable && !d.Rehashing() && d.Len() < int(d.tables[0].size) {
		d.resize(d.Len())
	}
}

// Rehashing reports whether a rehash is in progress, in O(1).
func (d *Dict[K, V]) Rehashing() bool { return d.tables[1].size > 0 }

// Rehash takes up to the given number of steps, each of which moves one chain,
// and reports whether another call could do more. It does nothing while the
// policy has paused the rehash.
//
// Set, Delete and GetAndRehash each take one step. Only a dict that is no longer
// written needs Rehash, to free its old table.
func (d *Dict[K, V]) Rehash(steps int) (more bool) {
	if !d.mayRehash() {
		return false
	}
	from := &d.tables[0]
	d.version++
	for empty := emptyVisits * int64(min(steps, maxSize)); steps > 0 && empty > 0 && from.used > 0; d.rehashIndex++ {
		if d.moveChain(d.rehashIndex) {
			steps--
		} else {
			empty--
		}
	}
	if from.used == 0 {
		d.finishRehash()
	}
	return d.Rehashing()
}

// moveChain empties a bucket of the old table into the new one, and reports whether
// there was anything to move. Only links change: the entries stay where they are.
func (d *Dict[K, V]) moveChain(bucket uint32) bool {
	from, to := &d.tables[0], &d.tables[1]
	head := from.head(bucket)
	moved := 0
	for at := head; at != none; moved++ {
		e := d.entries.At(at)
		next := e.next.get()
		e.next.set(to.push(e.hash.get(), at))
		at = next
	}
	if head != none {
		from.setHead(bucket, none)
		from.used -= moved
	}
	if (bucket+1)%pageBuckets == 0 {
		from.dropPage(bucket)
	}
	return head != none
}

// RehashFor calls [Dict.Rehash], a hundred steps at a time, until nothing is left
// to do or limit has passed. It reports whether another call could do more.
// Redis's timer does this for the keyspace, with a limit of one millisecond.
func (d *Dict[K, V]) RehashFor(limit time.Duration) (more bool) {
	for start := time.Now(); d.Rehash(timedSteps); {
		if time.Since(start) >= limit {
			return true
		}
	}
	return false
}

func (d *Dict[K, V]) mayRehash() bool {
	if !d.Rehashing() {
		return false
	}
	a, b := d.tables[0].size, d.tables[1].size
	return d.policy == ResizeEnable || d.policy == ResizeAvoid && max(a, b)/min(a, b) >= forceRatio
}

func (d *Dict[K, V]) finishRehash() {
	d.tables, d.rehashIndex = [2]table{d.tables[1]}, 0
}

// rehashIfOverloaded speeds up the rehash if the new table has over two entries
// for each bucket, because that table cannot grow until the rehash ends. This happens
// if the dict is filled while it shrinks. The insert then takes as many extra steps as
// a chain is long, which costs about as much as its search did.
func (d *Dict[K, V]) rehashIfOverloaded() {
	t := &d.tables[1]
	if t.used/2 > int(t.size) {
		d.Rehash(t.used / int(t.size))
	}
}

func (d *Dict[K, V]) growIfFull() {
	used, size := d.tables[0].used, int(d.tables[0].size)
	if used < size || d.Rehashing() {
		return
	}
	if size == 0 || d.policy == ResizeEnable || d.policy == ResizeAvoid && used/size > forceRatio {
		d.resize(used + 1)
	}
}

func (d *Dict[K, V]) shrinkIfSparse() {
	if d.tables[0].used == 0 && d.mayRehash() {
		d.finishRehash() // there may be no later operation to do it
	}
	used, size := d.tables[0].used, int(d.tables[0].size)
	if d.policy == ResizeEnable && !d.Rehashing() && used <= size/minFill {
		d.resize(used)
	}
}

// resize starts a rehash to the smallest table with n buckets or more.
func (d *Dict[K, V]) resize(n int) {
	size := uint32(1) << bits.Len(uint(min(max(n, minSize), maxSize)-1))
	if size == d.tables[0].size {
		return
	}
	d.tables[1] = newTable(size)
	if d.tables[0].size == 0 || d.tables[0].used == 0 {
		d.finishRehash()
	}
}
