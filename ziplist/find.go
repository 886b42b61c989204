package ziplist

import "github.com/redisds/redisds/internal/blob"

// find returns the offset of the first entry that equals p, or the offset of the
// end mark if there is none. It starts at b[at] and moves stride entries at a
// time.
func find(b []byte, at int, p []byte, stride int) int {
	needle := blob.Needle{Text: p}
	needle.Parse()
	for skip := 0; b[at] != blob.End; skip-- {
		// Nearly every entry is a short string, which needs no decoding.
		n := int(b[at+narrow])
		if b[at] < wideMark && n < tagStr14 {
			if skip == 0 && needle.IsText(b[at+narrow+1:at+narrow+1+n]) {
				break
			}
			at += narrow + 1 + n
		} else {
			if skip == 0 && needle.Is(decode(b[at:])) {
				break
			}
			at += entrySize(b[at:])
		}
		if skip == 0 {
			skip = stride
		}
	}
	return at
}
