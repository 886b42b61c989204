//go:build unix

package server

import (
	"io"
	"net"
	"syscall"

	"github.com/redisds/redisds/db/internal/resp"
)

// A unixSocket uses the file descriptor of a connection. Package net has made the
// descriptor non-blocking, so a system call on it returns at once.
type unixSocket struct {
	raw syscall.RawConn

	// The arguments and results of the two functions for raw are kept here, so that no call
	// allocates a closure.
	in struct {
		try func(fd uintptr) (done bool)
		p   []byte
		n   int
		err error
	}
	out struct {
		try   func(fd uintptr) (done bool)
		parts []resp.Part
		wait  bool
		n     int
		err   error
	}
}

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
		return opaque{nc}
	}
	s := &unixSocket{raw: raw}
	s.in.try, s.out.try = s.tryRead, s.tryWrite
	return s
}

func (s *unixSocket) read(p []byte) (int, error) {
	in := &s.in
	in.p = p
	err := s.raw.Read(in.try)
	in.p = nil
	switch {
	case err != nil:
		return 0, err
	case in.err != nil:
		return 0, in.err
	case in.n == 0:
		return 0, io.EOF
	}
	return in.n, nil
}

func (s *unixSocket) tryRead(fd uintptr) (done bool) {
	in := &s.in
	for in.err = syscall.EINTR; in.err == syscall.EINTR; {
		in.n, in.err = readSome(fd, in.p)
	}
	return in.err != syscall.EAGAIN
}

func (s *unixSocket) write(parts []resp.Part) error {
	_, err := s.send(parts, true)
	return err
}

func (s *unixSocket) writeNow(parts []resp.Part) int {
	n, _ := s.send(parts, false) // the write that follows reports any error
	return n
}

func (s *unixSocket) send(parts []resp.Part, wait bool) (int, error) {
	out := &s.out
	out.parts, out.wait, out.err = parts, wait, nil
	err := s.raw.Write(out.try)
	out.parts = nil
	if err != nil {
		return 0, err
	}
	return out.n, out.err
}

func (s *unixSocket) tryWrite(fd uintptr) (done bool) {
	out := &s.out
	for len(out.parts) > 0 {
		out.n, out.err = writeSome(fd, out.parts)
		switch {
		case !out.wait:
			return true
		case out.err == syscall.EAGAIN:
			return false
		case out.err != nil && out.err != syscall.EINTR:
			return true
		}
		out.parts = skip(out.parts, out.n)
	}
	return true
}

// skip returns what is left of the parts after their first n bytes.
func skip(parts []resp.Part, n int) []resp.Part {
	for ; len(parts) > 0 && n >= len(parts[0].Bytes); parts = parts[1:] {
		n -= len(parts[0].Bytes)
	}
	if len(parts) > 0 {
		parts[0].Bytes = parts[0].Bytes[n:]
	}
	return parts
}

func (s *unixSocket) hungUp() (gone bool) {
	err := s.raw.Control(func(fd uintptr) {
		var b [1]byte
		n, _, err := syscall.Recvfrom(int(fd), b[:], syscall.MSG_PEEK)
		gone = n == 0 && err == nil || err == syscall.ECONNRESET
	})
	return gone || err != nil
}
