package object

import (
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/sds"
)

// A ZSet is a sorted set: distinct strings, each with a score, ordered by score and
// then by their bytes.
type ZSet struct {
	base
	core[robj.ZSet]
}

func (z *ZSet) slot() *robj.ZSet { return robj.BodyIn(&z.core) }

func (z *ZSet) removed(n, left int) int { return removed(&z.base, z.slot(), n, left) }

// A Member is a member of a [ZSet] and its score.
type Member struct {
	Name  string
	Score float64
}

// NewZSet returns an empty sorted set.
func NewZSet(cfg *Config) *ZSet {
	z := new(ZSet)
	z.init(cfg)
	return z
}

// zsetOf returns a sorted set of distinct members that are in order, in the encoding that suits them.
func zsetOf(cfg *Config, members []Member) *ZSet {
	z, longest, bytes := NewZSet(cfg), 0, 0
	for _, m := range members {
		longest, bytes = max(longest, len(m.Name)), bytes+len(m.Name)
	}
	if small := z.ownBody().(robj.PackedZSet); z.fits(small, len(members), longest, bytes) {
		const usualOverhead = 12 // of a member, including its score
		small.Entries.Grow(bytes + usualOverhead*len(members))
		for _, m := range members {
			small.Append(m.Name, m.Score)
		}
		small.Trim()
	} else {
		*z.slot() = robj.NewLargeZSet(small, len(members), z.options())
		for _, m := range slices.Backward(members) { // a skiplist finds the place of a new first member at once
			z.body().Insert(m.Name, m.Score)
		}
	}
	z.removed(0, len(members))
	return z
}

// sorted sorts members in place, and returns them.
func sorted(members []Member) []Member {
	slices.SortFunc(members, func(a, b Member) int {
		switch {
		case a.Score < b.Score:
			return -1
		case a.Score > b.Score:
			return 1
		}
		return strings.Compare(a.Name, b.Name)
	})
	return members
}

func (z *ZSet) options() robj.ZSetOptions {
	return z.rules().ZSetOptions(z.config().ZSetBTree, z.config().Rand, z.config().HashSeed)
}

// lentMembers returns members whose names are lent. It starts with room for n.
func lentMembers(n int, all iter.Seq2[sds.Value, float64]) []Member {
	members := make([]Member, 0, n)
	for name, score := range all {
		members = append(members, Member{robj.Lend(name), score})
	}
	return members
}

func collectMembers(all iter.Seq2[string, float64]) (members []Member) {
	for name, score := range all {
		members = append(members, Member{name, score})
	}
	return members
}

// Type returns [TypeZSet].
func (z *ZSet) Type() Type { return TypeZSet }

// Encoding returns listpack (ziplist before 7.2), skiplist, or btree if
// [Config.ZSetBTree] was set when the sorted set became large.
func (z *ZSet) Encoding() Encoding {
	_, small := z.body().(robj.PackedZSet)
	switch {
	case small:
		return z.packedEncoding()
	case robj.IsBTree(z.body()):
		return EncodingBTree
	}
	return EncodingSkiplist
}

// body returns the body for reading.
func (z *ZSet) body() robj.ZSet {
	return robj.ZSetIn(&z.head, &z.core)
}

// ownBody returns the body for an edit.
func (z *ZSet) ownBody() robj.ZSet {
	if *z.slot() == nil {
		*z.slot() = robj.PackedZSet{Blob: robj.NewBlob(z.rules())}
	}
	return *z.slot()
}

// makeRoom converts a compact set if count is over the limit or member is too
// long.
func (z *ZSet) makeRoom(count int, member string) {
	if small, ok := z.body().(robj.PackedZSet); ok && !z.fits(small, count, len(member), len(member)) {
		*z.slot() = robj.NewLargeZSet(small, small.Len(), z.options())
	}
}

// fits reports whether a compact set can have count members, and take new ones of these sizes.
func (z *ZSet) fits(small robj.PackedZSet, count, longest, bytes int) bool {
	return count <= z.config().ZSetMaxEntries && longest <= z.config().ZSetMaxValue && small.HasRoom(bytes)
}

// MemoryUsage estimates the sorted set's heap bytes, in O(1).
func (z *ZSet) MemoryUsage() int { return ownBytes(z.slot()) + z.body().MemoryUsage() }

// Clone returns an independent copy with the same encoding, in O(n): COPY.
func (z *ZSet) Clone() *ZSet {
	clone := new(ZSet)
	clone.initClone(&z.base)
	*clone.slot() = z.body().Clone()
	return clone
}

// Len returns the number of members, in O(1): ZCARD.
func (z *ZSet) Len() int { return z.body().Len() }

// Score returns a member's score, if the member exists, in O(1): ZSCORE.
func (z *ZSet) Score(member string) (float64, bool) { return z.body().Score(member) }

// Rank returns how many members come before member, if it exists, in O(log n):
// ZRANK. ZREVRANK is Len - 1 - rank.
func (z *ZSet) Rank(member string) (int, bool) {
	if rank, ok := z.body().Rank(member); ok {
		return rank, true
	}
	return 0, false
}

// A Condition limits what a write to a [ZSet] may do, or which deadlines
// [Hash.ExpireMany] may set. Combine conditions with |. It is an error,
// [ErrConditions], to combine IfAbsent with any other, to combine IfGreater with
// IfLess, or to set a bit that is not listed here.
type Condition uint8

// The conditions of ZADD.
const (
	Always    Condition = 0
	IfAbsent  Condition = 1 << (iota - 1) // NX: only add
	IfPresent                             // XX: only update
	IfGreater                             // GT: add, or raise a score
	IfLess                                // LT: add, or lower a score
)

func (c Condition) check() error {
	if c >= IfLess<<1 || c&IfAbsent != 0 && c != IfAbsent || c&IfGreater != 0 && c&IfLess != 0 {
		return ErrConditions
	}
	return nil
}

func (c Condition) allows(present bool, old, score float64) bool {
	if !present {
		return c&IfPresent == 0
	}
	return c&IfAbsent == 0 && (c&IfGreater == 0 || score > old) && (c&IfLess == 0 || score < old)
}

// Add gives member a score and reports whether it is new, in O(log n): ZADD.
// The error is [ErrNaN].
func (z *ZSet) Add(member string, score float64) (added bool, err error) {
	n, _, err := z.AddMany(Always, Member{member, score})
	return n > 0, err
}

// AddMany adds or updates members as far as the condition allows, in O(log n) each:
// ZADD. It returns how many members are new, and how many others have a new score.
// The error is [ErrNaN] or [ErrConditions].
func (z *ZSet) AddMany(when Condition, members ...Member) (added, updated int, err error) {
	z.edit()
	if err := when.check(); err != nil {
		return 0, 0, err
	}
	if slices.ContainsFunc(members, func(m Member) bool { return math.IsNaN(m.Score) }) {
		return 0, 0, ErrNaN
	}
	z.convertEarly(when, members...)
	for _, m := range members {
		old, present := z.Score(m.Name)
		if !when.allows(present, old, m.Score) || present && old == m.Score {
			continue
		}
		z.put(m, present)
		if present {
			updated++
		} else {
			added++
		}
	}
	return added, updated, nil
}

// IncrBy adds delta to a member's score, or gives a new member that score, in O(log
// n): ZINCRBY, ZADD INCR. It returns the new score, or false if the condition did
// not allow it. The error is [ErrConditions], or [ErrNaN] if the new score would be
// NaN, as inf - inf is.
func (z *ZSet) IncrBy(when Condition, member string, delta float64) (score float64, ok bool, err error) {
	z.edit()
	if err := when.check(); err != nil {
		return 0, false, err
	}
	old, present := z.Score(member)
	score = delta
	if present && when != IfAbsent {
		score += old
	}
	if math.IsNaN(score) {
		return 0, false, ErrNaN
	}
	z.convertEarly(when, Member{Name: member})
	if !when.allows(present, old, score) {
		return 0, false, nil
	}
	if !present || score != old {
		z.put(Member{member, score}, present)
	}
	return score, true, nil
}

// convertEarly converts a compact set before a command adds members, as servers do
// from 7.2 on. They look at the command's members without knowing how many of them
// are new.
func (z *ZSet) convertEarly(when Condition, members ...Member) {
	if !z.rules().SizeHints || when&IfPresent != 0 && z.Len() == 0 {
		return
	}
	z.makeRoom(len(members), "")
	if z.rules().ZSetLengthHints {
		for _, m := range members {
			z.makeRoom(0, m.Name)
		}
	}
}

func (z *ZSet) put(m Member, present bool) {
	if present {
		z.ownBody().Update(m.Name, m.Score)
	} else {
		z.makeRoom(z.Len()+1, m.Name)
		z.ownBody().Insert(m.Name, m.Score)
	}
	z.changed()
}

// Remove removes the members and returns how many existed, in O(log n) each: ZREM.
func (z *ZSet) Remove(members ...string) int {
	z.edit()
	return z.removed(countTrue(members, z.ownBody().Delete), z.Len())
}

// PopMin removes and returns up to count members, lowest first, in O(log n)
// each: ZPOPMIN.
func (z *ZSet) PopMin(count int) []Member { return z.pop(ByRank(0, -1), count) }

// PopMax removes and returns up to count members, highest first, in O(log n) each:
// ZPOPMAX.
func (z *ZSet) PopMax(count int) []Member { return z.pop(ByRank(0, -1).Reverse(), count) }

func (z *ZSet) pop(r Range, count int) []Member {
	r = r.Limit(0, max(count, 0))
	popped := collectMembers(z.Range(r))
	z.RemoveRange(r)
	return popped
}

// Scan returns some members and the cursor for more: ZSCAN. See [ScanOptions].
func (z *ZSet) Scan(cursor uint64, o ScanOptions) (members []Member, next uint64) {
	found, next := z.BorrowScan(nil, cursor, o)
	return copies(found, memberOf), next
}

// BorrowScan is like [ZSet.Scan], but appends the members to dst without copying them.
func (z *ZSet) BorrowScan(dst []Element, cursor uint64, o ScanOptions) (_ []Element, next uint64) {
	return scan(dst, z.body(), cursor, o)
}

// Random returns a random member, or false if the sorted set is empty, in O(1):
// ZRANDMEMBER.
func (z *ZSet) Random() (m Member, ok bool) {
	if z.Len() == 0 {
		return m, false
	}
	withOne(z.body(), z.rand(), func(e *Element) { m = memberOf(e) })
	return m, true
}

// Sample returns count distinct random members, or all if there are fewer, in
// O(count): ZRANDMEMBER with a positive count.
func (z *ZSet) Sample(count int) []Member {
	return copies(z.BorrowSample(nil, max(count, 0)), memberOf)
}

// BorrowSample is like [ZSet.Sample], but appends the members to dst without copying them. If
// count is negative, it appends -count members, which may repeat.
func (z *ZSet) BorrowSample(dst []Element, count int) []Element {
	return sample(dst, z.body(), z.rand(), count)
}
