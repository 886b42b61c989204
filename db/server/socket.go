package server

import (
	"io"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/redisds/redisds/db/internal/resp"
)

// A socket reads and writes a connection. It also has two operations that [net.Conn] lacks.
type socket interface {
	read(p []byte) (int, error)
	// write writes all the parts, and may change their Bytes.
	write(parts []resp.Part) error

	// writeNow writes as much of the parts as it can without waiting, and returns the number of
	// bytes.
	writeNow(parts []resp.Part) int
	// hungUp reports whether the other side is known to have closed the connection.
	// Any goroutine may call it.
	hungUp() bool
}

func socketOf(nc net.Conn) socket {
	if p, ok := nc.(*pipeEnd); ok {
		return p
	}
	return systemSocket(nc)
}

// opaque is the socket of a connection that supports neither of those, such as a TLS
// one.
type opaque struct{ conn net.Conn }

func (o opaque) read(p []byte) (int, error) { return o.conn.Read(p) }

func (o opaque) write(parts []resp.Part) error {
	for _, part := range parts {
		if _, err := o.conn.Write(part.Bytes); err != nil {
			return err
		}
	}
	return nil
}

func (opaque) writeNow([]resp.Part) int { return 0 }

func (opaque) hungUp() bool { return false }

// A pipeEnd is one end of a connection in memory.
type pipeEnd struct {
	net.Conn
	opaque
	local, remote pipeAddr
	closed        *atomic.Bool // either end is closed
}

// newPipe returns the two ends of a connection. The client's address differs from
// that of every other open connection, so that CLIENT KILL can name it.
func newPipe(number int64) (client, server *pipeEnd) {
	a, b := net.Pipe()
	closed, clientAddr := new(atomic.Bool), pipeAddr(number)
	return &pipeEnd{Conn: a, opaque: opaque{a}, local: clientAddr, closed: closed}, &pipeEnd{Conn: b, opaque: opaque{b}, remote: clientAddr, closed: closed}
}

func (p *pipeEnd) Close() error {
	p.closed.Store(true)
	return p.Conn.Close()
}

// Write fails as a socket does, so that a client knows that it may try another connection.
func (p *pipeEnd) Write(b []byte) (int, error) {
	n, err := p.Conn.Write(b)
	return n, p.asSocketError("write", err)
}

func (p *pipeEnd) SetDeadline(t time.Time) error {
	return p.asSocketError("set", p.Conn.SetDeadline(t))
}

func (p *pipeEnd) SetReadDeadline(t time.Time) error {
	return p.asSocketError("set", p.Conn.SetReadDeadline(t))
}

func (p *pipeEnd) SetWriteDeadline(t time.Time) error {
	return p.asSocketError("set", p.Conn.SetWriteDeadline(t))
}

func (p *pipeEnd) asSocketError(op string, err error) error {
	if err != io.ErrClosedPipe {
		return err
	}
	return &net.OpError{Op: op, Net: p.local.Network(), Source: p.local, Addr: p.remote, Err: err}
}

func (p *pipeEnd) hungUp() bool { return p.closed.Load() }

func (p *pipeEnd) LocalAddr() net.Addr { return p.local }

func (p *pipeEnd) RemoteAddr() net.Addr { return p.remote }

// A pipeAddr is the number of a client in memory, or 0 for the server.
type pipeAddr int64

func (pipeAddr) Network() string { return "memory" }

func (a pipeAddr) String() string { return "memory:" + strconv.FormatInt(int64(a), 10) }
