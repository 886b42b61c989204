package clients

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// A Server is what all the clients of one server share. It is safe for
// concurrent use.
type Server struct {
	// These fields never change.
	RunID      string
	Started    time.Time
	MaxClients int
	Snapshots  *Snapshots

	Broker   Broker
	Tracker  Tracker
	notifier notifier

	// These are the counters of INFO.
	Accepted, Rejected, Commands atomic.Int64

	password *[sha256.Size]byte // the password's hash, or nil if there is no password

	mu      sync.Mutex
	clients map[int64]*Client
}

// NewServer returns a server without clients. An empty password lets everyone in.
func NewServer(password string, maxClients int, snapshots *Snapshots) *Server {
	var id [20]byte
	_, _ = rand.Read(id[:]) // it never fails
	s := &Server{
		RunID: hex.EncodeToString(id[:]), Started: time.Now(), MaxClients: maxClients, Snapshots: snapshots,
		clients: map[int64]*Client{},
	}
	s.Tracker.server, s.notifier.broker = s, &s.Broker
	if password != "" {
		hash := sha256.Sum256([]byte(password))
		s.password = &hash
	}
	return s
}

// HasPassword reports whether clients must authenticate.
func (s *Server) HasPassword() bool { return s.password != nil }

// Accepts reports whether a password is right, or none is needed. It compares hashes in
// constant time, so its duration reveals neither the password nor its length.
func (s *Server) Accepts(password string) bool {
	hash := sha256.Sum256([]byte(password))
	return s.password == nil || subtle.ConstantTimeCompare(hash[:], s.password[:]) == 1
}

// Add gives a new client its ID and adds it to the list. It reports false if the server
// is full.
func (s *Server) Add(c *Client) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.clients) >= s.MaxClients {
		s.Rejected.Add(1)
		return false
	}
	c.ID = s.Accepted.Add(1)
	s.clients[c.ID] = c
	return true
}

// Remove takes a client off the list, if it is there.
func (s *Server) Remove(c *Client) {
	s.StopMessages(c)
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.clients, c.ID)
}

// StopMessages ends the subscriptions and the tracking of a client. It does not change the
// client's State.
func (s *Server) StopMessages(c *Client) {
	s.Broker.removeClient(c)
	s.Tracker.Stop(c)
}

// Find returns the client with an ID, or nil.
func (s *Server) Find(id int64) *Client {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.clients[id]
}

// Len returns the number of clients.
func (s *Server) Len() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.clients)
}

// All returns the clients, oldest first.
func (s *Server) All() []*Client {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.SortedFunc(maps.Values(s.clients), func(a, b *Client) int { return cmp.Compare(a.ID, b.ID) })
}
