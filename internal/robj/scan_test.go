package robj

import "testing"

func TestScanGivesUpOnEmptyBuckets(t *testing.T) {
	found, next := Scan(0, "", 3, func(cursor uint64, _ func(string, int)) uint64 { return (cursor + 1) % 1000 })
	if len(found) > 0 || next != 3*bucketsEach {
		t.Errorf("found %v, and stopped at bucket %d", found, next)
	}
}
