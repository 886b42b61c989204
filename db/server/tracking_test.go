package server_test

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/object"
)

const invalidateK, invalidateAll = ">2 invalidate *1 k", ">2 invalidate _"

// newClockedRig returns a rig whose keys expire only when the test lets them.
func newClockedRig(t *testing.T) (r *rig, advance func(time.Duration)) {
	var passed atomic.Int64
	now := func() time.Time { return time.Unix(1_700_000_000, passed.Load()) }
	d := newDB(t, db.Options{Now: now, Interval: -1, Encoding: object.Redis74()})
	return newRigOn(t, d, server.Options{}), func(d time.Duration) { passed.Add(int64(d)) }
}

func (r *rig) tracking(options string) *client {
	c := r.connect()
	c.play("HELLO 3 -> %7...\nCLIENT TRACKING ON " + options + " -> +OK")
	return c
}

func TestEveryWriterInvalidates(t *testing.T) {
	for _, mode := range []string{"", "NOLOOP", "BCAST PREFIX k"} {
		r, advance := newClockedRig(t)
		d, direct := r.db, command.NewSession(r.db)
		do := func(line string) { direct.Do(t.Context(), strings.Fields(line)...) }
		var file bytes.Buffer
		if err := d.Save(&file); err != nil {
			t.Fatal(err)
		}
		for _, step := range []struct {
			name, want string
			write      func(reader *client)
		}{
			{"a client", invalidateK, func(*client) { r.connect().play("HSET k f 2 -> :0") }},
			{"a session", invalidateK, func(*client) { do("RENAME k other") }},
			{"Set", invalidateK, func(*client) { d.Set("k", "v", 0) }},
			{"Delete", invalidateK, func(*client) { d.Delete("k") }},
			{"Update", invalidateK, func(*client) {
				d.Update(func(tx *db.Tx) error {
					h, err := tx.Hash("k")
					h.Set("f", "2")
					return err
				})
			}},
			{"expiry", invalidateK, func(*client) { advance(time.Hour); d.Maintain() }},
			{"a field's expiry", invalidateK, func(*client) { advance(2 * time.Second); d.Maintain() }},
			{"expiry in its own read", invalidateK, func(c *client) { advance(time.Hour); c.play("EXISTS k -> :0") }},
			{"a field's expiry in its own read", invalidateK, func(c *client) { advance(2 * time.Second); c.play("HLEN k -> :1") }},
			{"eviction", invalidateK, func(*client) { do("CONFIG SET maxmemory-policy allkeys-lru maxmemory 1") }},
			{"FLUSHDB", invalidateAll, func(*client) { do("FLUSHDB") }},
			{"SWAPDB", invalidateAll, func(*client) { do("SWAPDB 0 1") }},
			{"Load", invalidateAll, func(*client) { d.Load(&file, db.LoadOptions{}) }},
		} {
			t.Run(mode+"/"+step.name, func(t *testing.T) {
				r.t = t
				for _, line := range []string{"CONFIG SET maxmemory 0", "FLUSHALL", "HSET k f 1 g 1", "EXPIRE k 60", "HEXPIRE k 1 FIELDS 1 g"} {
					do(line)
				}
				c := r.tracking(mode)
				c.play("HGET k f -> 1")
				step.write(c)
				c.play("PING -> " + step.want)
				c.expect("+PONG")
			})
		}
	}
}

// The writer never rests. An invalidation that is lost, or that overtakes the value which it is
// about, leaves the reader waiting for ever.
func TestAnInvalidationFollowsItsValue(t *testing.T) {
	onEachTransport(t, server.Options{}, func(t *testing.T, r *rig) {
		c, stop, stopped := r.tracking(""), make(chan struct{}), make(chan struct{})
		c.send("GET k\r\nSET k v\r\n")
		for _, want := range []string{"_", "+OK", invalidateK} {
			c.expect(want)
		}
		go func() {
			defer close(stopped)
			for i := 0; ; i++ {
				r.db.Set("k", strconv.Itoa(i), 0)
				select {
				case <-stop:
					return
				case <-time.After(time.Microsecond):
				}
			}
		}()
		defer func() { close(stop); <-stopped }()
		for range 100 {
			if got := c.do("GET k"); got == invalidateK {
				t.Fatal("the invalidation came first")
			}
			c.expect(invalidateK)
		}
	})
}

func TestAReadThatWaitedIsTracked(t *testing.T) {
	r := newRig(t, server.Options{})
	c, other := r.tracking(""), r.connect()
	c.play("GET a -> _")
	c.send("XREAD BLOCK 0 STREAMS k $\r\n")
	other.await("INFO clients", "blocked_clients:1")
	other.play("SET a 1 -> +OK")
	c.expect(">2 invalidate *1 a")
	other.send("XADD k 1-1 f v\r\nDEL k\r\n")
	c.expect("%1 k...")
	c.expect(invalidateK)
}

func TestTheTrackedKeysAreLimited(t *testing.T) {
	if testing.Short() {
		t.Skip("it sends 256 MiB")
	}
	c, long := newRig(t, server.Options{}).tracking(""), strings.Repeat("k", 1<<20-3)
	for i := range 257 {
		c.send(request("EXISTS", fmt.Sprintf("%s%03d", long, i)))
		c.expect(":0")
	}
	c.expect(">2 invalidate *1 kkk...")
	c.await("INFO stats", "tracking_total_keys:256\r")
}

func TestThePrefixesAreLimited(t *testing.T) {
	c, words := newRig(t, server.Options{}).tracking("BCAST PREFIX a"), strings.Fields("CLIENT TRACKING ON BCAST")
	for i := range 1000 {
		words = append(words, "PREFIX", fmt.Sprintf("%03d", i))
	}
	c.send(request(words...))
	c.expect("-ERR a client can track at most 1000 prefixes")
	c.expectInfo("stats", "tracking_total_prefixes:1")
	c.send(request(words[:len(words)-2]...))
	c.expect("+OK")
	c.expectInfo("stats", "tracking_total_prefixes:1000")
}

// The words of a request are lent from a buffer, which the next request overwrites.
func TestNamesOutliveTheirRequest(t *testing.T) {
	r := newRig(t, server.Options{})
	reader, broadcast, writer := r.tracking(""), r.tracking("BCAST PREFIX k"), r.connect()
	reader.play("SUBSCRIBE news -> >3 subscribe news :1\nPSUBSCRIBE n* -> >3 psubscribe n* :2\nGET k -> _")
	for _, c := range []*client{reader, broadcast} {
		c.play("ECHO " + strings.Repeat("x", 100) + " -> xxx...")
	}
	writer.play("PUBLISH news a -> :2\nSET k v -> +OK")
	for _, want := range []string{">3 message news a", ">4 pmessage n* news a", invalidateK} {
		reader.expect(want)
	}
	broadcast.expect(invalidateK)
}

func TestKeyspaceNotifications(t *testing.T) {
	r, advance := newClockedRig(t)
	c, subscriber := r.connect(), r.connect()
	subscriber.play("PSUBSCRIBE __key* -> *3 psubscribe __key* :1")
	c.play(`
		CONFIG SET notify-keyspace-events KEA -> -ERR CONFIG SET failed (possibly related to argument 'notify-keyspace-events') - the event class 'A' (all) is not supported...
		CONFIG SET notify-keyspace-events KEx -> +OK
		SELECT 2 -> +OK
		SET a v EX 1 -> +OK
		SET b v -> +OK`)
	advance(time.Minute)
	r.db.Maintain()
	subscriber.expect("*4 pmessage __key* __keyspace@2__:a expired")
	subscriber.expect("*4 pmessage __key* __keyevent@2__:expired a")
	c.play("CONFIG SET notify-keyspace-events Ee -> +OK\nSET a v EX 1 -> +OK")
	advance(time.Minute)
	c.play("GET a -> $-1\nCONFIG SET maxmemory-policy allkeys-lru maxmemory 1 -> +OK")
	subscriber.expect("*4 pmessage __key* __keyevent@2__:evicted b")
}

func TestTheKeyspaceIsObservedOnlyWhenNeeded(t *testing.T) {
	r := newRig(t, server.Options{})
	want := func(n int) {
		t.Helper()
		if got := events.Of(r.db).Len(); got != n {
			t.Fatalf("%d observers, want %d", got, n)
		}
	}
	c := r.tracking("")
	want(1)
	c.play("RESET -> +RESET")
	want(0)
	r.tracking("BCAST")
	c.play("CONFIG SET notify-keyspace-events Ex -> +OK")
	want(2)
	r.server.Close()
	want(0)
}
