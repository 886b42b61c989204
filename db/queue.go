package db

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/object"
)

// A queue holds the waiters of one key, in the order that they came. Changing it needs
// both the transaction lock and the lock of the key's shard.
type queue struct {
	key     store.Key
	lines   map[string]*line // by Await.Group, so that a whole group can be skipped
	streams int              // how many wait for a stream, and so are tried even if the key is missing
	ready   bool             // it is in an operation's list of ready queues
}

// A line is a linked list of the waiters of one key that have the same group.
type line struct{ first, last *spot }

// A spot is a waiter's place in a line.
type spot struct {
	waiter         *waiter
	queue          *queue
	previous, next *spot
}

func (q *queue) push(w *waiter) *spot {
	l := q.lines[w.on.Group]
	if l == nil {
		l = new(line)
		q.lines[w.on.Group] = l
	}
	p := &spot{waiter: w, queue: q, previous: l.last}
	if l.last == nil {
		l.first = p
	} else {
		l.last.next = p
	}
	l.last = p
	if w.on.Type == object.TypeStream {
		q.streams++
	}
	return p
}

func (q *queue) remove(p *spot) {
	on := &p.waiter.on
	l := q.lines[on.Group]
	if p.previous == nil {
		l.first = p.next
	} else {
		p.previous.next = p.next
	}
	if p.next == nil {
		l.last = p.previous
	} else {
		p.next.previous = p.previous
	}
	if l.first == nil {
		delete(q.lines, on.Group)
	}
	if on.Type == object.TypeStream {
		q.streams--
	}
}

// A waker is the part of an operation that queues waiters and serves them.
type waker struct {
	op    *operation
	ready []*queue // the queues of keys that have changed
}

func (wk *waker) enqueue(w *waiter) {
	d := wk.op.db
	w.served, w.retime = make(chan struct{}), make(chan time.Time, 1)
	w.on.Group = strings.Clone(w.on.Group) // a line may outlast its first waiter
	d.arrivals++
	w.arrival = d.arrivals
	for _, name := range w.on.Keys {
		k := d.key(w.on.Database, name)
		s := wk.op.shard(k)
		q := s.queues.get(addressOf(k))
		if q == nil {
			k.Name = strings.Clone(name)
			q = &queue{key: k, lines: map[string]*line{}}
			s.queues.set(addressOf(k), q)
			s.awaited.set(k.Hash, s.awaited.get(k.Hash)+1)
		}
		if l := q.lines[w.on.Group]; l == nil || l.last.waiter != w { // a key may be named twice
			w.spots = append(w.spots, q.push(w))
		}
	}
	d.blocked.Add(1)
}

func (wk *waker) dequeue(w *waiter, result func() error) {
	for _, p := range w.spots {
		k := p.queue.key
		s := wk.op.shard(k)
		p.queue.remove(p)
		if len(p.queue.lines) > 0 {
			continue
		}
		s.queues.delete(addressOf(k))
		s.awaited.set(k.Hash, s.awaited.get(k.Hash)-1)
		if s.awaited.get(k.Hash) == 0 {
			s.awaited.delete(k.Hash)
		}
	}
	wk.op.db.setRetry(w, time.Time{})
	wk.op.db.blocked.Add(-1)
	w.result = result
	close(w.served)
}

// dueWaiters returns the waiters whose time to retry has come, in the order that they came.
func (d *DB) dueWaiters(now time.Time) (due []*waiter) {
	for w := range d.timed.entries {
		if !w.retryAt.After(now) {
			due = append(due, w)
		}
	}
	slices.SortFunc(due, func(a, b *waiter) int { return cmp.Compare(a.arrival, b.arrival) })
	return due
}

// wake makes the waiters of a key try again before the operation releases its locks.
func (wk *waker) wake(k store.Key) {
	if q := wk.op.shard(k).queues.get(addressOf(k)); q != nil && !q.ready {
		q.ready = true
		wk.ready = append(wk.ready, q)
	}
}

func (wk *waker) forget() {
	if wk.ready != nil {
		for _, q := range wk.ready {
			q.ready = false
		}
		wk.ready = nil
	}
}

// maxIdleRounds limits the consecutive rounds in which no waiter finishes. Without it,
// waiters that change each other's keys could wake each other forever.
const maxIdleRounds = 16

// serveAll tries the waiters of each changed key. A waiter's function may change
// more keys, as when it moves an element from one list to another. Their waiters are
// tried in the next round.
func (wk *waker) serveAll() {
	op := wk.op
	op.tx.freezeTime() // again, because a key may have expired during a long Tx
	for idle := 0; len(wk.ready) > 0; {
		blocked := op.db.blocked.Load()
		for range len(wk.ready) {
			q := wk.ready[0]
			wk.ready = wk.ready[1:]
			q.ready = false
			if idle < maxIdleRounds {
				wk.serveQueue(q)
			}
		}
		idle++
		if op.db.blocked.Load() < blocked {
			idle = 0
		}
	}
}

// serveQueue tries the waiters of a key in the order that they came. Once a waiter of a
// group is not done, it skips the rest of that group's line.
func (wk *waker) serveQueue(q *queue) {
	latestFirst := func(a, b *spot) int { return cmp.Compare(b.waiter.arrival, a.waiter.arrival) }
	heads := make([]*spot, 0, 4)
	for _, l := range q.lines {
		heads = append(heads, l.first)
	}
	slices.SortFunc(heads, latestFirst)
	for last := len(heads) - 1; last >= 0; last = len(heads) - 1 {
		w, next := heads[last].waiter, heads[last].next
		heads = heads[:last]
		e := wk.op.lookup(q.key)
		if !e.Found() && q.streams == 0 {
			break // otherwise each push and pop would visit the whole queue
		}
		suits := e.Found() && (w.on.Type == 0 || w.on.Type == object.Type(e.Record().Type()))
		if w.ctx.Err() == nil && (suits || w.on.Type == object.TypeStream) {
			wk.serve(w)
			if w.result == nil && w.on.Group != "" {
				continue
			}
		}
		if next != nil {
			i, _ := slices.BinarySearchFunc(heads, next, latestFirst)
			heads = slices.Insert(heads, i, next)
		}
	}
}

// serve calls the function of a queued waiter, and dequeues the waiter if it is done.
func (wk *waker) serve(w *waiter) {
	// A panic belongs to the waiter, not to the writer that happens to run it.
	defer func() {
		if value := recover(); value != nil {
			p := caught(value)
			wk.dequeue(w, func() error { panic(p) })
		}
	}()
	if done, err := wk.attempt(w); done || err != nil {
		wk.dequeue(w, func() error { return err })
	} else {
		wk.op.db.setRetry(w, wk.op.tx.retryAt)
	}
}

// attempt calls a waiter's function.
func (wk *waker) attempt(w *waiter) (done bool, err error) {
	op := wk.op
	before := len(wk.ready)
	err = op.tx.run(w.on.Database, false, func(tx *Tx) (err error) {
		done, err = w.try(tx)
		return err
	})
	if !done && err == nil && w.on.Type == object.TypeStream {
		// A group read that finds nothing may still add its consumer to the group.
		// That is no reason to try all the stream's other waiters again.
		kept := slices.DeleteFunc(wk.ready[before:], func(q *queue) bool {
			own := q.key.Database == w.on.Database && slices.Contains(w.on.Keys, q.key.Name)
			needless := own && op.shard(q.key).Find(q.key).Found()
			q.ready = !needless
			return needless
		})
		wk.ready = wk.ready[:before+len(kept)]
	}
	return done, err
}
