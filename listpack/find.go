package listpack

import "github.com/redisds/redisds/internal/blob"

// find returns the offset of the first entry that equals p, and how many entries it has tested
// before that one. It starts at b[at], moves stride entries at a time, and tests at most limit.
// If none matches, the offset is that of the end mark or of the first entry that was not tested.
func find(b []byte, at int, p []byte, stride, limit int) (_, tested int, found bool) {
	needle := blob.Needle{Text: p}
	needle.Parse()
	for ; tested < limit && b[at] != blob.End; tested++ {
		if n, ok := shortString(b[at]); ok {
			if needle.IsText(b[at+1 : at+1+n]) {
				return at, tested, true
			}
			at += 1 + n + 1
		} else {
			if needle.Is(decode(b[at:])) {
				return at, tested, true
			}
			at += entrySize(b[at:])
		}
		for left := stride - 1; left > 0 && b[at] != blob.End; left-- {
			at = next(b, at)
		}
	}
	return at, tested, false
}

// skip returns the offset of the nth entry after the one at b[at], or of the end mark.
func skip(b []byte, at, n int) int {
	for ; n > 0 && b[at] != blob.End; n-- {
		at = next(b, at)
	}
	return at
}

// next returns the offset of the entry after the one at b[at]. Each step must wait for the one
// before, so a short string is sized by arithmetic and not by a second load.
func next(b []byte, at int) int {
	if tag := int(b[at]); tag>>6 == tagStr6>>6 {
		return at + 2 - tagStr6 + tag
	}
	return at + entrySize(b[at:])
}
