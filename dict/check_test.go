package dict

import (
	"errors"
	"fmt"
	"math/bits"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// check returns the first broken invariant.
func (d *Dict[K, V]) check() error {
	if !d.Rehashing() && d.rehashIndex != 0 {
		return fmt.Errorf("rehash index %d with one table", d.rehashIndex)
	}
	if d.tables[0].size == d.tables[1].size && d.Rehashing() {
		return errors.New("a rehash to the same size")
	}
	for bucket := range d.rehashIndex {
		if d.chainLen(&d.tables[0], bucket) > 0 {
			return fmt.Errorf("bucket %d has entries, but the rehash is at %d", bucket, d.rehashIndex)
		}
	}
	chained := map[*entry[K, V]]bool{}
	for i := range d.tables {
		if err := d.checkTable(&d.tables[i], chained); err != nil {
			return fmt.Errorf("table %d: %w", i, err)
		}
	}
	if len(chained) != d.Len() {
		return fmt.Errorf("%d of %d entries are in chains", len(chained), d.Len())
	}
	return nil
}

func (d *Dict[K, V]) checkTable(t *table, chained map[*entry[K, V]]bool) (err error) {
	if t.size != 0 && (t.size < minSize || bits.OnesCount32(t.size) != 1) {
		return fmt.Errorf("%d buckets", t.size)
	}
	before, bytes := len(chained), footprint.Slice(t.pages)
	for _, page := range t.pages {
		bytes += footprint.Slice(page)
	}
	for i := uint32(0); i < t.size && err == nil; i++ {
		d.chain(t, i, func(e *entry[K, V]) bool {
			_, want := d.lookup(e.key)
			switch hash := e.hash.get(); {
			case chained[e]:
				err = fmt.Errorf("chain %d runs into itself or another", i)
			case hash != want || hash&t.mask() != i:
				err = fmt.Errorf("%v has the wrong hash or bucket", e.key)
			}
			chained[e] = true
			return err == nil
		})
	}
	if used := len(chained) - before; err == nil && (used != t.used || bytes != t.bytes) {
		return fmt.Errorf("has %d entries in %d bytes, and counts %d in %d", used, bytes, t.used, t.bytes)
	}
	return err
}
