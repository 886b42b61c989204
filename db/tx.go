package db

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// A Tx is a transaction. It gives a function of [DB.View], [DB.Update] or [DB.Wait]
// access to the keyspace. Its methods are O(1) unless they say otherwise.
//
// The Tx, and every value that it handed out or was given, are invalid once that
// function returns. A method of the Tx then panics, and so does an edit of such a
// value. Go strings stay valid. A value follows its key through a move or a swap. When
// the key is deleted, replaced or flushed, the value no longer belongs to the keyspace.
// A Tx is not safe for concurrent use.
type Tx struct {
	_  [0]func()  // not comparable, so that it can gain any field
	op *operation // nil once the Tx is over
}

// A transaction is the state of a running Tx.
type transaction struct {
	now      time.Time
	database int
	counting bool
	retryAt  time.Time
	refusal  error // of the first Put that was too large

	// keys are the only keys that the Tx may use. If there are none, it may use any.
	// keyIndex is made when a short linear search does not find a key.
	keys     []store.Key
	keyIndex map[string]int
	next     int // the index in keys at which the next search starts

	handles
}

// transact locks the named keys and runs fn. If there are no names, it takes the
// transaction lock instead.
func (op *operation) transact(names []string, counting bool, fn func(*Tx) error) (err error) {
	if len(names) == 0 {
		err = op.lockTx()
	} else {
		for _, name := range names {
			op.tx.keys = append(op.tx.keys, op.db.key(0, name))
		}
		defer op.tx.forgetKeys()
		err = op.lockKeys(op.tx.keys...)
	}
	if err != nil {
		return err
	}
	op.freezeTime()
	if op.expiresDuringTx(op.tx.keys...) {
		if err := op.restartWithTx(op.tx.keys); err != nil {
			return err
		}
		op.freezeTime()
	}
	return op.run(0, counting, fn)
}

func (t *transaction) forgetKeys() {
	const maxReused = 1024
	clear(t.keys)
	t.keys, t.keyIndex, t.next = t.keys[:0], nil, 0
	if cap(t.keys) > maxReused {
		t.keys = nil
	}
}

// freezeTime reads the clock. The Tx uses that time until it ends. If the Tx may use
// any key, freezeTime also publishes the time to other callers: see locking.go.
func (op *operation) freezeTime() {
	anyKey := op.hasTx && len(op.tx.keys) == 0
	if anyKey {
		op.db.txTime.Store(math.MinInt64) // until the time is known, it could be any
	}
	op.tx.now = op.db.clock.now()
	op.now = op.tx.now.UnixMilli()
	if anyKey {
		op.db.txTime.Store(op.now)
	}
}

func (op *operation) run(database int, counting bool, fn func(*Tx) error) error {
	op.tx.database, op.tx.counting, op.tx.retryAt, op.tx.refusal = database, counting, time.Time{}, nil
	tx := op.newTx()
	defer func() {
		tx.op = nil
		op.tx.release()
	}()
	err := fn(tx)
	return cmp.Or(err, op.tx.refusal)
}

// newTx allocates Txs in blocks. None is used twice, so that a Tx that has ended always
// panics.
func (op *operation) newTx() *Tx {
	if len(op.unusedTxs) == 0 {
		op.unusedTxs = make([]Tx, 32)
	}
	tx := &op.unusedTxs[0]
	op.unusedTxs = op.unusedTxs[1:]
	tx.op = op
	return tx
}

func (tx *Tx) active() *operation {
	if tx.op == nil {
		panic("db: Tx used after its function returned")
	}
	return tx.op
}

// unlimited stores all edits so far, and returns the Tx's operation. It panics if the
// Tx is limited to named keys.
func (tx *Tx) unlimited() *operation {
	op := tx.active()
	if len(op.tx.keys) > 0 {
		panic("db: a Tx of UpdateKeys or ViewKeys may use only the keys that it named")
	}
	op.tx.writeBack()
	return op
}

// lockAll is like unlimited, but also locks every shard.
func (tx *Tx) lockAll() *operation {
	op := tx.unlimited()
	op.lockAll()
	return op
}

// keyIn returns a key of some database. It panics if the Tx may not use that key.
func (op *operation) keyIn(database int, name string) store.Key {
	if len(op.tx.keys) == 0 {
		return op.db.key(database, name)
	}
	i, ok := op.tx.indexOf(name)
	if !ok {
		panic(fmt.Sprintf("db: key %.64q was not named to UpdateKeys or ViewKeys", name))
	}
	op.tx.next = i
	return store.Key{Database: database, Name: name, Hash: op.tx.keys[i].Hash}
}

// indexOf finds a name in keys. Most functions use their keys in order.
func (t *transaction) indexOf(name string) (int, bool) {
	for n := range min(len(t.keys), fewHandles) {
		i := t.next + n
		if i >= len(t.keys) {
			i -= len(t.keys)
		}
		if t.keys[i].Name == name {
			return i, true
		}
	}
	if t.keyIndex == nil {
		t.keyIndex = make(map[string]int, len(t.keys))
		for i, k := range t.keys {
			t.keyIndex[k.Name] = i
		}
	}
	i, ok := t.keyIndex[name]
	return i, ok
}

// Select makes the Tx use another database. The error is [ErrDatabase].
func (tx *Tx) Select(index int) error {
	op := tx.active()
	err := op.db.checkIndex(index)
	if err == nil {
		op.tx.database = index
	}
	return err
}

// Now returns the time that the Tx compares deadlines with. It does not advance during
// the Tx, so that a key cannot expire halfway through.
func (tx *Tx) Now() time.Time { return tx.active().tx.now }

// Config returns the Config to make values with, for [Tx.Put]. It must not be
// changed, except by [Tx.Configure].
func (tx *Tx) Config() *object.Config { return tx.active().settings.config }

// CountLookups sets whether the Tx's later lookups count as hits and misses in [Stats].
// By default they count only in [DB.View] and [DB.ViewKeys].
func (tx *Tx) CountLookups(on bool) { tx.active().tx.counting = on }

// current stores the Tx's edits to a key's value, if any, and then looks the key up.
func (op *operation) current(k store.Key) store.Record {
	if v := op.tx.find(k); v != nil {
		v.writeBack()
	}
	return op.lookup(k)
}

// lookup returns a key of the selected database, and its record or nil.
func (tx *Tx) lookup(name string) (store.Key, store.Record) {
	op := tx.active()
	k := op.keyIn(op.tx.database, name)
	return k, op.current(k)
}

// read is a lookup that may count as a hit or a miss.
func (tx *Tx) read(name string) (store.Key, store.Record) {
	k, r := tx.lookup(name)
	if tx.op.tx.counting {
		tx.op.shard(k).countLookup(r != nil)
	}
	return k, r
}

// fetch returns a key's value, or nil.
func (tx *Tx) fetch(name string, touch bool) (store.Key, object.Value) {
	k, r := tx.read(name)
	if r == nil {
		return k, nil
	}
	if touch {
		tx.op.usageClock().touch(r)
	}
	v := tx.op.handOut(k, r)
	v.used = v.used || touch
	return k, v.value
}

// handOut returns the handle of a key that exists. It makes one if there is none.
func (op *operation) handOut(k store.Key, r store.Record) *handle {
	v := op.tx.find(k)
	if v != nil {
		return v
	}
	if r.Form() == robj.FormObject {
		stored, bytes := op.shard(k).Object(k.Database, r)
		v = op.open(k, alias(stored, nil))
		v.bytes = bytes
	} else {
		v = op.open(k, unpack(op.settings.config, r))
		v.shared = true
	}
	robj.HeaderOf(v.value).Stamp = stampOf(r.Usage())
	return v
}

// Release stores all edits, and makes every value that the Tx has handed out or was
// given invalid, as the end of its function would. It takes O(1) for each value. A Tx
// remembers all those values, so call Release now and then in a Tx that uses very many
// keys.
func (tx *Tx) Release() { tx.active().tx.release() }

// Value returns the value of a key, whatever its type, if there is one.
func (tx *Tx) Value(key string) (object.Value, bool) {
	_, v := tx.fetch(key, true)
	return v, v != nil
}

// Peek returns the value of a key, if there is one. Unlike [Tx.Value], it does not
// count as a use of the key for eviction.
func (tx *Tx) Peek(key string) (object.Value, bool) {
	_, v := tx.fetch(key, false)
	return v, v != nil
}

// List returns the list at key. As in Redis, a missing key is an empty list, which is
// stored once it has an element. If the Tx asks for that key as another type before
// then, the empty list no longer belongs to the key. The error is [ErrWrongType].
func (tx *Tx) List(key string) (*object.List, error) { return open(tx, key, object.NewList) }

// Hash returns the hash at key. A missing key is an empty hash, which is stored once
// it has a field. The error is [ErrWrongType].
func (tx *Tx) Hash(key string) (*object.Hash, error) { return open(tx, key, object.NewHash) }

// Set returns the set at key. A missing key is an empty set, which is stored once it
// has a member. The error is [ErrWrongType]. To give a key a value, as [DB.Set] does,
// use [Tx.Put].
func (tx *Tx) Set(key string) (*object.Set, error) { return open(tx, key, object.NewSet) }

// ZSet returns the sorted set at key. A missing key is an empty sorted set, which is
// stored once it has a member. The error is [ErrWrongType].
func (tx *Tx) ZSet(key string) (*object.ZSet, error) { return open(tx, key, object.NewZSet) }

// Stream returns the stream at key. A missing key is an empty stream, which is stored
// once it is changed. A stream that is emptied stays. The error is [ErrWrongType].
func (tx *Tx) Stream(key string) (*object.Stream, error) { return open(tx, key, object.NewStream) }

// String returns the string at key. A missing key reads as "", counts as 0, and is
// stored once it is changed. A string that is emptied stays. The error is [ErrWrongType].
func (tx *Tx) String(key string) (*object.String, error) {
	return open(tx, key, func(cfg *object.Config) *object.String { return robj.Blank(object.NewString(cfg, "")) })
}

func open[V object.Value](tx *Tx, name string, create func(*object.Config) V) (V, error) {
	k, found := tx.fetch(name, true)
	if found != nil {
		typed, ok := found.(V)
		if !ok {
			return typed, wrongType(name, found.Type())
		}
		return typed, nil
	}
	// Asking twice for a missing key must give one value, or one of two sets of
	// edits would be lost.
	op := tx.op
	if v := op.tx.find(k); v != nil {
		if typed, ok := v.value.(V); ok {
			return typed, nil
		}
		v.detach()
	}
	typed := create(tx.Config())
	op.open(k, typed).used = true
	return typed, nil
}

func wrongType(key string, t object.Type) error {
	return fmt.Errorf("%w: %.64q is a %v", ErrWrongType, key, t)
}

// Put makes v the value of key, with no deadline, in place of whatever it held.
// An empty collection deletes the key, until something is added to it. A value that is
// larger than the whole memory limit changes nothing, and the call that runs the Tx then
// returns [ErrOutOfMemory].
//
// A value has one owner. If v has none, it now belongs to the key, and edits to v
// are edits to the key. If v is or was the value of another key, or comes from an
// earlier Tx, Put stores a clone, in O(n).
//
// A large value from an earlier Tx still shares its contents with its old key. Put cannot
// lock that key if it is in another DB, or if this Tx comes from UpdateKeys or ViewKeys.
// In those cases, nothing may edit the old key during Put.
//
// Make v with [Tx.Config]. With another Config it may not keep its thresholds, and
// transactions on different keys may use that Config's Rand at the same time.
func (tx *Tx) Put(key string, v object.Value) {
	k, r := tx.lookup(key)
	tx.op.replace(k, r, v, store.NoDeadline)
}

// PutKeepTTL makes v the value of key, as [Tx.Put] does. A key that exists keeps its
// deadline, like SET with KEEPTTL.
func (tx *Tx) PutKeepTTL(key string, v object.Value) {
	k, r := tx.lookup(key)
	tx.op.replace(k, r, v, tx.op.deadlineOf(k, r))
}

func (op *operation) replace(k store.Key, old store.Record, v object.Value, deadline int64) {
	if robj.HeaderOf(v).Owner == (released{}) && len(op.tx.keys) == 0 {
		op.lockAll() // v may share its body with a key in any shard
	}
	if !op.fits(k, store.Value{Form: robj.FormObject, Object: v}) {
		return
	}
	op.tx.detach(k)
	if robj.HeaderOf(v).Owner != nil {
		v = object.Clone(v)
	}
	if !isEmptyCollection(v) {
		op.overwrite(k, old, pack(op.settings.config, v), deadline)
	} else if old != nil {
		op.delete(k)
	} else {
		op.shard(k).discardLoad(k)
	}
	op.openStored(k, v).deadline = deadline
}

// fits reports whether a key may hold v. If not, it notes the error for the end of the Tx.
func (op *operation) fits(k store.Key, v store.Value) bool {
	err := op.refuse(k, nil, v)
	op.tx.refusal = cmp.Or(op.tx.refusal, err)
	return err == nil
}
