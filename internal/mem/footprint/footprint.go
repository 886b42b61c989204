// Package footprint gives the sizes that MemoryUsage methods add up.
package footprint

import (
	"runtime"
)

// Slice returns the bytes of the array behind s, spare capacity included.
func Slice[T any](s []T) int { return cap(s) * Of[T](nil) }

// LiveHeap returns the heap bytes that the program can still reach. Tests and
// benchmarks compare MemoryUsage with it.
func LiveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // a sync.Pool keeps its contents through one collection
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// Allocated returns the bytes that are allocated while fn runs.
func Allocated(fn func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	fn()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// Inflated reports whether this build allocates more than usual, so that a test cannot
// count copies. Under the race detector, slices.Grow allocates twice. Under the purego
// tag, a keyspace copies each string that it reads.
func Inflated() bool { return inflated }
