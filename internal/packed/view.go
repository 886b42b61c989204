//go:build !purego

package packed

import (
	"encoding/binary"
	"unsafe"

	"github.com/redisds/redisds/internal/blob"
	"github.com/redisds/redisds/listpack"
	"github.com/redisds/redisds/ziplist"
)

// Use makes the list hold p and use its spare capacity, in O(1). p must be the bytes of a
// valid list of fewer than 65,535 entries, and they are not checked. Cursors stay valid if
// p is a copy of the list's bytes.
func (l List) Use(p []byte) {
	const listpackCount, ziplistCount = 4, 8 // the offsets of the count field
	countAt := listpackCount
	if l.zl != nil {
		countAt = ziplistCount
	}
	l.buffer().Use(p, int(binary.LittleEndian.Uint16(p[countAt:])))
}

// Reset makes the list empty, with at least size bytes of memory. It keeps the memory that
// it has, if that is enough.
func (l List) Reset(size int) {
	empty := new(listpack.List).Bytes()
	if l.zl != nil {
		empty = new(ziplist.List).Bytes()
	}
	l.buffer().Reset(empty, size)
}

// buffer returns the first field of the list. Neither listpack nor ziplist exports it,
// because their users could not guarantee that its bytes stay valid.
func (l List) buffer() *blob.Buffer {
	if l.zl != nil {
		return (*blob.Buffer)(unsafe.Pointer(l.zl))
	}
	return (*blob.Buffer)(unsafe.Pointer(l.lp))
}
