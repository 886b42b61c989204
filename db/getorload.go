package db

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
)

// A load is the wait of some callers for one missing key. It has one or more attempts,
// each of which is a call of a user's function. The first attempt to end gives all the
// callers their result. That is stored only if the load is still in its shard's table.
//
// The fields above done are guarded by the shard's lock.
type load struct {
	callers  int
	attempts []*attempt // those that are running, oldest first
	stalled  bool       // a caller has given up on the newest attempt

	// A refresh is a load of a key that still exists. It has no callers, and lasts until an
	// attempt succeeds or the key changes. These are in milliseconds, and 0 for any other load.
	pause   int64 // after an attempt has failed
	retryAt int64 // when a stale read may start another attempt

	done chan struct{} // closed once the result is set
	loadResult
}

// A loadFunc returns the value of a key, and the time for which to store it.
type loadFunc func(context.Context) (value string, ttl time.Duration, err error)

type loadResult struct {
	value    string
	ttl      time.Duration
	err      error
	panicked *panicError
}

type attempt struct{ cancel context.CancelFunc }

// maxAttempts limits the attempts of one load that run at once.
const maxAttempts = 4

// GetOrLoad returns the string at key in database 0. If the key is missing, it calls
// load, and stores the result for ttl as [DB.Set] would. Callers that ask for the key
// meanwhile share that one call and its result. An error is returned but not stored.
//
// If the key is set, deleted or flushed while load runs, the result may be stale. It
// is then returned to the callers that were already waiting, but not stored. If there is
// no room to store it, it is returned together with [ErrOutOfMemory].
//
// load runs on a goroutine of its own, and may use the DB for other keys. Its context
// has the values of the first caller's context, and ends when all callers have given
// up. So a caller whose ctx ends gets ctx's error at once, and the others continue to
// wait. Since that call of load may have hung, the next caller starts another beside it,
// and whichever ends first serves them all. If load panics, its callers panic with an
// error whose text has the original value and stack.
//
// The other errors are [ErrWrongType] and [ErrClosed]. A negative ttl is an error too.
func (d *DB) GetOrLoad(ctx context.Context, key string, ttl time.Duration, load func(context.Context) (string, error)) (string, error) {
	if ttl < 0 {
		return "", errNegativeTTL
	}
	if value, err := d.Get(key); err != ErrNotFound {
		return value, err
	}
	return d.awaitLoad(ctx, key, func(ctx context.Context) (string, time.Duration, error) {
		value, err := load(ctx)
		return value, ttl, err
	})
}

// GetOrRefresh is like [DB.GetOrLoad], with two differences. load chooses the time to live
// of its value, or 0 for a value that never expires, or less for one that is not stored. And
// once that time is over, the value is still served for the time stale, while one call of
// load refreshes it in the background. So a key that is in use never makes a caller wait.
// With a stale time of 0 there is no such refresh.
//
// If a refresh fails, the old value stays and [Stats] counts the failure. A caller starts
// another after a pause of a second, or of a tenth of the stale time if that is less. A refresh
// that has run for a quarter of the stale time may have hung, so another starts beside it.
//
// The key's own deadline, which [DB.TTL] reports, includes the stale time. So give all the
// calls for one key the same stale time.
func (d *DB) GetOrRefresh(ctx context.Context, key string, stale time.Duration, load func(context.Context) (value string, ttl time.Duration, err error)) (value string, err error) {
	if stale < 0 {
		return "", errNegativeTTL
	}
	isStale := false
	err = d.read(key, func(text string, lent bool, left int64) {
		value, isStale = keep(text, lent), left < stale.Milliseconds()
	})
	if err != ErrNotFound && !isStale {
		return value, err
	}
	withStaleTime := func(ctx context.Context) (string, time.Duration, error) {
		value, ttl, err := load(ctx)
		if ttl > 0 {
			ttl += min(stale, math.MaxInt64-ttl)
		}
		return value, ttl, err
	}
	if !isStale {
		return d.awaitLoad(ctx, key, withStaleTime)
	}
	d.refresh(ctx, d.key(0, key), stale, withStaleTime)
	return value, nil
}

// refresh starts an attempt that has no callers, if the key is still stale and one is due.
func (d *DB) refresh(ctx context.Context, k store.Key, stale time.Duration, fn loadFunc) {
	op := d.newOperation()
	defer op.finish()
	if op.lockKey(k) != nil {
		return
	}
	if e := op.lookup(k); !e.Found() || !e.Record().Volatile() || e.Deadline()-op.now >= stale.Milliseconds() {
		return
	}
	l := op.shard(k).loads.get(k.Name)
	if l == nil {
		l = op.shard(k).newLoad(k)
	}
	if op.now >= l.retryAt {
		l.pause, l.retryAt = max(min(stale/10, time.Second).Milliseconds(), 1), op.now+1+stale.Milliseconds()/4
		d.startAttempt(ctx, k, l, fn)
	}
}

// awaitLoad returns the result of the load of a key that was missing.
func (d *DB) awaitLoad(ctx context.Context, key string, fn loadFunc) (string, error) {
	if err := ctx.Err(); err != nil {
		return "", err
	}
	k := d.key(0, key)
	l, newest, value, err := d.joinLoad(ctx, k, fn)
	if l == nil {
		return value, err
	}
	select {
	case <-l.done:
		if l.panicked != nil {
			panic(l.panicked)
		}
		return l.value, l.err
	case <-ctx.Done():
		err = ctx.Err()
	case <-d.closing:
		err = ErrClosed
	}
	d.leaveLoad(k, l, newest)
	return "", err
}

// joinLoad returns the load of a key and its newest attempt, and starts them if needed.
// If the key exists by now, it returns no load, and the results of Get instead.
func (d *DB) joinLoad(ctx context.Context, k store.Key, fn loadFunc) (l *load, newest *attempt, value string, err error) {
	op := d.newOperation()
	defer op.finish()
	if err := op.lockKey(k); err != nil {
		return nil, nil, "", err
	}
	if e := op.lookup(k); e.Found() {
		op.usageClock().touch(e.Record())
		text, lent, err := textOf(k.Name, e, false)
		return nil, nil, keep(text, lent), err
	}
	l = op.shard(k).loads.get(k.Name)
	if l == nil {
		l = op.shard(k).newLoad(k)
	}
	if l.stalled {
		d.startAttempt(ctx, k, l, fn)
	}
	l.callers++
	return l, l.attempts[len(l.attempts)-1], "", nil
}

func (s *shard) newLoad(k store.Key) *load {
	l := &load{stalled: true, done: make(chan struct{})}
	s.loads.set(k.Name, l)
	return l
}

// startAttempt makes room by cancelling the second oldest attempt. The oldest stays, so that
// a source that is slower than every caller's patience still fills the cache.
func (d *DB) startAttempt(ctx context.Context, k store.Key, l *load, fn loadFunc) {
	if len(l.attempts) == maxAttempts {
		l.attempts[1].cancel()
		l.attempts = slices.Delete(l.attempts, 1, 2)
	}
	ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
	a := &attempt{cancel}
	l.attempts, l.stalled = append(l.attempts, a), false
	d.loads.Add(1)
	go d.runAttempt(ctx, k, l, a, fn)
}

// leaveLoad is called by a caller that gives up. joined is the attempt that was the newest
// when it came. The last caller to give up cancels the load.
func (d *DB) leaveLoad(k store.Key, l *load, joined *attempt) {
	s := d.shardOf(k)
	s.lock()
	defer s.mu.Unlock()
	l.callers--
	l.stalled = l.stalled || slices.Index(l.attempts, joined) == len(l.attempts)-1
	if l.callers == 0 {
		s.endLoad(k, l)
	}
}

func (l *load) cancelAttempts() {
	for _, a := range l.attempts {
		a.cancel()
	}
	l.attempts = nil
}

var errLoadExited = errors.New("db: the function that loads a key called runtime.Goexit")

func (d *DB) runAttempt(ctx context.Context, k store.Key, l *load, a *attempt, fn loadFunc) {
	result := loadResult{err: errLoadExited}
	defer func() {
		if value := recover(); value != nil {
			result.panicked = caught(value)
		}
		if result.err != nil {
			d.failedLoads.Add(1)
		}
		d.finishLoad(k, l, a, result)
	}()
	value, ttl, err := fn(ctx)
	result.err = err
	if err == nil {
		result.value, result.ttl = value, ttl
	}
}

// finishLoad stores the result of an attempt and gives it to the callers, unless the
// attempt has been cancelled.
func (d *DB) finishLoad(k store.Key, l *load, a *attempt, result loadResult) {
	won := false
	defer func() {
		if value := recover(); value != nil { // from OnRemove or the clock
			result.panicked = caught(value)
			s := d.shardOf(k)
			s.lock()
			won = won || s.winLoad(k, l, a)
			s.mu.Unlock()
		}
		if won {
			l.loadResult = result
			close(l.done)
		}
	}()
	var v stored.Value
	v.SetText(result.value)
	op := d.newOperation()
	defer op.finish()
	var refusal error
	storable := result.err == nil && result.ttl >= 0
	if storable {
		refusal = op.lockToWrite(k, &v)
	}
	s := op.shard(k)
	wanted := s.loads.get(k.Name) == l
	if wanted && l.pause > 0 && (!storable || refusal != nil) {
		l.failRefresh(a, d.clock.unixMilli())
		return
	}
	won = s.winLoad(k, l, a)
	if !won || !wanted || !storable {
		return
	}
	result.err = refusal
	if refusal == nil {
		result.err = op.overwrite(k, op.lookup(k), &v, deadlineAfter(op.now, result.ttl))
	}
}

// failRefresh ends an attempt, unless that has been cancelled. The refresh goes on.
func (l *load) failRefresh(a *attempt, now int64) {
	if i := slices.Index(l.attempts, a); i >= 0 {
		a.cancel()
		l.attempts, l.retryAt = slices.Delete(l.attempts, i, i+1), now+l.pause
	}
}

// winLoad ends l and reports true, unless the attempt has been cancelled.
func (s *shard) winLoad(k store.Key, l *load, a *attempt) (won bool) {
	won = slices.Contains(l.attempts, a)
	if won {
		s.endLoad(k, l)
	}
	return won
}

// endLoad cancels the attempts of l. It also forgets l, unless another load of the key has
// taken its place.
func (s *shard) endLoad(k store.Key, l *load) {
	l.cancelAttempts()
	if s.loads.get(k.Name) == l {
		s.loads.delete(k.Name)
	}
}

// discardLoad keeps the result of a key's running load, if any, from being stored.
func (s *shard) discardLoad(k store.Key) {
	if s.loads.len() == 0 || k.Database != 0 {
		return
	}
	if l := s.loads.get(k.Name); l != nil {
		s.loads.delete(k.Name)
		l.cancelIfUnwanted()
	}
}

func (s *shard) discardLoads() {
	for _, l := range s.loads.entries {
		l.cancelIfUnwanted()
	}
	s.loads = sideTable[string, *load]{}
}

// cancelIfUnwanted is called when the result will not be stored.
func (l *load) cancelIfUnwanted() {
	if l.callers == 0 {
		l.cancelAttempts()
	}
}
