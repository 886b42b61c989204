package robj

const (
	defaultScanCount = 10
	bucketsEach      = 10 // the buckets that a call may visit for each element wanted
)

// Scan is the loop that the commands of the SCAN family share. It calls step, which
// visits one bucket, until it has seen count elements, has visited ten times count
// buckets, or has finished the scan. It returns the next cursor.
func Scan(cursor uint64, count int, step func(cursor uint64) (next uint64, seen int)) uint64 {
	if count <= 0 {
		count = defaultScanCount
	}
	for buckets, total := 1, 0; ; buckets++ {
		next, seen := step(cursor)
		cursor, total = next, total+seen
		if cursor == 0 || total >= count || buckets/bucketsEach >= count {
			return cursor
		}
	}
}

// MatchesAll reports whether a scan with this pattern keeps every name.
func MatchesAll(pattern string) bool { return pattern == "" || pattern == "*" }
