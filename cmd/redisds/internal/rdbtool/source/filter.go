package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/internal/algo/glob"
	"github.com/redisds/redisds/internal/algo/slot"
	"github.com/redisds/redisds/rdb"
)

// A Filter picks the keys that meet all of its conditions. If a condition is a
// list, the key must match at least one item. The zero Filter picks every key.
type Filter struct {
	Patterns  []string // as for KEYS
	Excludes  []string // patterns of keys to leave out
	Types     []string
	Databases []int
	Slots     []SlotRange

	// These are limits on the size of a key's record in the file. Both are
	// inclusive, and zero means no limit.
	MinSize, MaxSize int64

	Volatile   bool // only keys that have a deadline
	Persistent bool // only keys that have none
	// A key without a deadline counts as expiring later than any time.
	ExpiresAfter, ExpiresBefore time.Time
}

// A SlotRange is the cluster slots from First to Last, inclusive.
type SlotRange struct{ First, Last int }

var (
	OpaqueTypes = []string{"array", "path-hash", "bitmap", "gcra", "module"}
	TypeNames   = append([]string{"string", "list", "hash", "set", "zset", "stream"}, OpaqueTypes...)
)

// Validate returns an error for a filter that could never pick a key.
func (f *Filter) Validate() error {
	for _, name := range f.Types {
		if !slices.Contains(TypeNames, strings.ToLower(name)) {
			return fmt.Errorf("unknown type %q: there are %s", name, strings.Join(TypeNames, ", "))
		}
	}
	switch {
	case len(f.Databases) > 0 && slices.Min(f.Databases) < 0:
		return errors.New("a database number cannot be negative")
	case f.MaxSize > 0 && f.MinSize > f.MaxSize:
		return errors.New("--min-size is more than --max-size")
	case f.Persistent && (f.Volatile || !f.ExpiresBefore.IsZero()):
		return errors.New("--persistent cannot be used with --volatile or --expires-before")
	case !f.ExpiresBefore.IsZero() && !f.ExpiresAfter.Before(f.ExpiresBefore):
		return errors.New("--expires-after must be earlier than --expires-before")
	}
	return nil
}

// PicksAll reports whether the filter has no conditions.
func (f *Filter) PicksAll() bool {
	lists := len(f.Patterns) + len(f.Excludes) + len(f.Types) + len(f.Databases) + len(f.Slots)
	return lists == 0 && !f.bySize() && !f.Volatile && !f.Persistent && f.ExpiresAfter.IsZero() && f.ExpiresBefore.IsZero()
}

// match tests every condition but the size, which is known only once the value
// has been read. See [prefilter] for that.
func (f *Filter) match(rec *rdb.Record) bool {
	isType := func(name string) bool { return strings.EqualFold(name, rec.Type) }
	matches := func(pattern string) bool { return glob.Match(pattern, rec.Key) }
	return (len(f.Databases) == 0 || slices.Contains(f.Databases, rec.Database)) &&
		(len(f.Types) == 0 || slices.ContainsFunc(f.Types, isType)) &&
		(len(f.Patterns) == 0 || slices.ContainsFunc(f.Patterns, matches)) &&
		!slices.ContainsFunc(f.Excludes, matches) &&
		f.matchDeadline(rec.Deadline) && f.matchSlot(rec.Key)
}

func (f *Filter) matchDeadline(deadline time.Time) bool {
	if deadline.IsZero() {
		return !f.Volatile && f.ExpiresBefore.IsZero()
	}
	return !f.Persistent && deadline.After(f.ExpiresAfter) && (f.ExpiresBefore.IsZero() || deadline.Before(f.ExpiresBefore))
}

func (f *Filter) matchSlot(key string) bool {
	if len(f.Slots) == 0 {
		return true
	}
	n := slot.Of(key)
	return slices.ContainsFunc(f.Slots, func(r SlotRange) bool { return r.First <= n && n <= r.Last })
}

func (f *Filter) bySize() bool { return f.MinSize > 0 || f.MaxSize > 0 }

func (f *Filter) matchSize(size int64) bool {
	return size >= f.MinSize && (f.MaxSize == 0 || size <= f.MaxSize)
}
