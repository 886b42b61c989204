package db_test

import (
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
)

func TestPeakMemoryOutlastsItsKeys(t *testing.T) {
	d, err := db.New(db.Options{Interval: -1})
	if err != nil {
		t.Fatal(err)
	}
	const size = 1 << 20
	d.Set("large", strings.Repeat("x", size), 0)
	d.Delete("large")
	d.Get("large")
	d.View(func(tx *db.Tx) error { tx.ResetStats(); return nil })
	if stats := d.Stats(); stats.Memory >= size || stats.PeakMemory < size || stats.Misses != 0 {
		t.Errorf("got %+v", stats)
	}
}
