// Package events lets a server observe every change to a keyspace, whoever makes it. Package
// db reports the changes, and package clients turns them into messages.
package events

import (
	"slices"
	"sync"
	"sync/atomic"
)

// An Observer is told of changes while their keys are still locked, so before anyone can read
// the result. Its methods run on many goroutines. They must not wait, use the keyspace, or keep
// a key.
type Observer interface {
	// Changed is called when a key of any database is written or removed. The writer is the
	// one given to [Hub.SetWriter], or 0.
	Changed(key string, writer int64)
	// Removed is called before Changed, when a key has expired or is evicted.
	Removed(database int, key string, evicted bool)
	// Replaced is called when whole databases are flushed, swapped or loaded. Changed may not
	// be called for their keys.
	Replaced()
}

// A Tx is a *db.Tx, which this package cannot name.
type Tx interface{ Err() error }

// A Hub has the observers of one keyspace. It is safe for concurrent use.
type Hub struct {
	// SetWriter stores the edits of a Tx so far, and names the writer of those that follow. The
	// caller must set it back to 0 before the Tx ends.
	SetWriter func(tx Tx, writer int64)

	count     atomic.Int32
	observers atomic.Pointer[[]Observer] // the slice never changes
	mu        sync.Mutex                 // held to replace it
}

// Len returns the number of observers.
func (h *Hub) Len() int { return int(h.count.Load()) }

// All returns the observers.
func (h *Hub) All() []Observer {
	if all := h.observers.Load(); all != nil {
		return *all
	}
	return nil
}

// Observe adds an observer if on is set, and otherwise removes it.
func (h *Hub) Observe(o Observer, on bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	all := slices.DeleteFunc(slices.Clone(h.All()), func(other Observer) bool { return other == o })
	if on {
		all = append(all, o)
	}
	h.observers.Store(&all)
	h.count.Store(int32(len(all)))
}

// A Link is embedded in a db.DB to give its Hub to this module's packages. It has nothing
// exported, so the DB's API does not grow.
type Link struct{ to *Hub }

// NewLink returns a link to h.
func NewLink(h *Hub) Link { return Link{h} }

func (l *Link) hub() *Hub { return l.to }

// Linked is implemented by any type that embeds a [Link].
type Linked interface{ hub() *Hub }

// Of returns the Hub of a DB.
func Of(d Linked) *Hub { return d.hub() }
