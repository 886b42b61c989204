//go:build !purego

package packed

import (
	"encoding/binary"
	"unsafe"

	"github.com/redisds/redisds/internal/blob"
)

// Use makes the list hold p and use its spare capacity, in O(1). p must be the bytes of a
// valid list of fewer than 65,535 entries, and they are not checked. Cursors stay valid if
// p is a copy of the list's bytes.
//
// Neither listpack nor ziplist exports such a function, because their users could
// not guarantee that the bytes are valid. The first field of each List is a
// blob.Buffer, and Use sets it directly.
func (l List) Use(p []byte) {
	const listpackCount, ziplistCount = 4, 8 // the offsets of the count field
	buffer, countAt := unsafe.Pointer(l.lp), listpackCount
	if l.zl != nil {
		buffer, countAt = unsafe.Pointer(l.zl), ziplistCount
	}
	(*blob.Buffer)(buffer).Use(p, int(binary.LittleEndian.Uint16(p[countAt:])))
}
