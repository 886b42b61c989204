package robj

import "testing"

func TestScanGivesUpOnEmptyBuckets(t *testing.T) {
	next := Scan(0, 3, func(cursor uint64) (uint64, int) { return (cursor + 1) % 1000, 0 })
	if next != 3*bucketsEach {
		t.Errorf("stopped at bucket %d", next)
	}
}
