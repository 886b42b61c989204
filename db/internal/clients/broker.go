package clients

import (
	"maps"
	"slices"
	"sync"

	"github.com/redisds/redisds/db/internal/resp"
	"github.com/redisds/redisds/internal/algo/glob"
)

// A Kind is a kind of subscription. Each has names of its own.
type Kind uint8

// The kinds.
const (
	Channel Kind = iota
	Pattern
	ShardChannel
	kinds
)

// A Broker has the subscriptions of a server. It is safe for concurrent use. It publishes one
// message at a time, so all subscribers see the same order.
type Broker struct {
	mu      sync.Mutex
	indexes [kinds]index
}

// Subscribe adds a subscription, and returns how many of that kind the client has.
func (b *Broker) Subscribe(c *Client, k Kind, name string) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.indexes[k].add(c, name)
	return len(b.indexes[k].byClient[c])
}

// Unsubscribe removes a subscription, and returns how many of that kind the client has left.
func (b *Broker) Unsubscribe(c *Client, k Kind, name string) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.indexes[k].remove(c, name)
	return len(b.indexes[k].byClient[c])
}

func (b *Broker) removeClient(c *Client) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for k := range b.indexes {
		b.indexes[k].removeClient(c)
	}
}

// Subscriptions returns what a client has subscribed to, sorted.
func (b *Broker) Subscriptions(c *Client, k Kind) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.indexes[k].names(c)
}

// Names returns the names that have subscribers, in no order.
func (b *Broker) Names(k Kind) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Collect(maps.Keys(b.indexes[k].byName))
}

// Len returns the number of names that have subscribers.
func (b *Broker) Len(k Kind) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.indexes[k].len()
}

// Subscribers returns the number of clients that have subscribed to a name.
func (b *Broker) Subscribers(k Kind, name string) int {
	b.mu.Lock()
	defer b.mu.Unlock()
	return len(b.indexes[k].clients(name))
}

// Publish sends a payload to a Channel or a ShardChannel, and returns the number of messages.
// It waits for no subscriber.
func (b *Broker) Publish(k Kind, channel, payload string) (sent int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if k == ShardChannel {
		return send(b.indexes[k].clients(channel), "smessage", channel, payload)
	}
	sent = send(b.indexes[k].clients(channel), "message", channel, payload)
	for pattern, a := range b.indexes[Pattern].byName {
		if channel != "" && glob.Match(pattern, channel) { // in Redis, not even * matches an empty channel
			sent += send(a.clients, "pmessage", pattern, channel, payload)
		}
	}
	return sent
}

func send(to []*Client, words ...string) (sent int) {
	if len(to) > 0 {
		m := resp.NewMessage(words...)
		for _, c := range to {
			c.Conn.Send(m)
		}
	}
	return len(to)
}
