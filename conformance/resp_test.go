package conformance

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"testing"

	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/testkit/oracle"
)

// A reply is a RESP2 or RESP3 reply, exactly as it arrived. The items of a map are its
// names and values. A client library would hide differences that we compare, such as
// that between a nil string and a nil array.
type reply struct {
	head  string // the first line, with its marker
	text  string
	items []reply
}

func (r reply) isError() bool { return strings.HasPrefix(r.head, "-") }

func (r reply) int() int64 {
	n, _ := strconv.ParseInt(r.head[1:], 10, 64)
	return n
}

func (r reply) String() string {
	switch {
	case r.text != "":
		return r.marker3() + strconv.Quote(r.text)
	case r.items != nil:
		return r.marker3() + fmt.Sprint(r.items)
	}
	return r.head
}

// marker3 returns the marker of a map, a set, a push or a verbatim string, and otherwise "".
func (r reply) marker3() string {
	if strings.IndexAny(r.head, "%~=>") == 0 {
		return r.head[:1]
	}
	return ""
}

func readReply(t *testing.T, in *bufio.Reader) reply {
	line, err := in.ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	r := reply{head: strings.TrimSuffix(line, "\r\n")}
	switch n := r.int(); {
	case (line[0] == '$' || line[0] == '=') && n >= 0:
		text := make([]byte, n+2)
		if _, err := io.ReadFull(in, text); err != nil {
			t.Fatal(err)
		}
		r.text = string(text[:n])
	case line[0] == '*' || line[0] == '~' || line[0] == '%' || line[0] == '>':
		if line[0] == '%' {
			n *= 2
		}
		for range n {
			r.items = append(r.items, readReply(t, in))
		}
	}
	return r
}

// A side is a connection to a live server or to our keyspace.
type side func(args ...string) reply

func dial(t *testing.T, server *oracle.Server) side {
	return dialSocket(t, server.Socket)
}

func dialSocket(t *testing.T, path string) side {
	conn, err := net.Dial("unix", path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	in := bufio.NewReader(conn)
	return func(args ...string) reply {
		request := fmt.Appendf(nil, "*%d\r\n", len(args))
		for _, arg := range args {
			request = fmt.Appendf(request, "$%d\r\n%s\r\n", len(arg), arg)
		}
		if _, err := conn.Write(request); err != nil {
			t.Fatal(err)
		}
		return readReply(t, in)
	}
}

func embedded(t *testing.T, s *command.Session) side {
	in := bufio.NewReader(nil)
	return func(args ...string) reply {
		in.Reset(bytes.NewReader(s.Do(t.Context(), args...).AppendRESP(nil)))
		return readReply(t, in)
	}
}
