package server_test

import (
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/redisds/redisds/db/server"
)

// A TLS connection has no file descriptor that the server can use, and a read of it
// that is interrupted by a deadline must not break it.
func TestTLS(t *testing.T) {
	web := httptest.NewTLSServer(nil) // only for its certificate
	web.Close()
	r := newRig(t, server.Options{}).listen("tcp", func(l net.Listener) net.Listener {
		return tls.NewListener(l, &tls.Config{Certificates: web.TLS.Certificates})
	})
	trusting := web.Client().Transport.(*http.Transport).TLSClientConfig.Clone()
	trusting.ServerName = "127.0.0.1"
	plain := r.dial
	r.dial = func() (net.Conn, error) {
		conn, err := plain()
		return tls.Client(conn, trusting), err
	}

	worker, producer := r.connect(), r.connect()
	worker.send(request("BLPOP", "jobs", "0") + request("LLEN", "jobs"))
	producer.await("INFO clients", "blocked_clients:1")
	producer.do("RPUSH jobs first second")
	worker.expect("*2 jobs first")
	worker.expect(":1")
	worker.send(request("LPOP", "jobs"))
	worker.expect("second")
}

// A hastyListener makes every deadline of its connections pass at once.
type hastyListener struct{ net.Listener }

type hastyConn struct{ net.Conn }

func (l hastyListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return hastyConn{conn}, err
}

func (c hastyConn) SetDeadline(time.Time) error { return c.Conn.SetDeadline(time.Now()) }

func TestARefusedClientThatNeverStartsItsHandshakeIsClosed(t *testing.T) {
	r := newRig(t, server.Options{MaxClients: 1})
	r.connect()
	r.listen("tcp", func(l net.Listener) net.Listener { return tls.NewListener(hastyListener{l}, &tls.Config{}) })
	if _, err := io.ReadAll(r.connect()); err != nil {
		t.Error(err)
	}
}
