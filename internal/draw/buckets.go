package draw

import (
	"github.com/redisds/redisds/layout"
)

// Buckets draws a hash table of the given size, with one call of row for each
// bucket that is shown. Of a large table it shows the buckets at each end and
// those around the rehash index, and counts the others.
func Buckets(size, rehashIndex int, row func(bucket int) layout.Row) (rows []layout.Row) {
	next := 0
	for _, bucket := range shownBuckets(size, rehashIndex) {
		if bucket > next {
			rows = append(rows, layout.Row{Nodes: []layout.Node{Caption("... " + Count(bucket-next, "bucket"))}})
		}
		rows, next = append(rows, row(bucket)), bucket+1
	}
	return rows
}

// shownBuckets picks the buckets of a table to draw, in ascending order.
func shownBuckets(size, rehashIndex int) (buckets []int) {
	const whole, first, around, last = 32, 8, 3, 2
	add := func(from, to int) {
		if len(buckets) > 0 {
			from = max(from, buckets[len(buckets)-1]+1)
		}
		for bucket := max(from, 0); bucket < min(to, size); bucket++ {
			buckets = append(buckets, bucket)
		}
	}
	if size <= whole {
		add(0, size)
	}
	add(0, first)
	add(min(rehashIndex-around, size-last), rehashIndex+around+1)
	add(size-last, size)
	return buckets
}
