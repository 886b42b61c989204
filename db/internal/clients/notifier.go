package clients

import (
	"strconv"
	"sync/atomic"

	"github.com/redisds/redisds/db/internal/events"
)

// Notifications says which keyspace notifications a server publishes.
type Notifications struct {
	Expired, Evicted   bool // the events
	Keyspace, Keyevent bool // the channels: one for each key, and one for each event
}

// A notifier publishes the keyspace notifications.
type notifier struct {
	broker *Broker
	wanted atomic.Pointer[Notifications]
}

// Notifications returns what was last given to [Server.Notify].
func (s *Server) Notifications() Notifications {
	if wanted := s.notifier.wanted.Load(); wanted != nil {
		return *wanted
	}
	return Notifications{}
}

// Notify chooses the notifications about a keyspace. Calls must not overlap. Until it is called
// with none, the keyspace keeps the server alive.
func (s *Server) Notify(keyspace *events.Hub, n Notifications) {
	s.notifier.wanted.Store(&n)
	keyspace.Observe(&s.notifier, (n.Expired || n.Evicted) && (n.Keyspace || n.Keyevent))
}

func (*notifier) Changed(string, int64) {}

func (*notifier) Replaced() {}

func (n *notifier) Removed(database int, key string, evicted bool) {
	wanted, place := n.wanted.Load(), "@"+strconv.Itoa(database)+"__:"
	event, on := "expired", wanted.Expired
	if evicted {
		event, on = "evicted", wanted.Evicted
	}
	if on && wanted.Keyspace {
		n.broker.Publish(Channel, "__keyspace"+place+key, event)
	}
	if on && wanted.Keyevent {
		n.broker.Publish(Channel, "__keyevent"+place+event, key)
	}
}
