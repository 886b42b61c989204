package db

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/redisds/redisds/object"
)

// An Await names the keys that [DB.Wait] waits on.
type Await struct {
	Database int
	Keys     []string // one or more, unless the wait uses Tx.RetryAt
	// Type is the type that a changed key must hold to cause another try, or zero for any
	// type. A wait for a stream also tries again when the key is deleted or gets another
	// type, because the stream's groups are then gone.
	Type object.Type
	// Group, if not empty, names waiters that compete for the same elements, as the
	// consumers of a stream's group do. If one of them is tried after a change to a key
	// and is not done, the later ones are not tried for that change.
	Group string
}

// A waiter is a call of Wait. Its fields are guarded by the transaction lock.
type waiter struct {
	ctx     context.Context
	on      Await
	try     func(*Tx) (bool, error)
	arrival uint64  // its place in the order of all waiters
	spots   []*spot // one for each key

	retryAt time.Time      // the zero time if there is none
	retime  chan time.Time // tells the waiting goroutine of a new retryAt

	served chan struct{}
	result func() error // once served: returns what try did, or panics as it did
}

// Wait calls try on the given database, even if the keyspace is over its memory limit.
// Until try is done or fails, Wait calls it again each time one of the keys changes and
// still exists. Every blocking command works this way: for BLPOP try pops, and for
// XREAD it reads. As in [DB.Update], try must not call the DB's own methods. To try
// again at a given time as well, call [Tx.RetryAt].
//
// Later tries run on the goroutine of the writer, before it releases its locks. So
// waiters are served in the order that they came, and no other caller can take an
// element first. If one of those tries panics, Wait panics, and the writer does not.
// The value of that panic is an error whose text has the original value and stack.
//
// If ctx ends first, Wait returns its error. In that case no call of try has reported
// that it is done, so an element is never popped for a caller that gets this error. The
// other errors are try's, [ErrDatabase] and [ErrClosed]. It is also an error to have
// no keys to wait on and no time from RetryAt.
func (d *DB) Wait(ctx context.Context, on Await, try func(*Tx) (done bool, err error)) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	w := &waiter{ctx: ctx, on: on, try: try}
	defer func() { // even if OnRemove panics, no waiter may be left behind
		if w.served != nil {
			err = d.leave(w, err)
		}
	}()
	err = d.firstTry(w)
	if w.served == nil {
		return err
	}
	for alarm := (<-chan time.Time)(nil); ; {
		select {
		case <-w.served:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		case <-d.closing:
			return ErrClosed
		case at := <-w.retime:
			alarm = time.After(max(at.Sub(d.clock.now()), time.Millisecond))
		case <-alarm:
			d.retryDue(w)
		}
	}
}

// RetryAt asks [DB.Wait] to call its function again at the given time, even if no key
// has changed. A scheduler uses it to sleep until its next job is due. The request
// applies only if the function reports that it is not done, and lasts until the
// function is next called. If RetryAt is called several times, the earliest time
// counts. Outside Wait it does nothing.
//
// If [Options.Now] is set, advance that clock and then call [DB.Maintain], which checks
// it.
func (tx *Tx) RetryAt(at time.Time) {
	if t := tx.active(); t.retryAt.IsZero() || !at.IsZero() && at.Before(t.retryAt) {
		t.retryAt = at
	}
}

// firstTry calls a waiter's function, and queues the waiter if it is not done.
func (d *DB) firstTry(w *waiter) error {
	op := d.newOperation()
	defer op.finish()
	if err := op.lockTx(); err != nil {
		return err
	}
	if err := d.checkIndex(w.on.Database); err != nil {
		return err
	}
	for _, name := range w.on.Keys {
		op.shard(d.key(w.on.Database, name)) // a write must not come between the try and the queueing
	}
	op.tx.freezeTime()
	if done, err := op.waker.attempt(w); done || err != nil {
		return err
	}
	if len(w.on.Keys) == 0 && op.tx.retryAt.IsZero() {
		return errors.New("db: no keys to wait on")
	}
	op.waker.enqueue(w)
	d.setRetry(w, op.tx.retryAt)
	return nil
}

// leave ends a wait with err, unless it has been served.
func (d *DB) leave(w *waiter, err error) error {
	select {
	case <-w.served:
	default:
		// A writer may be serving it right now, so check again under the lock.
		op := d.newOperation()
		_ = op.lockTx() // a closed DB still has its queues
		if w.result == nil {
			op.waker.dequeue(w, func() error { return err })
		}
		op.release()
	}
	return w.result()
}

// setRetry sets the time of a waiter's next try, or clears it.
func (d *DB) setRetry(w *waiter, at time.Time) {
	w.retryAt = at
	if at.IsZero() {
		d.timed.delete(w)
		return
	}
	d.timed.set(w, struct{}{})
	select {
	case <-w.retime: // an older time that the waiter has not seen
	default:
	}
	w.retime <- at
}

// retryDue tries the waiter only again, if its time has come. If only is nil, it tries
// every waiter whose time has come.
func (d *DB) retryDue(only *waiter) {
	op := d.newOperation()
	defer op.finish()
	if op.lockTx() != nil || d.timed.len() == 0 {
		return
	}
	op.tx.freezeTime()
	waiters := []*waiter{only}
	if only == nil {
		waiters = d.dueWaiters(op.tx.now.time())
	}
	for _, w := range waiters {
		switch {
		case w.retryAt.IsZero() || w.ctx.Err() != nil:
		case w.retryAt.After(op.tx.now.time()): // the timer fired, but the DB's clock is not there yet
			d.setRetry(w, w.retryAt)
		default:
			op.waker.serve(w)
		}
	}
}

// A panicError carries a panic from the goroutine that ran a user's function to
// the goroutine that the function belongs to.
type panicError struct {
	value any
	stack []byte
}

// caught must be called while the panic is being recovered.
func caught(value any) *panicError { return &panicError{value, debug.Stack()} }

func (p *panicError) Error() string { return fmt.Sprintf("%v\n\nfirst raised in %s", p.value, p.stack) }

func (p *panicError) Unwrap() error {
	err, _ := p.value.(error)
	return err
}
