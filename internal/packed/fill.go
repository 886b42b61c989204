package packed

import "math"

// safeSize bounds a list whose fill counts entries, in case they are large.
const safeSize = 8192

// Limits returns the most bytes and entries that a fill asks for, with
// math.MaxInt for the one that it does not name. A fill is a value of
// list-max-listpack-size: -1 to -5 mean 4 to 64 KiB, anything lower is -5, a
// positive one is a count, and 0 is 1.
func Limits(fill int) (size, count int) {
	if fill >= 0 {
		return math.MaxInt, max(fill, 1)
	}
	return 2048 << -max(fill, -5), math.MaxInt
}

// SafeLimits is [Limits], with 8 KiB where those name no size.
func SafeLimits(fill int) (size, count int) {
	if size, count = Limits(fill); fill >= 0 {
		size = safeSize
	}
	return size, count
}

// Exceeds reports whether a list of size bytes and count entries is over the
// [SafeLimits] of a fill.
func Exceeds(fill, size, count int) bool {
	maxSize, maxCount := SafeLimits(fill)
	return size > maxSize || count > maxCount
}
