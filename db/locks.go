package db

import "math"

// There is a lock for each shard, and one transaction lock. One rule prevents deadlock:
// only the holder of the transaction lock may wait for a shard's lock while it holds
// another.
//
// A call whose keys are known in advance locks just their shards. It waits for the
// first lock, and takes the others with TryLock. If that fails, it releases them all
// and starts again with the transaction lock.
//
// A function of Update names no keys. It takes the transaction lock, and then each
// shard when it first uses it. It keeps them all until it ends, which is two-phase
// locking: nobody can see its work half done, and nothing that it has read can change.
//
// Waiters run arbitrary functions, so a write to a key that has waiters also needs
// the transaction lock.
//
// A function of Update reads the clock once, while other callers see time advance. One
// of them could find that a key has expired, in a shard that the function has not
// locked yet. For the function that key still exists, so such a caller waits for the
// transaction lock.

// noTx is keyspace.txTime while no such function runs. It is later than any clock.
const noTx = math.MaxInt64

// locks are the locks that one caller holds for writing.
type locks struct {
	of     *keyspace
	shards shardSet
	hasTx  bool // the transaction lock
}

func (l *locks) none() bool { return l.shards == 0 && !l.hasTx }

// takeTx takes the transaction lock. No other lock may be held.
func (l *locks) takeTx() {
	l.of.txLock.Lock()
	l.hasTx = true
}

// take returns shard i, and locks it unless it is locked already. Either the transaction
// lock must be held, or no lock at all.
func (l *locks) take(i int) *shard {
	s := &l.of.shards[i]
	if l.shards&(1<<i) == 0 {
		s.lock()
		l.shards |= 1 << i
	}
	return s
}

// try is like take, but is allowed whatever is held, and may fail.
func (l *locks) try(i int) bool {
	if l.shards&(1<<i) == 0 && l.of.shards[i].tryLock() {
		l.shards |= 1 << i
	}
	return l.shards&(1<<i) != 0
}

func (l *locks) takeAll() {
	for i := range l.of.shards {
		l.take(i)
	}
}

func (l *locks) release() {
	for i := range l.shards.all {
		l.of.shards[i].mu.Unlock()
	}
	if l.hasTx {
		l.of.txTime.Store(noTx)
		l.of.txLock.Unlock()
	}
	l.shards, l.hasTx = 0, false
}

// horizon returns the latest time, up to now, that has come for every caller. A key whose
// deadline is before it has expired for a running Tx too.
func (l *locks) horizon(now int64) int64 {
	if l.hasTx {
		return now
	}
	return min(now, l.of.txTime.Load())
}

// A shard is usually locked for less time than it takes to wake a goroutine. So a caller
// spins: it tries the lock a number of times before it sleeps or gives up.
const spins = 2000

func spin(try func() bool) bool {
	for range spins {
		if try() {
			return true
		}
	}
	return false
}

func (s *shard) tryLock() bool { return s.mu.TryLock() || spin(s.mu.TryLock) }

func (s *shard) tryRLock() bool { return s.mu.TryRLock() || spin(s.mu.TryRLock) }

func (s *shard) lock() {
	if !s.tryLock() {
		s.mu.Lock()
	}
}

func (s *shard) rLock() {
	if !s.tryRLock() {
		s.mu.RLock()
	}
}

// rLockAll takes the read locks of a set of shards.
func (ks *keyspace) rLockAll(set shardSet) {
	var held shardSet
	for i := range set.all {
		if held == 0 {
			ks.shards[i].rLock()
		} else if !ks.shards[i].tryRLock() {
			break
		}
		held |= 1 << i
	}
	if held == set {
		return
	}
	ks.rUnlockAll(held)
	ks.txLock.Lock()
	defer ks.txLock.Unlock()
	for i := range set.all {
		ks.shards[i].rLock()
	}
}

func (ks *keyspace) rUnlockAll(set shardSet) {
	for i := range set.all {
		ks.shards[i].mu.RUnlock()
	}
}
