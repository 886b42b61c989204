//go:build !purego && !race

package server

import (
	"syscall"
	"unsafe"

	"github.com/redisds/redisds/db/internal/resp"
)

// These calls never block, so they bypass Go's scheduler. Telling it of each call would wake its
// monitor thread again and again, and that thread competes with the clients for a core.
//
// The race detector does not see such calls. It would not know that a reply comes after its
// request, and would report races in correct programs.

func readSome(fd uintptr, p []byte) (int, error) {
	return result(syscall.RawSyscall(syscall.SYS_READ, fd, uintptr(unsafe.Pointer(&p[0])), uintptr(min(len(p), largeBuffer))))
}

// writeSome writes as much of the parts as the socket takes in one call.
func writeSome(fd uintptr, parts []resp.Part) (int, error) {
	if p := parts[0].Bytes; len(parts) == 1 {
		return result(syscall.RawSyscall(syscall.SYS_WRITE, fd, uintptr(unsafe.Pointer(&p[0])), uintptr(len(p))))
	}
	var vectors [32]syscall.Iovec
	n := min(len(parts), len(vectors))
	for i, part := range parts[:n] {
		vectors[i].Base = &part.Bytes[0]
		vectors[i].SetLen(len(part.Bytes))
	}
	return result(syscall.RawSyscall(syscall.SYS_WRITEV, fd, uintptr(unsafe.Pointer(&vectors)), uintptr(n)))
}

func result(n, _ uintptr, errno syscall.Errno) (int, error) {
	if errno != 0 {
		return 0, errno
	}
	return int(n), nil
}
