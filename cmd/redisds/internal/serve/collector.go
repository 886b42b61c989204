package serve

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/redisds/redisds/db"
)

// By default Go lets the heap double between collections, so a server would take twice its
// memory limit. The keyspace has few pointers, which makes a collection cheap. So the server
// allows less garbage: these percentages of the live heap, but at least minGarbage bytes.
const (
	limitedPercent, unlimitedPercent = 10, 50
	minGarbage                       = 12 << 20
)

// paceCollector sets the garbage collector's target after each collection, until d is closed.
// It does nothing if the user has set GOGC.
func paceCollector(d *db.DB) {
	if os.Getenv("GOGC") != "" {
		return
	}
	limited := false
	err := d.View(func(tx *db.Tx) error {
		limited = tx.Options().MaxMemory > 0
		return nil
	})
	if err != nil {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(garbagePercent(live[0].Value.Uint64(), limited))
	runtime.AddCleanup(new([64]byte), paceCollector, d)
}

func garbagePercent(live uint64, limited bool) int {
	const smallestHeap = 4 << 20 // Go's collector takes a heap to be at least this large
	least := int(100 * minGarbage / max(live, smallestHeap))
	if limited {
		return max(least, limitedPercent)
	}
	return max(least, unlimitedPercent)
}
