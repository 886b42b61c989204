package robj

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/rand/v2"

	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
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
	table TableOptions
	btree bool // instead of a skiplist
	rand  *rand.Rand
}

// ZSetOptions returns the options for the ZSetBTree, Rand and HashSeed of an object.Config.
func (r *Rules) ZSetOptions(btree bool, heights *rand.Rand, hashSeed uint64) ZSetOptions {
	return ZSetOptions{r.TableOptions(hashSeed), btree, heights}
}

// NewLargeZSet returns a large sorted set with the contents of from, and room for n members.
func NewLargeZSet(from ZSet, n int, o ZSetOptions) ZSet {
	z := &LargeZSet{options: o}
	z.init(o.table, n)
	z.order = newOrder(o, z.compareMembers)
	// Insert from the highest down, because a skiplist finds the place for a new first
	// element at once.
	from.Walk(Whole(from), true, func(member sds.Value, score float64) bool {
		z.Insert(Lend(member), score)
		return true
	})
	return z
}

func (z *LargeZSet) compareMembers(a, b arena.Ref) int {
	if a == b {
		return 0 // without fetching the text
	}
	return bytes.Compare(z.records.Key(a), z.records.Key(b))
}

func putScore(value []byte, score float64) {
	binary.LittleEndian.PutUint64(value, math.Float64bits(score))
}

func decodeScore(value []byte) float64 {
	return math.Float64frombits(binary.LittleEndian.Uint64(value))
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

func (z *LargeZSet) Clone() ZSet { return NewLargeZSet(z, z.Len(), z.options) }

func (z *LargeZSet) Score(member string) (float64, bool) {
	if ref, ok := z.find(view.Bytes(member)); ok {
		return z.scoreOf(ref), true
	}
	return 0, false
}

func (z *LargeZSet) Rank(member string) (int, bool) {
	if ref, ok := z.find(view.Bytes(member)); ok {
		return z.order.rank(z.scoreOf(ref), ref)
	}
	return 0, false
}

func (z *LargeZSet) Insert(member string, score float64) {
	var p place
	var value [8]byte
	z.seek(&p, view.Bytes(member))
	putScore(value[:], score)
	z.order.insert(score, z.store(&p, view.Bytes(member), value[:]))
	z.compact(z.relink)
}

func (z *LargeZSet) Update(member string, score float64) {
	ref, _ := z.find(view.Bytes(member))
	z.order.update(z.scoreOf(ref), ref, score)
	putScore(z.value(ref), score)
}

func (z *LargeZSet) Delete(member string) bool {
	ref, found := z.remove(view.Bytes(member))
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

func (z *LargeZSet) SearchScore(wanted float64, after bool) int {
	return z.order.search(func(score float64, _ arena.Ref) bool { return reachedScore(score, wanted, after) })
}

func (z *LargeZSet) SearchMember(member string, after bool) int {
	return z.order.search(func(_ float64, ref arena.Ref) bool {
		return reached(bytes.Compare(z.records.Key(ref), view.Bytes(member)), after)
	})
}

func (z *LargeZSet) Walk(r skiplist.Range, backward bool, yield func(sds.Value, float64) bool) {
	z.order.walk(r, backward, func(score float64, ref arena.Ref) bool { return yield(sds.BytesValue(z.records.Key(ref)), score) })
}

func (z *LargeZSet) Scan(dst []Element, cursor uint64) ([]Element, uint64) {
	all, next := z.table.Scan(dst, cursor)
	return withScores(all, len(dst), decodeValue), next
}

func (z *LargeZSet) Pick(dst []Element, r *rand.Rand, count int) []Element {
	return withScores(z.table.Pick(dst, r, count), len(dst), decodeValue)
}

// decodeValue reads the score in the value of one of the table's elements.
func decodeValue(v sds.Value) float64 {
	p, _ := v.Bytes()
	return decodeScore(p)
}
