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

// DefaultUser is the user of a client that has not authenticated, and of AUTH without a name.
const DefaultUser = "default"

// Options are the options of package server that commands need.
type Options struct {
	User       string // the only one who may authenticate
	MaxClients int
	Cluster    bool
	Snapshots  *Snapshots
}

// A Server is what all the clients of one server share. It is safe for
// concurrent use.
type Server struct {
	// These fields never change.
	Options
	RunID   string
	Started time.Time

	Broker   Broker
	Tracker  Tracker
	notifier notifier

	// These are the counters of INFO.
	Accepted, Rejected atomic.Int64
	Commands           [MaxCommands]CommandStats // for each row of the table

	password *[sha256.Size]byte // the password's hash, or nil if there is no password

	mu      sync.Mutex
	clients map[int64]*Client
	lastID  int64
}

// NewServer returns a server without clients. An empty password lets everyone in.
func NewServer(password string, o Options) *Server {
	var id [20]byte
	_, _ = rand.Read(id[:]) // it never fails
	s := &Server{Options: o, RunID: hex.EncodeToString(id[:]), Started: time.Now(), clients: map[int64]*Client{}}
	s.Tracker.server, s.Tracker.maxKeys, s.notifier.broker = s, maxTrackedKeys, &s.Broker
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

// UserOf returns the name of a client's user.
func (s *Server) UserOf(client State) string {
	if client.Authenticated {
		return s.User
	}
	return DefaultUser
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
	s.Accepted.Add(1)
	s.lastID++
	c.ID = s.lastID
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
