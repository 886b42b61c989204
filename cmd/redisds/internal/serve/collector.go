package serve

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// By default Go lets the heap double between collections, so a server would take twice its
// memory limit. The keyspace has few pointers, which makes a collection cheap. So the server
// allows garbage of a tenth of the live heap, but at least minGarbage.
const minGarbage = 12 << 20

// PaceCollector sets the garbage collector's target after each collection, for the rest of
// the process's life. It does nothing if the user has set GOGC.
func PaceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(garbagePercent(live[0].Value.Uint64()))
	runtime.AddCleanup(new([64]byte), func(struct{}) { PaceCollector() }, struct{}{})
}

func garbagePercent(live uint64) int {
	const smallestHeap = 4 << 20 // Go's collector takes a heap to be at least this large
	return int(max(100*minGarbage/max(live, smallestHeap), 10))
}
