package clients

import (
	"strings"
	"sync"

	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/db/internal/resp"
)

// Tracking is the options of CLIENT TRACKING. The zero Tracking is off.
type Tracking struct {
	On            bool
	Broadcast     bool  // it is told of every key that has one of its prefixes, read or not
	OptIn, OptOut bool  // CLIENT CACHING chooses the reads that are tracked, or those that are not
	NoLoop        bool  // it is not told of its own writes
	Redirect      int64 // the ID of the client that is told in its place, or 0
}

// These limit the keys that a Tracker remembers. Past either, it invalidates some to forget
// them. The first is Redis's default for tracking-table-max-keys.
const (
	maxTrackedKeys  = 1_000_000
	maxTrackedBytes = 256 << 20
)

// A Tracker tells clients when the keys that they may have cached change. As in Redis, it does
// not distinguish databases. It is safe for concurrent use.
type Tracker struct {
	server  *Server
	maxKeys int // tests lower it

	mu       sync.Mutex
	keyspace *events.Hub // observed while there are clients
	clients  map[*Client]Tracking
	keys     index // read since they last changed
	prefixes index
}

// Start turns tracking on for a client, or changes its options and adds to its prefixes.
func (t *Tracker) Start(keyspace *events.Hub, c *Client, options Tracking, prefixes []string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if len(t.clients) == 0 {
		t.keyspace, t.clients = keyspace, map[*Client]Tracking{}
		keyspace.Observe(t, true)
	}
	t.clients[c] = options
	c.RedirectBroken.Store(false)
	for _, prefix := range prefixes {
		t.prefixes.add(c, prefix)
	}
}

// Stop turns tracking off for a client, and forgets its keys and prefixes.
func (t *Tracker) Stop(c *Client) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.clients[c].On {
		return
	}
	delete(t.clients, c)
	c.RedirectBroken.Store(false)
	t.keys.removeClient(c)
	t.prefixes.removeClient(c)
	if len(t.clients) == 0 {
		t.keyspace.Observe(t, false)
	}
}

// Prefixes returns the prefixes of a client, sorted.
func (t *Tracker) Prefixes(c *Client) []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.prefixes.names(c)
}

// Counts returns the numbers that INFO shows.
func (t *Tracker) Counts() (clients, keys, prefixes int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return len(t.clients), t.keys.len(), t.prefixes.len()
}

// Remember records that the running command of a client has read some keys. They must still be
// locked, so that no change can come between the read and the record.
func (t *Tracker) Remember(c *Client, keys []string) {
	c.Conn.Hold()
	t.mu.Lock()
	defer t.mu.Unlock()
	if !t.clients[c].On {
		return // it has just been killed
	}
	for _, key := range keys {
		t.keys.add(c, key)
	}
	for t.keys.len() > t.maxKeys || t.keys.bytes > maxTrackedBytes {
		for key := range t.keys.byName { // a map starts at a random entry
			t.forget(key, 0)
			break
		}
	}
}

// Changed implements [events.Observer].
func (t *Tracker) Changed(key string, writer int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.forget(key, writer)
	for prefix, a := range t.prefixes.byName {
		if strings.HasPrefix(key, prefix) {
			t.invalidate(a.clients, key, writer)
		}
	}
}

// Removed implements [events.Observer].
func (*Tracker) Removed(int, string, bool) {}

// Replaced implements [events.Observer].
func (t *Tracker) Replaced() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.keys = index{}
	for c := range t.clients {
		t.send(c, resp.FullInvalidation())
	}
}

func (t *Tracker) forget(key string, writer int64) {
	t.invalidate(t.keys.clients(key), key, writer)
	t.keys.removeName(key)
}

func (t *Tracker) invalidate(clients []*Client, key string, writer int64) {
	if len(clients) == 0 {
		return
	}
	m := resp.Invalidation(key)
	for _, c := range clients {
		if c.ID != writer || !t.clients[c].NoLoop {
			t.send(c, m)
		}
	}
}

func (t *Tracker) send(c *Client, m resp.Message) {
	id := t.clients[c].Redirect
	if id == 0 {
		c.Conn.Send(m.PushOnly())
	} else if receiver := t.server.Find(id); receiver != nil {
		receiver.Conn.Send(m)
	} else {
		c.RedirectBroken.Store(true)
		c.Conn.Send(resp.BrokenRedirect(id))
	}
}
