package clients

import (
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// The reasons why a save does not start. The text of ErrSaving is Redis's.
var (
	ErrNoFile = errors.New("this server has no file to save to")
	//lint:ignore ST1005 it is Redis's text
	ErrSaving = errors.New("Background save already in progress")
)

// Snapshots runs a server's saves, one at a time. It is safe for concurrent use.
type Snapshots struct {
	Interval time.Duration // between automatic saves, or 0; it never changes

	// Failed is set when a save fails and no client gets the error. A save that
	// succeeds clears it.
	Failed atomic.Bool
	// KeepWriting is the opposite of the setting stop-writes-on-bgsave-error.
	KeepWriting atomic.Bool
	// SavedChanges is how many of the DB's changes the file is known to have.
	SavedChanges atomic.Int64

	write  func() error
	report func(error)

	mu     sync.Mutex
	ended  sync.Cond // a save has ended
	status SaveStatus
}

// SaveStatus is what INFO and LASTSAVE tell about saves.
type SaveStatus struct {
	Running bool
	Last    time.Time // the end of the last successful save, or else the server's start
	Saves   int64
}

// NewSnapshots returns Snapshots that save by calling write, which is nil if there
// is no file. The errors of background saves go to report.
func NewSnapshots(write func() error, interval time.Duration, report func(error)) *Snapshots {
	s := &Snapshots{Interval: interval, write: write, report: report, status: SaveStatus{Last: time.Now()}}
	s.ended.L = &s.mu
	return s
}

// StopsWrites reports whether writes must be refused, because they may never be saved.
func (s *Snapshots) StopsWrites() bool { return s.Failed.Load() && !s.KeepWriting.Load() }

// Save writes the file and waits for the result.
func (s *Snapshots) Save() error {
	if err := s.begin(); err != nil {
		return err
	}
	err := s.write()
	s.end(err)
	return err
}

// Start begins a save in the background.
func (s *Snapshots) Start() error {
	if err := s.begin(); err != nil {
		return err
	}
	go func() {
		err := s.write()
		if err != nil {
			s.Failed.Store(true)
			s.report(err)
		}
		s.end(err)
	}()
	return nil
}

// Wait waits until no save is running.
func (s *Snapshots) Wait() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for s.status.Running {
		s.ended.Wait()
	}
}

// Status returns the current status.
func (s *Snapshots) Status() SaveStatus {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.status
}

func (s *Snapshots) begin() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.write == nil:
		return ErrNoFile
	case s.status.Running:
		return ErrSaving
	}
	s.status.Running = true
	return nil
}

func (s *Snapshots) end(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.status.Running = false
	if err == nil {
		s.Failed.Store(false)
		s.status.Last = time.Now()
		s.status.Saves++
	}
	s.ended.Broadcast()
}
