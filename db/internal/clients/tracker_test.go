package clients

import (
	"reflect"
	"strconv"
	"testing"

	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/db/internal/resp"
)

// An inbox is a connection that only collects messages.
type inbox struct {
	Conn
	messages []resp.Message
}

func (*inbox) Hold() {}

func (in *inbox) Send(m resp.Message) { in.messages = append(in.messages, m) }

func startTracking(s *Server, keyspace *events.Hub, id int64) (*Client, *inbox) {
	in := new(inbox)
	c := &Client{ID: id, Conn: in}
	s.Tracker.Start(keyspace, c, Tracking{On: true}, nil)
	return c, in
}

func TestTheNumberOfTrackedKeysIsLimited(t *testing.T) {
	const limit = 100
	s, keys := NewServer("", Options{}), make([]string, limit+1)
	s.Tracker.maxKeys = limit
	for i := range keys {
		keys[i] = strconv.Itoa(i)
	}
	c, in := startTracking(s, new(events.Hub), 1)
	s.Tracker.Remember(c, keys)
	if _, tracked, _ := s.Tracker.Counts(); tracked != limit || len(in.messages) != 1 {
		t.Fatalf("%d keys are tracked, after %d messages", tracked, len(in.messages))
	}
	for _, key := range keys {
		if s.Tracker.keys.clients(key) == nil && !reflect.DeepEqual(in.messages[0], resp.Invalidation(key).PushOnly()) {
			t.Errorf("%s was forgotten, but not invalidated", key)
		}
	}
}

func TestAClientThatGoesLeavesNothing(t *testing.T) {
	s, keyspace := NewServer("", Options{}), new(events.Hub)
	first, gone := startTracking(s, keyspace, 1)
	second, stayed := startTracking(s, keyspace, 2)
	for _, c := range []*Client{first, second} {
		s.Tracker.Remember(c, []string{"changed", "unchanged"})
		s.Broker.Subscribe(c, Channel, "news")
	}
	s.Remove(first)
	s.Tracker.Changed("changed", 0)
	s.Broker.Publish(Channel, "news", "text")
	if len(gone.messages) != 0 || len(stayed.messages) != 2 {
		t.Errorf("the clients got %d and %d messages, want 0 and 2", len(gone.messages), len(stayed.messages))
	}
	s.Remove(second)
	for _, x := range []index{s.Tracker.keys, s.Broker.indexes[Channel]} {
		if !reflect.DeepEqual(x, index{}) {
			t.Errorf("an index still has %v", x)
		}
	}
}
