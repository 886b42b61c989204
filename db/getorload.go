package db

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/redisds/redisds/db/internal/store"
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

	done chan struct{} // closed once the result is set
	loadResult
}

type loadResult struct {
	value    string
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
	if err := ctx.Err(); err != nil {
		return "", err
	}
	k := d.key(0, key)
	l, newest, value, err := d.joinLoad(ctx, k, ttl, load)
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
func (d *DB) joinLoad(ctx context.Context, k store.Key, ttl time.Duration, fn func(context.Context) (string, error)) (l *load, newest *attempt, value string, err error) {
	op := d.newOperation()
	defer op.finish()
	if err := op.lockKey(k); err != nil {
		return nil, nil, "", err
	}
	s := op.shard(k)
	if r := op.lookup(k); r != nil {
		value, err = s.use(op.usageClock(), k, r)
		return nil, nil, value, err
	}
	l = get(s.loads, k.Name)
	if l == nil {
		l = &load{stalled: true, done: make(chan struct{})}
		set(&s.loads, k.Name, l)
	}
	if l.stalled {
		shared, cancel := context.WithCancel(context.WithoutCancel(ctx))
		go d.runAttempt(shared, k, ttl, l, l.addAttempt(cancel), fn)
	}
	l.callers++
	return l, l.attempts[len(l.attempts)-1], "", nil
}

// addAttempt makes room by cancelling the second oldest attempt. The oldest stays, so that
// a source that is slower than every caller's patience still fills the cache.
func (l *load) addAttempt(cancel context.CancelFunc) *attempt {
	if len(l.attempts) == maxAttempts {
		l.attempts[1].cancel()
		l.attempts = slices.Delete(l.attempts, 1, 2)
	}
	a := &attempt{cancel}
	l.attempts, l.stalled = append(l.attempts, a), false
	return a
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
		l.cancelAttempts()
	}
}

func (l *load) cancelAttempts() {
	for _, a := range l.attempts {
		a.cancel()
	}
	l.attempts = nil
}

var errLoadExited = errors.New("db: the function that loads a key called runtime.Goexit")

func (d *DB) runAttempt(ctx context.Context, k store.Key, ttl time.Duration, l *load, a *attempt, fn func(context.Context) (string, error)) {
	result := loadResult{err: errLoadExited}
	defer func() {
		if value := recover(); value != nil {
			result.panicked = caught(value)
		}
		d.finishLoad(k, ttl, l, a, result)
	}()
	value, err := fn(ctx)
	result.err = err
	if err == nil {
		result.value = value
	}
}

// finishLoad stores the result of an attempt and gives it to the callers, unless the
// attempt has been cancelled.
func (d *DB) finishLoad(k store.Key, ttl time.Duration, l *load, a *attempt, result loadResult) {
	won := false
	defer func() {
		if value := recover(); value != nil { // from OnRemove
			result.panicked = caught(value)
		}
		if won {
			l.loadResult = result
			close(l.done)
		}
	}()
	op := d.newOperation()
	defer op.finish()
	value := packText(op.settings.config, result.value)
	full := op.makeRoom()
	closed := op.lockKey(k)
	s := op.shard(k)
	won = slices.Contains(l.attempts, a)
	if !won {
		return
	}
	wanted := get(s.loads, k.Name) == l && closed == nil && result.err == nil
	s.endLoad(k, l)
	l.cancelAttempts()
	if wanted {
		result.err = op.refuse(k, full, value)
	}
	if wanted && result.err == nil {
		op.overwrite(k, op.lookup(k), value, deadlineAfter(op.now, ttl))
	}
}

// endLoad forgets l, unless another load of the key has taken its place.
func (s *shard) endLoad(k store.Key, l *load) {
	if get(s.loads, k.Name) == l {
		s.discardLoad(k)
	}
}

// discardLoad keeps the result of a key's running load, if any, from being stored.
func (s *shard) discardLoad(k store.Key) {
	if s.loads != nil && k.Database == 0 {
		unset(&s.loads, k.Name)
	}
}
