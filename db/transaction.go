package db

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A transaction is the part of an operation that runs a user's function. A Tx refers to it
// while that function runs.
type transaction struct {
	op       *operation
	now      instant
	database int
	counting bool
	borrows  bool
	noTouch  bool // see Tx.CountUses
	retryAt  time.Time
	refusal  error // see Tx.Err

	// keys are the only keys that the Tx may use. If there are none, it may use any.
	// keyIndex is made when a short linear search does not find a key.
	keys     []store.Key
	keyIndex map[string]int
	next     int // the index in keys at which the next search starts

	handles
	unused  []Tx
	scratch robj.Digits
}

// lockAndRun locks the named keys and runs fn. If there are no names, it takes the
// transaction lock instead.
func (t *transaction) lockAndRun(names []string, counting bool, fn func(*Tx) error) (err error) {
	if len(names) == 0 {
		err = t.op.lockTx()
		t.freezeTime()
	} else {
		for _, name := range names {
			t.keys = append(t.keys, t.op.db.key(0, name))
		}
		defer t.forgetKeys()
		err = t.op.lockKeys(t.keys, t.freezeTime)
	}
	if err != nil {
		return err
	}
	return t.run(0, counting, fn)
}

func (t *transaction) forgetKeys() {
	const maxReused = 1024
	for i := range t.keys {
		t.keys[i].Name = ""
	}
	t.keys, t.keyIndex, t.next = t.keys[:0], nil, 0
	if cap(t.keys) > maxReused {
		t.keys = nil
	}
}

// freezeTime reads the clock. The Tx uses that time until it ends. If the Tx may use
// any key, freezeTime also publishes the time to other callers: see locks.go.
func (t *transaction) freezeTime() {
	op := t.op
	anyKey := op.locks.hasTx && len(t.keys) == 0
	if anyKey {
		op.db.txTime.Store(math.MinInt64) // until the time is known, it could be any
	}
	op.now = op.db.clock.read(&t.now)
	if anyKey {
		op.db.txTime.Store(op.now)
	}
}

// run calls fn with a new Tx, and then stores its edits.
func (t *transaction) run(database int, counting bool, fn func(*Tx) error) (err error) {
	t.database, t.counting, t.borrows, t.retryAt, t.refusal = database, counting, false, time.Time{}, nil
	// Txs are allocated in blocks. Unless it borrows, a Tx is never used again, so that one
	// that has ended always panics.
	if len(t.unused) == 0 {
		t.unused = make([]Tx, 32)
	}
	tx := &t.unused[0]
	tx.t = t
	defer func() {
		tx.t, t.noTouch = nil, false
		if !t.borrows {
			t.unused = t.unused[1:]
		}
		t.release()
		if t.refusal != nil {
			err = cmp.Or(err, t.refusal)
		}
	}()
	return fn(tx)
}

// check reports whether a write has succeeded. If not, it keeps the error for Tx.Err.
func (t *transaction) check(err error) (ok bool) {
	if t.refusal == nil {
		t.refusal = err
	}
	return err == nil
}

// store sets v to a value as it is to be stored at a key, and reports whether the key should
// exist.
func (t *transaction) store(v *stored.Value, k store.Key, o *stored.Object) (keep bool) {
	return o.Store(v, t.op.settings.placeOf(k.Name, false), &t.scratch)
}

// unlimited stores all edits so far. It panics if the Tx is limited to named keys.
func (t *transaction) unlimited() *operation {
	if len(t.keys) > 0 {
		panic("db: a Tx of UpdateKeys or ViewKeys may use only the keys that it named")
	}
	t.writeBack()
	return t.op
}

// lockAll is like unlimited, but also locks every shard.
func (t *transaction) lockAll() *operation {
	t.unlimited().locks.takeAll()
	return t.op
}

// keyIn returns a key of some database. It panics if the Tx may not use that key.
func (t *transaction) keyIn(database int, name string) store.Key {
	if len(t.keys) == 0 {
		return t.op.db.key(database, name)
	}
	if t.keys[t.next].Name != name {
		t.next = t.indexOf(name)
	}
	named := &t.keys[t.next] // its Name, unlike name, cannot be a string that the Tx has lent
	return store.Key{Database: database, Name: named.Name, Hash: named.Hash}
}

// indexOf finds a name in keys. Most functions use their keys in order.
func (t *transaction) indexOf(name string) int {
	for n := range min(len(t.keys), fewHandles) {
		i := t.next + n
		if i >= len(t.keys) {
			i -= len(t.keys)
		}
		if t.keys[i].Name == name {
			return i
		}
	}
	if t.keyIndex == nil {
		t.keyIndex = make(map[string]int, len(t.keys))
		for i, k := range t.keys {
			t.keyIndex[k.Name] = i
		}
	}
	i, ok := t.keyIndex[name]
	if !ok {
		panic(fmt.Sprintf("db: key %.64q was not named to UpdateKeys or ViewKeys", name))
	}
	return i
}

// current stores the Tx's edits to a key's value, if any, and then looks the key up.
func (t *transaction) current(k store.Key) store.Entry {
	if h := t.find(k); h != nil {
		h.writeBack()
	}
	return t.op.lookup(k)
}

// lookup returns a key of the selected database, and its entry.
func (t *transaction) lookup(name string) (store.Key, store.Entry) {
	k := t.keyIn(t.database, name)
	return k, t.current(k)
}

// read is a lookup that may count as a hit or a miss.
func (t *transaction) read(name string) (store.Key, store.Entry) {
	k, e := t.lookup(name)
	if t.counting {
		t.op.shard(k).countLookup(e.Found())
	}
	return k, e
}

// fetch returns a key's value, or nil.
func (t *transaction) fetch(name string, touch bool) (store.Key, object.Value) {
	k, e := t.read(name)
	if !e.Found() {
		return k, nil
	}
	if touch {
		t.op.usageClock().touch(e.Record())
	}
	h := t.handOut(k, e)
	h.used = h.used || touch
	return k, h.value.Value
}

// use records an access to a key, unless the Tx did so when it handed out the key's value.
func (t *transaction) use(k store.Key, e store.Entry) {
	if h := t.find(k); h == nil || !h.used {
		t.op.usageClock().touch(e.Record())
	}
}
