package server_test

import (
	"fmt"
	"log"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/db/server"
)

func TestPubSub(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		old, modern, publisher := r.connect(), r.connect(), r.connect()
		old.play(`
			SUBSCRIBE news -> *3 subscribe news :1
			GET k -> -ERR Can't execute 'get': only (P|S)SUBSCRIBE...
			PING -> *2 pong...`)
		modern.play(`
			HELLO 3 -> %7...
			PSUBSCRIBE n* -> >3 psubscribe n* :1
			SSUBSCRIBE news -> >3 ssubscribe news :1`)
		modern.send("BLPOP q 0\r\n")
		publisher.await("INFO clients", "blocked_clients:1")
		publisher.play("PUBLISH news a -> :2\nSPUBLISH news b -> :1")
		old.expect("*3 message news a")
		modern.expect(">4 pmessage n* news a")
		modern.expect(">3 smessage news b")
		old.play("RESET -> +RESET\nGET k -> $-1")
		modern.Close()
		publisher.await("PUBSUB NUMPAT", ":0")
		publisher.play("PUBLISH news a -> :0")
	})
}

// A message must not land inside a reply that is sent in several pieces.
func TestMessagesComeBetweenReplies(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		const n = 200
		c, publisher, text := r.connect(), r.connect(), strings.Repeat("v", 10_000)
		c.play("HELLO 3 -> %7...\nSUBSCRIBE c -> >3 subscribe c :1\nSET k " + text + " -> +OK")
		c.send(strings.Repeat("MGET k k k\r\n", n))
		go func() {
			for i := range n {
				fmt.Fprintf(publisher, "PUBLISH c %d\r\n", i)
			}
		}()
		for replies, messages := 0, 0; replies < n || messages < n; {
			switch got := c.read(); got {
			case "*3" + strings.Repeat(" "+text, 3):
				replies++
			case fmt.Sprint(">3 message c ", messages):
				messages++
			default:
				t.Fatalf("after %d replies and %d messages: %.50q", replies, messages, got)
			}
		}
	})
}

func TestASlowSubscriberIsDisconnected(t *testing.T) {
	var logged strings.Builder
	r := newRig(t, server.Options{ErrorLog: log.New(&logged, "", 0)})
	slow, quick, publisher := r.connect(), r.connect(), r.connect()
	slow.play("SUBSCRIBE c -> *3 subscribe c :1")
	quick.play("SUBSCRIBE c -> *3 subscribe c :1")
	publish := request("PUBLISH", "c", strings.Repeat("m", 1<<20))
	for range 33 {
		publisher.send(publish)
		publisher.expect(":2")
		quick.expect("*3 message c mmm...")
	}
	publisher.await("PUBSUB NUMSUB c", ":1")
	slow.expectEnd()
	quick.play("PING -> *2 pong...")
	r.server.Close()
	if !strings.Contains(logged.String(), "client 1 (memory:1) was disconnected") {
		t.Errorf("the log has %q", logged.String())
	}
}

// A gate stops a writer of the key "gate" until it is closed.
type gate chan struct{}

func (g gate) Changed(key string, _ int64) {
	if key == "gate" {
		<-g
	}
}

func (gate) Removed(int, string, bool) {}

func (gate) Replaced() {}

func TestASubscriberSeesTheWholeTransaction(t *testing.T) {
	r, g := newRig(t, server.Options{}), make(gate)
	subscriber, reader, publisher := r.connect(), r.connect(), r.connect()
	events.Of(r.db).Observe(g, true)
	subscriber.play("SUBSCRIBE c -> *3 subscribe c :1")
	publisher.send("MULTI\r\nPUBLISH c done\r\nSET gate v\r\nSET k v\r\nEXEC\r\n")
	subscriber.expect("*3 message c done")
	time.AfterFunc(20*time.Millisecond, func() { close(g) }) // nothing shows that the reader is waiting
	reader.play("GET k -> v")
}
