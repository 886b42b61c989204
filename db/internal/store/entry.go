package store

import (
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/mem/prefetch"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/internal/robj"
)

// An Entry is the place of a key that was found. The zero Entry stands for a missing key.
// It is valid until the key is written or the shard settles. For its methods, a read lock
// is enough.
type Entry struct {
	table *table
	At    Ref
}

// Found reports whether the key exists.
func (e Entry) Found() bool { return e.table != nil }

// Record returns the record of a key that exists. It is valid until the next Put.
func (e Entry) Record() Record { return e.table.record(e.At) }

// Deleted reports whether the key has been deleted since it was found. The answer is right
// only until the next Put of a new key.
func (e Entry) Deleted() bool { return e.Record().isHole() }

// Prefetch starts loading what a delete will read: the end of the key's name.
func (e Entry) Prefetch() {
	r := e.Record()
	_, value, _ := r.bounds()
	prefetch.One(prefetch.Of(&r[0]) + prefetch.Address(value))
}

// PrefetchValues starts loading the values of some entries, whose records should be loading
// already. It overwrites the slice.
func PrefetchValues(entries []Entry) {
	outside := entries[:0]
	for _, e := range entries {
		if r := e.Record(); !r.Form().Inline() {
			prefetch.One(prefetch.Of(e.object()))
			outside = append(outside, e)
		} else if p := r.value(); len(p) > 64 {
			prefetch.Bytes(p)
		}
	}
	for _, e := range outside {
		stored.PrefetchBody(e.object().body)
	}
}

// Database returns the number of the key's database.
func (e Entry) Database() int { return int(e.table.database.Load()) }

// Deadline returns the key's deadline in Unix milliseconds. It is [NoDeadline] if the key has
// none, or is missing.
func (e Entry) Deadline() int64 {
	if !e.Found() {
		return NoDeadline
	}
	return e.Record().Deadline()
}

func (e Entry) object() *heapValue { return e.table.objects.at(objectID(e.Record())) }

// Load sets v to the key's value. Its text is lent, until the key is
// written or the shard settles.
func (e Entry) Load(v *stored.Value) {
	r := e.Record()
	v.Type, v.Form = r.Type(), r.Form()
	if v.Form.Inline() {
		v.Profile, v.Text, v.Block, v.Body = 0, view.String(r.value()), nil, nil
	} else {
		o := e.object()
		v.Profile, v.Text, v.Block, v.Body = o.profile, o.text, o.block, o.body
	}
}

// Text returns the value of a string. If lent is set, the text is valid only until the key
// is written or the shard settles. A caller that borrows accepts that for a long text too,
// whose memory can then be reused.
func (e Entry) Text(borrows bool) (text string, lent bool) {
	if r := e.Record(); r.Form().Inline() {
		p := r.value()
		if len(p) > 64 { // the rest loads while the caller allocates its copy
			prefetch.Bytes(p)
		}
		return view.String(p), true
	}
	var v stored.Value
	e.Load(&v)
	if borrows || v.Form != stored.FormText {
		return v.String(), true
	}
	v.Block.Keep()
	return v.Text, false
}

// HasExpiredFields reports whether the key holds a hash with a field whose deadline is
// before now.
func (e Entry) HasExpiredFields(now int64) bool {
	return e.table.objects.dueCount > 0 && e.dueBefore(now)
}

func (e Entry) dueBefore(now int64) bool {
	return e.Record().Form() == stored.FormBody && robj.Expired(e.object().due, now)
}

// Size returns what the key adds to [Shard.MemoryUsage].
func (e Entry) Size() int64 {
	size := slotBytes(e.table.classOf(e.At).size, 1)
	if !e.Record().Form().Inline() {
		size += int64(e.object().bytes)
	}
	return size
}
