package listpack

import (
	"encoding/binary"
	"math"

	"github.com/redisds/redisds/internal/blob"
)

// find returns the offset of the first entry that equals p, and how many entries it has tested
// before that one. It starts at b[at], moves stride entries at a time, and tests at most limit.
// If none matches, the offset is that of the end mark or of the first entry that was not tested.
func find(b []byte, at int, p []byte, stride, limit int) (_, tested int, found bool) {
	needle := blob.Needle{Text: p}
	needle.Parse()
	usual := stride <= 2 && !needle.IsInt() && len(p) > 0 && len(p) < 1<<6
	for tries := maxTries; tested < limit && b[at] != blob.End; {
		if n, ok := shortString(b[at]); ok && needle.IsText(b[at+1:at+1+n]) || !ok && needle.Is(decode(b[at:])) {
			return at, tested, true
		}
		if usual {
			var to, n int
			if tries > 0 {
				to, n = passLike(b, at, stride, limit-tested, p)
			} else {
				to, n = passShort(b, at, stride, limit-tested, p)
			}
			if n < minRun {
				tries--
			}
			if n > 0 {
				at, tested = to, tested+n
				continue
			}
		}
		at, tested = next(b, at), tested+1
		for left := stride - 1; left > 0 && b[at] != blob.End; left-- {
			at = next(b, at)
		}
	}
	return at, tested, false
}

// skip returns the offset of the nth entry after the one at b[at], or of the end mark.
func skip(b []byte, at, n int) int {
	for tries := maxTries; tries > 0 && n >= 2*minRun && b[at] != blob.End; {
		to, pairs := passLike(b, at, 2, n/2, nil)
		at, n = to, n-2*pairs
		if pairs < minRun {
			tries--
		}
	}
	for ; n > 0 && b[at] != blob.End; n-- {
		at = next(b, at)
	}
	return at
}

// next returns the offset of the entry after the one at b[at].
func next(b []byte, at int) int {
	if tag := int(b[at]); tag>>6 == tagStr6>>6 {
		return at + 2 - tagStr6 + tag
	}
	return at + entrySize(b[at:])
}

// Each step of a walk must wait for the load of the step before. But neighbouring entries often
// have the same size, as IDs and timestamps do. A loop that only checks that guess has no such
// wait. A walk stops guessing once maxTries runs of like entries were shorter than minRun.
const maxTries, minRun = 3, 4

// passLike passes the group of one or two entries at b[at], and up to limit-1 more whose entries
// have the same sizes. It returns the offset after them, and their number, which is 0 if an entry
// is long. It stops before a group that may start with the short string p, unless p is nil.
func passLike(b []byte, at, stride, limit int, p []byte) (to, groups int) {
	first := tagSizes[b[at]]
	second, size := int(first)+1, int(first)+1
	if stride == 1 {
		second = 0 // so that the first entry is tested twice
	}
	if first == 0 || tagSizes[b[at+second]] == 0 {
		return at, 0
	}
	other := tagSizes[b[at+second]]
	if stride == 2 {
		size += int(other) + 1
	}
	// The last eight bytes of a text tell nearly all texts of its length apart.
	tail, mask := uint64(1), uint64(0)
	if int(first) == 1+len(p) && p != nil {
		tail, mask = tailOf(p)
	}
	end, limit := len(b)-size, min(limit, len(b))
	for at, groups = at+size, 1; groups < limit && at < end; at, groups = at+size, groups+1 {
		if tagSizes[b[at]] != first || tagSizes[b[at+second]] != other || binary.LittleEndian.Uint64(b[at+int(first)-8:])&mask == tail {
			break
		}
	}
	return at, groups
}

// passShort is like passLike, but for groups of short strings of any sizes.
func passShort(b []byte, at, stride, limit int, p []byte) (to, groups int) {
	tail, mask := tailOf(p)
	for ; groups < limit; groups++ {
		n, ok := shortString(b[at])
		if !ok || groups > 0 && binary.LittleEndian.Uint64(b[at+n-7:])&mask == tail {
			break
		}
		at += n + 2
		if stride == 2 && b[at] != blob.End {
			at = next(b, at)
		}
	}
	return at, groups
}

// tailOf returns the last bytes of p as they would end a word, and the bits that they fill.
func tailOf(p []byte) (tail, mask uint64) {
	if len(p) >= 8 {
		return binary.LittleEndian.Uint64(p[len(p)-8:]), math.MaxUint64
	}
	for _, c := range p {
		tail, mask = tail>>8|uint64(c)<<56, mask>>8|0xff<<56
	}
	return tail, mask
}
