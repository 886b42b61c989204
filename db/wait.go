package db

import (
	"context"
	"errors"
	"slices"

	"github.com/redisds/redisds/adlist"
	"github.com/redisds/redisds/object"
)

// An Await names the keys that [DB.Wait] waits on.
type Await struct {
	Database int
	Keys     []string // one or more
	// Type is what a key must hold to be worth another try, or zero for any type.
	// A wait for a stream also tries again when a key stops being one, as its
	// groups go with it.
	Type object.Type
}

type waiter struct {
	ctx   context.Context
	on    Await
	try   func(*Tx) (bool, error)
	nodes map[*queue]*adlist.Node[*waiter]

	served chan struct{}
	result func() error // once served: returns what try did, or panics as it did
}

// A queue is the waiters of one key, in the order that they came.
type queue struct {
	place
	waiting adlist.List[*waiter]
	streams int  // the waiters that a missing key concerns too
	ready   bool // it is in DB.ready
}

// Wait calls try on the given database, whatever the memory in use. Until try is
// done or fails, it calls it again each time one of the keys changes and still
// exists. That is every blocking command: BLPOP is a try that pops, and XREAD one
// that reads. As in [DB.Update], try must not call the DB's own methods.
//
// Later tries run on the goroutine of the writer, before it lets go of the lock.
// So waiters are served in the order that they came, and no newcomer gets in
// between. If one of those tries panics, it is Wait that panics, not the writer.
//
// If ctx ends first, Wait returns its error, and then no try was done: an element
// is never popped for a caller that is told it got none. Its other errors are
// try's, [ErrDatabase], [ErrClosed], and that of having no keys to wait on.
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
	err = d.locked(func() error {
		if err := d.checkIndex(on.Database); err != nil {
			return err
		}
		done, err := d.attempt(w)
		if done || err != nil {
			return err
		}
		if len(on.Keys) == 0 {
			return errors.New("db: no keys to wait on")
		}
		d.enqueue(w)
		return nil
	})
	if w.served == nil {
		return err
	}
	select {
	case <-w.served:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-d.closing:
		return ErrClosed
	}
}

// leave ends a wait with err, unless it has been served.
func (d *DB) leave(w *waiter, err error) error {
	select {
	case <-w.served:
	default:
		// It may yet be served in this same instant. The lock decides.
		d.mu.Lock()
		if w.result == nil {
			d.dequeue(w, func() error { return err })
		}
		d.mu.Unlock()
	}
	return w.result()
}

func (d *DB) attempt(w *waiter) (done bool, err error) {
	b, before := d.database(w.on.Database), len(d.ready)
	err = d.run(b, false, func(tx *Tx) (err error) {
		done, err = w.try(tx)
		return err
	})
	if !done && err == nil && w.on.Type == object.TypeStream {
		// A group read that finds nothing may still add its consumer to the group.
		// That is no reason to try all the stream's other waiters again.
		news := slices.DeleteFunc(d.ready[before:], func(q *queue) bool {
			s := q.find(q.key)
			q.ready = q.database != b || !s.Valid() || !slices.Contains(w.on.Keys, q.key)
			return !q.ready
		})
		d.ready = d.ready[:before+len(news)]
	}
	return done, err
}

func (d *DB) enqueue(w *waiter) {
	b := d.database(w.on.Database)
	if b.waiters == nil {
		b.waiters = map[string]*queue{}
	}
	w.nodes, w.served = map[*queue]*adlist.Node[*waiter]{}, make(chan struct{})
	for _, key := range w.on.Keys {
		if b.waiters[key] == nil {
			b.waiters[key] = &queue{place: place{b, key}}
		}
		if q := b.waiters[key]; w.nodes[q] == nil {
			w.nodes[q] = q.waiting.PushBack(w)
			if w.on.Type == object.TypeStream {
				q.streams++
			}
		}
	}
	d.stats.Blocked++
}

func (d *DB) dequeue(w *waiter, result func() error) {
	for q, node := range w.nodes {
		if w.on.Type == object.TypeStream {
			q.streams--
		}
		if q.waiting.Remove(node); q.waiting.Len() == 0 {
			delete(q.waiters, q.key)
		}
	}
	d.stats.Blocked--
	w.result = result
	close(w.served)
}

// maxIdleRounds stops tries that change each other's keys, and are never done,
// from waking each other for ever.
const maxIdleRounds = 16

// serveWaiters gives each changed key's waiters a try. A try may make more keys
// ready for the next round, as when it moves an element from one list to another.
func (d *DB) serveWaiters() {
	for idle := 0; len(d.ready) > 0; {
		blocked := d.stats.Blocked
		for range len(d.ready) {
			q := d.ready[0]
			q.ready, d.ready[0], d.ready = false, nil, d.ready[1:]
			if idle < maxIdleRounds {
				d.serveQueue(q)
			}
		}
		if idle++; d.stats.Blocked < blocked {
			idle = 0
		}
	}
}

func (d *DB) serveQueue(q *queue) {
	for node := q.waiting.Front(); node != nil; {
		w := node.Value
		node = node.Next()
		s := q.lookup(q.key)
		if !s.Valid() && q.streams == 0 {
			break // or each push and pop would walk the whole queue
		}
		suits := s.Valid() && (w.on.Type == 0 || w.on.Type == q.read(&s).valueType())
		if w.ctx.Err() == nil && (suits || w.on.Type == object.TypeStream) {
			d.serve(w)
		}
	}
}

func (d *DB) serve(w *waiter) {
	// A panic belongs to the waiter, not to the writer that happens to run it.
	defer func() {
		if cause := recover(); cause != nil {
			d.dequeue(w, func() error { panic(cause) })
		}
	}()
	if done, err := d.attempt(w); done || err != nil {
		d.dequeue(w, func() error { return err })
	}
}
