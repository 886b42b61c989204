package robj

import "github.com/redisds/redisds/internal/algo/glob"

const (
	defaultScanCount = 10
	bucketsEach      = 10 // the buckets that a call may visit for each element wanted
)

// Scan is the loop that the commands of the SCAN family share. It calls step, which
// visits one bucket, until it has seen count elements, has visited ten times count
// buckets, or has finished the scan. It returns the elements whose names match the
// pattern, and the next cursor. An empty pattern matches every name.
func Scan[T any](cursor uint64, pattern string, count int, step func(uint64, func(name string, element T)) uint64) (found []T, next uint64) {
	if count <= 0 {
		count = defaultScanCount
	}
	seen := 0
	visit := func(name string, element T) {
		seen++
		if pattern == "" || pattern == "*" || glob.Match(pattern, name) {
			found = append(found, element)
		}
	}
	for buckets := 1; ; buckets++ {
		cursor = step(cursor, visit)
		if cursor == 0 || seen >= count || buckets/bucketsEach >= count {
			return found, cursor
		}
	}
}
