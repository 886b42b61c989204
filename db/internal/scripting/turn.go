package scripting

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
)

// A Turn lets one script run at a time. Other commands wait for it here, and not at the locks
// of the keyspace, so that they can be told BUSY if it runs for too long.
type Turn struct {
	BusyAfter atomic.Int64 // in milliseconds; 0 means never

	// number goes up when the turn is taken and when it is given back, so it is odd while the
	// turn is held.
	number   atomic.Uint64
	busy     atomic.Bool
	sleepers atomic.Int32
	changed  sync.Cond

	fate     atomic.Int32
	since    time.Time // when the running script was first checked, if it was
	stopping atomic.Pointer[time.Time]
}

// The fates of a running script. Whichever of a write and a kill comes first excludes the other.
const (
	undecided int32 = iota
	written
	killed
)

// The errors of Check.
var (
	ErrKilled  = errors.New("Script killed by user with SCRIPT KILL...") //lint:ignore ST1005 the text is Redis's
	ErrStopped = errors.New("the script was ended because the server is closing")
)

// Await waits for the script that is running, if any. It reports false if that script is busy.
func (t *Turn) Await() bool {
	n := t.number.Load()
	return n%2 == 0 || t.await(n)
}

func (t *Turn) await(n uint64) bool {
	const spins = 2000 // most scripts end in less time than it takes to wake a goroutine
	for range spins {
		if t.number.Load() != n {
			return true
		}
	}
	t.sleepers.Add(1)
	defer t.sleepers.Add(-1)
	t.changed.L.Lock()
	defer t.changed.L.Unlock()
	for t.number.Load() == n && !t.busy.Load() {
		t.changed.Wait()
	}
	return t.number.Load() != n
}

// Take waits for the turn. It reports false, and takes nothing, if a script is busy.
func (t *Turn) Take() bool {
	for t.Await() {
		n := t.number.Load()
		if n%2 == 0 && t.number.CompareAndSwap(n, n+1) {
			return true
		}
	}
	return false
}

// Give gives the turn back.
func (t *Turn) Give() {
	t.busy.Store(false)
	t.number.Add(1)
	t.wake()
}

func (t *Turn) wake() {
	if t.sleepers.Load() > 0 {
		t.changed.L.Lock()
		defer t.changed.L.Unlock()
		t.changed.Broadcast()
	}
}

// Begin is called before each script of a turn.
func (t *Turn) Begin() {
	t.fate.Store(undecided)
	t.since = time.Time{}
}

// MayWrite is called before the script writes. It reports false if the script has been killed.
func (t *Turn) MayWrite() bool {
	return t.fate.Load() == written || t.fate.CompareAndSwap(undecided, written)
}

// Wrote reports whether the script has called a command that writes.
func (t *Turn) Wrote() bool { return t.fate.Load() == written }

// Busy reports whether a script has run for longer than BusyAfter.
func (t *Turn) Busy() bool { return t.busy.Load() }

// Kill makes the script end soon. It reports false, and does nothing, if the script has written.
func (t *Turn) Kill() bool {
	return t.fate.CompareAndSwap(undecided, killed) || t.fate.Load() == killed
}

// Stop ends every script that runs a second from now or later, until resume is called. That second
// lets an ordinary script finish, so that it is not left half done.
func (t *Turn) Stop() (resume func()) {
	deadline := time.Now().Add(time.Second)
	t.stopping.CompareAndSwap(nil, &deadline)
	return func() { t.stopping.CompareAndSwap(&deadline, nil) }
}

// Check makes the script busy once its time is up, and returns an error if it must end. The
// context ends only a script that is busy.
func (t *Turn) Check(ctx context.Context) error {
	now, deadline := time.Now(), t.stopping.Load()
	if t.since.IsZero() {
		t.since = now
	}
	limit := t.BusyAfter.Load()
	switch {
	case t.fate.Load() == killed:
		return ErrKilled
	case deadline != nil && now.After(*deadline):
		return ErrStopped
	case limit == 0 || now.Sub(t.since).Milliseconds() < limit:
		return nil
	case !t.busy.Swap(true):
		t.wake()
	}
	return ctx.Err()
}
