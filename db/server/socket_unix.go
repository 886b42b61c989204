//go:build unix

package server

import (
	"net"
	"syscall"

	"golang.org/x/sys/unix"

	"github.com/redisds/redisds/db/internal/resp"
)

// A unixSocket uses the file descriptor of a connection. Package net has made the
// descriptor non-blocking, so a system call on it returns at once.
type unixSocket struct {
	raw syscall.RawConn

	// These are kept here so that writeNow does not allocate a closure.
	write   func(fd uintptr) bool
	pending [][]byte
	written int
}

// maxParts is the most parts that one system call is given. A socket seldom has room for more.
const maxParts = 16

func systemSocket(nc net.Conn) socket {
	var raw syscall.RawConn
	// Only these exact types are safe. A wrapper may have its own Write, which must be
	// used.
	switch nc := nc.(type) {
	case *net.TCPConn:
		raw, _ = nc.SyscallConn()
	case *net.UnixConn:
		raw, _ = nc.SyscallConn()
	}
	if raw == nil {
		return opaque{}
	}
	s := &unixSocket{raw: raw}
	s.write = func(fd uintptr) bool {
		n, _ := writeSome(int(fd), s.pending) // the ordinary write that follows reports any error
		s.written = max(n, 0)
		return true
	}
	return s
}

func (s *unixSocket) writeNow(parts []resp.Part) int {
	s.written = 0
	for _, part := range parts[:min(len(parts), maxParts)] {
		s.pending = append(s.pending, part.Bytes)
	}
	_ = s.raw.Write(s.write)
	clear(s.pending)
	s.pending = s.pending[:0]
	return s.written
}

func (s *unixSocket) hungUp() (gone bool) {
	err := s.raw.Control(func(fd uintptr) {
		var b [1]byte
		n, _, err := syscall.Recvfrom(int(fd), b[:], syscall.MSG_PEEK)
		gone = n == 0 && err == nil || err == syscall.ECONNRESET
	})
	return gone || err != nil
}

func writeSome(fd int, p [][]byte) (int, error) {
	if len(p) == 1 {
		return syscall.Write(fd, p[0])
	}
	return unix.Writev(fd, p)
}
