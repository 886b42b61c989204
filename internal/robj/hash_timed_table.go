package robj

import (
	"github.com/redisds/redisds/internal/mem/arena"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/internal/mem/view"
	"github.com/redisds/redisds/sds"
)

// A TimedTableHash is a [TableHash] with an index of deadlines beside it. The
// fields are stored as before, so only a field that has a deadline costs more, and
// a hash gets its first deadline in O(1).
type TimedTableHash struct {
	*TableHash
	deadlines deadlineIndex
}

// timed returns a TimedTableHash that uses h's storage.
func (h *TableHash) timed() *TimedTableHash {
	timed := &TimedTableHash{TableHash: h}
	timed.deadlines.init()
	return timed
}

// copyDeadlines gives each field the deadline that it has in from.
func (h *TimedTableHash) copyDeadlines(from TimedHash) *TimedTableHash {
	from.AllTimed(func(field, _ sds.Value, deadline int64) bool {
		if deadline != 0 {
			h.SetDeadline(Lend(field), deadline)
		}
		return true
	})
	return h
}

// toTable returns a TimedTableHash with the contents and deadlines of h.
func (h *TimedPackedHash) toTable(o TableOptions) Hash {
	return newTableHash(h, 0, o).timed().copyDeadlines(h)
}

func (h *TimedTableHash) MemoryUsage() int {
	return footprint.Of(&h.TableHash) + h.TableHash.MemoryUsage() + h.deadlines.memoryUsage()
}

func (h *TimedTableHash) Clone() Hash { return h.clone().timed().copyDeadlines(h) }

func (h *TimedTableHash) Set(field, value string) bool {
	return h.set(view.Bytes(field), view.Bytes(value), h.deadlines.rename)
}

func (h *TimedTableHash) Delete(field string) bool {
	ref, found := h.remove(view.Bytes(field))
	if found {
		h.deadlines.set(ref, 0)
		h.compact(h.deadlines.rename)
	}
	return found
}

func (h *TimedTableHash) Deadline(field string) (int64, bool) {
	if ref, ok := h.find(view.Bytes(field)); ok {
		return h.deadlines.get(ref), true
	}
	return 0, false
}

func (h *TimedTableHash) SetDeadline(field string, deadline int64) {
	ref, _ := h.find(view.Bytes(field))
	h.deadlines.set(ref, deadline)
}

func (h *TimedTableHash) Earliest() int64 { return h.deadlines.first }

func (h *TimedTableHash) CountExpired(now int64) int { return h.deadlines.countExpired(0, now) }

func (h *TimedTableHash) AllExpired(now int64) bool {
	return h.deadlines.heap.Len() == h.Len() && h.deadlines.latest < now
}

func (h *TimedTableHash) DeleteEarliest() {
	h.Delete(view.String(h.records.Key(h.deadlines.earliest())))
}

func (h *TimedTableHash) AllTimed(yield func(field, value sds.Value, deadline int64) bool) {
	h.all(func(ref arena.Ref) bool {
		field, value := h.records.Record(ref)
		return yield(sds.BytesValue(field), sds.BytesValue(value), h.deadlines.get(ref))
	})
}
