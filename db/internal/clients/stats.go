package clients

import "sync/atomic"

// MaxCommands is the most rows that the table of commands can have.
const MaxCommands = 512

// CommandStats count the requests for one command.
type CommandStats struct {
	Calls    atomic.Int64 // it ran
	Failed   atomic.Int64 // it ran, and replied with an error
	Rejected atomic.Int64 // it could not start
}

// A tally has the calls that a client has not yet added to the server's counters. Otherwise
// all cores would compete for a counter's cache line at each command of a pipeline.
type tally [8]pendingCalls

type pendingCalls struct {
	of *CommandStats
	n  int64
}

func (p *pendingCalls) flush() {
	if p.n > 0 {
		p.of.Calls.Add(p.n)
		p.n = 0
	}
}

func (t *tally) flush() {
	for i := range t {
		t[i].flush()
	}
}

// CountCall counts a call of the command in a row of the table. The server sees it by the next
// Publish.
func (c *Client) CountCall(row uint) {
	p, stats := &c.calls[row%uint(len(c.calls))], &c.Server.Commands[row]
	if p.of != stats {
		p.flush()
		p.of = stats
	}
	p.n++
}

// Calls returns the number of calls of all commands.
func (s *Server) Calls() (n int64) {
	for i := range s.Commands {
		n += s.Commands[i].Calls.Load()
	}
	return n
}

// ResetStats sets the counters of INFO to zero.
func (s *Server) ResetStats() {
	s.Accepted.Store(0)
	s.Rejected.Store(0)
	for i := range s.Commands {
		stats := &s.Commands[i]
		stats.Calls.Store(0)
		stats.Failed.Store(0)
		stats.Rejected.Store(0)
	}
	s.Snapshots.mu.Lock()
	defer s.Snapshots.mu.Unlock()
	s.Snapshots.status.Saves = 0
}
