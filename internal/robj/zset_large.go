package robj

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/skiplist"
)

// A LargeZSet is two indexes on the same members. A table finds a member's record,
// whose value is the score, and a skiplist or a B+ tree keeps the records in order.
type LargeZSet struct {
	table
	order   order
	options ZSetOptions
}

// ZSetOptions choose the structures of a [LargeZSet].
type ZSetOptions struct {
	hashtable bool // instead of a dict
	btree     bool // instead of a skiplist
	rand      *rand.Rand
}

// ZSetOptions returns the options for the ZSetBTree and Rand of an object.Config.
func (r *Rules) ZSetOptions(btree bool, heights *rand.Rand) ZSetOptions {
	return ZSetOptions{r.Hashtables, btree, heights}
}

// NewLargeZSet returns a large sorted set with the contents of from.
func NewLargeZSet(from ZSet, o ZSetOptions) ZSet {
	z := &LargeZSet{options: o}
	z.init(o.hashtable, from.Len())
	z.order = newOrder(o, z.compareMembers)
	// Insert from the highest down, because a skiplist finds the place for a new first
	// element at once.
	from.Walk(Whole(from), true, func(member string, score float64) bool {
		z.Insert(member, score)
		return true
	})
	return z
}

func (z *LargeZSet) compareMembers(a, b arena.Ref) int {
	if a == b {
		return 0 // without fetching the text
	}
	return strings.Compare(z.records.Key(a), z.records.Key(b))
}

func encodeScore(score float64) (p [8]byte) {
	binary.LittleEndian.PutUint64(p[:], math.Float64bits(score))
	return p
}

func decodeScore(value string) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64([]byte(value[:8])))
}

func (z *LargeZSet) scoreOf(ref arena.Ref) float64 { return decodeScore(z.value(ref)) }

// IsBTree reports whether z keeps its order in a B+ tree.
//
//go:noinline
func IsBTree(z ZSet) bool {
	large, ok := z.(*LargeZSet)
	return ok && large.options.btree
}

func (z *LargeZSet) MemoryUsage() int { return z.table.MemoryUsage() + z.order.memoryUsage() }

func (z *LargeZSet) Clone() ZSet { return NewLargeZSet(z, z.options) }

func (z *LargeZSet) Score(member string) (float64, bool) {
	if ref, ok := z.find(member); ok {
		return z.scoreOf(ref), true
	}
	return 0, false
}

func (z *LargeZSet) Rank(member string) (int, bool) {
	if ref, ok := z.find(member); ok {
		return z.order.rank(z.scoreOf(ref), ref)
	}
	return 0, false
}

func (z *LargeZSet) Insert(member string, score float64) {
	var p place
	z.seek(&p, member)
	z.insertAt(&p, member, score)
}

func (z *LargeZSet) insertAt(p *place, member string, score float64) {
	value := encodeScore(score)
	z.order.insert(score, z.store(p, member, string(value[:])))
	z.compact(z.relink)
}

func (z *LargeZSet) Update(member string, score float64) {
	var p place
	z.seek(&p, member)
	old, value := z.scoreOf(p.ref), encodeScore(score)
	if z.records.Overwrite(p.ref, value[:]) {
		z.order.update(old, p.ref, score)
		return
	}
	z.order.delete(old, p.ref)
	z.insertAt(&p, member, score)
}

func (z *LargeZSet) Delete(member string) bool {
	ref, found := z.remove(member)
	if found {
		z.order.delete(z.scoreOf(ref), ref)
		z.compact(z.relink)
	}
	return found
}

func (z *LargeZSet) DeleteRange(r skiplist.Range) {
	z.order.walk(r, false, func(_ float64, ref arena.Ref) bool {
		z.remove(z.records.Key(ref))
		return true
	})
	z.order.deleteRange(r) // freed records can be read until they are compacted
	z.compact(z.relink)
}

// relink updates z.order after a record has moved. The old record has the same
// text, so it compares equal.
func (z *LargeZSet) relink(_, to arena.Ref) { z.order.replace(z.scoreOf(to), to) }

func (z *LargeZSet) SearchScore(f func(float64) bool) int {
	return z.order.search(func(score float64, _ arena.Ref) bool { return f(score) })
}

func (z *LargeZSet) SearchMember(member string, after bool) int {
	return z.order.search(func(_ float64, ref arena.Ref) bool {
		return reached(strings.Compare(z.records.Key(ref), member), after)
	})
}

func (z *LargeZSet) Walk(r skiplist.Range, backward bool, yield func(string, float64) bool) {
	z.order.walk(r, backward, func(score float64, ref arena.Ref) bool { return yield(z.records.Key(ref), score) })
}

func (z *LargeZSet) Scan(cursor uint64, visit func(string, float64)) uint64 {
	return z.scan(cursor, func(member, value string) { visit(member, decodeScore(value)) })
}
