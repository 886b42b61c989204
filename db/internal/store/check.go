package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/object"
)

// Check returns the first of the shard's invariants that is broken, in O(n). The shard
// must have settled.
func (s *Shard) Check() error {
	var sum totals
	var previous *table
	empty := 0
	for t := range s.tables {
		database, now := int(t.database.Load()), t.totals()
		if err := t.check(); err != nil {
			return fmt.Errorf("database %d: %w", database, err)
		}
		if s.table(database) != t || t.previous != previous || t.published.Load() != uint64(now.volatile)<<32|uint64(now.keys) {
			return fmt.Errorf("database %d is misfiled or miscounted", database)
		}
		sum = totals{sum.keys + now.keys, sum.volatile + now.volatile, sum.due + now.due, sum.bytes + now.bytes}
		if now.keys == 0 {
			empty++
		}
		previous = t
	}
	if sum != s.totals || empty > 1 {
		return fmt.Errorf("totals of %v are counted as %v, and %d tables are empty", sum, s.totals, empty)
	}
	return nil
}

func (t *table) check() error {
	var recount slab
	pages, objects, due, bytes := 0, 0, 0, int64(0)
	for _, c := range t.classes {
		counted := class{id: c.id, size: c.size}
		for at := range t.records(c, 0, c.len) {
			e := Entry{t, at}
			recount.count(&counted, 1)
			if err := t.checkEntry(e, c); err != nil {
				return fmt.Errorf("%.64q %w", e.Record().Name(), err)
			}
			if !e.Record().Form().Inline() {
				objects++
				bytes += int64(e.object().bytes)
			}
			if e.dueBefore(math.MaxInt64) {
				due++
			}
		}
		holes := 0
		for slot := c.hole; slot < c.len && t.record(c.ref(slot)).isHole() && holes <= int(c.len); holes++ {
			slot = binary.LittleEndian.Uint32(t.record(c.ref(slot))[nextAt:])
		}
		if counted.count != c.count || c.count+holes != int(c.len) || c.len > c.cap {
			return fmt.Errorf("the class of %d bytes is miscounted", c.size)
		}
		recount.idle += c.idle()
		pages += len(c.pages)
	}
	if recount.keys != t.keys || recount.inUse != t.inUse || recount.volatile != t.volatile || recount.live != t.live || recount.idle != t.idle || pages != len(t.pages) {
		return errors.New("the slab is miscounted")
	}
	if t.keys != indexOf(t).Len() || objects != t.objects.len() || bytes != t.objects.bytes || due != t.objects.dueCount {
		return errors.New("the index, the slab and the objects disagree")
	}
	return nil
}

func (t *table) checkEntry(e Entry, c *class) error {
	var v stored.Value
	e.Load(&v)
	r := e.Record()
	found := t.find(Key{Name: r.Name(), Hash: t.hash(r)})
	switch {
	case !found.Found() || found.At != e.At || !t.holds(e.At):
		return errors.New("is not found where it is")
	case t.classOf(e.At) != c || !c.suits(classFor(r.size(), r.Volatile())):
		return errors.New("is in the wrong class")
	case r.Volatile() && r.Deadline() > t.info[e.At.page()].latest:
		return errors.New("has a later deadline than its page")
	case t.snapshot == nil && !t.saved(e.At):
		return errors.New("counts as unsaved")
	case v.Form.Inline():
		return nil
	}
	o := e.object()
	mayBeEmpty := v.Type == object.TypeString || v.Type == object.TypeStream
	if o.record != e.At || o.bytes != objectBytes(&v, v.Due()) || o.due != v.Due() || !mayBeEmpty && v.Body.Len() == 0 {
		return errors.New("is an object that is misfiled, miscounted or empty")
	}
	return nil
}
