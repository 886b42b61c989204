package db

import (
	"fmt"
	"strings"
	"time"

	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/db/internal/stored"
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
	_ [0]func()    // not comparable, so that it can gain any field
	t *transaction // nil once the Tx is over
}

func (tx *Tx) active() *transaction {
	if tx.t == nil {
		panic("db: Tx used after its function returned")
	}
	return tx.t
}

// Borrow makes the Tx lend what it hands out from now on, so that reading or editing a
// small value allocates nothing. The Tx and its values are then used again by later
// transactions, and a use after the function has returned may not panic but corrupt them.
// The strings that [Tx.Get], [Tx.GetMany], [Tx.Scan] and an [object.String] return are
// valid only until their key is written, or the function returns.
func (tx *Tx) Borrow() { tx.active().borrows = true }

// Err stores all edits so far, and returns the first error of a write since Err was last
// called. An error that Err has not returned is returned by the call that runs the Tx.
//
// The error is an [ErrOutOfMemory], for a value that is larger than the whole limit. The
// write has then changed nothing. The exception is a large value that has outgrown the limit
// by edits in place: its key is evicted.
func (tx *Tx) Err() (err error) {
	t := tx.active()
	t.writeBack()
	err, t.refusal = t.refusal, nil
	return err
}

// Select makes the Tx use another database. The error is [ErrDatabase].
func (tx *Tx) Select(index int) error {
	t := tx.active()
	err := t.op.db.checkIndex(index)
	if err == nil {
		t.database = index
	}
	return err
}

// Now returns the time that the Tx compares deadlines with. It does not advance during
// the Tx, so that a key cannot expire halfway through.
func (tx *Tx) Now() time.Time { return tx.active().now.time() }

// Config returns the Config to make values with, for [Tx.Put]. It must not be
// changed, except by [Tx.Configure].
func (tx *Tx) Config() *object.Config { return tx.active().op.settings.config }

// Fits reports whether a key and a value that have this many bytes together are sure to be no
// larger than the whole memory limit. Ask it before writes that must succeed or fail together.
func (tx *Tx) Fits(bytes int) bool {
	limit := tx.active().op.settings.MaxMemory
	return limit <= 0 || store.MaxSizeOf(bytes) <= limit
}

// CountLookups sets whether the Tx's later lookups count as hits and misses in [Stats].
// By default they count only in [DB.View] and [DB.ViewKeys].
func (tx *Tx) CountLookups(on bool) { tx.active().counting = on }

// Release stores all edits, and makes every value that the Tx has handed out or was
// given invalid, as the end of its function would. It takes O(1) for each value. A Tx
// remembers all those values, so call Release now and then in a Tx that uses very many
// keys.
func (tx *Tx) Release() { tx.active().release() }

// Value returns the value of a key, whatever its type, if there is one.
func (tx *Tx) Value(key string) (object.Value, bool) {
	_, v := tx.active().fetch(key, true)
	return v, v != nil
}

// Peek returns the value of a key, if there is one. Unlike [Tx.Value], it does not
// count as a use of the key for eviction.
func (tx *Tx) Peek(key string) (object.Value, bool) {
	_, v := tx.active().fetch(key, false)
	return v, v != nil
}

// List returns the list at key. As in Redis, a missing key is an empty list, which is
// stored once it has an element. If the Tx asks for that key as another type before
// then, the empty list no longer belongs to the key. The error is [ErrWrongType].
func (tx *Tx) List(key string) (*object.List, error) {
	return open[*object.List](tx, key, object.TypeList)
}

// Hash returns the hash at key. A missing key is an empty hash, which is stored once
// it has a field. The error is [ErrWrongType].
func (tx *Tx) Hash(key string) (*object.Hash, error) {
	return open[*object.Hash](tx, key, object.TypeHash)
}

// Set returns the set at key. A missing key is an empty set, which is stored once it
// has a member. The error is [ErrWrongType]. To give a key a value, as [DB.Set] does,
// use [Tx.Put].
func (tx *Tx) Set(key string) (*object.Set, error) { return open[*object.Set](tx, key, object.TypeSet) }

// ZSet returns the sorted set at key. A missing key is an empty sorted set, which is
// stored once it has a member. The error is [ErrWrongType].
func (tx *Tx) ZSet(key string) (*object.ZSet, error) {
	return open[*object.ZSet](tx, key, object.TypeZSet)
}

// Stream returns the stream at key. A missing key is an empty stream, which is stored
// once it is changed. A stream that is emptied stays. The error is [ErrWrongType].
func (tx *Tx) Stream(key string) (*object.Stream, error) {
	return open[*object.Stream](tx, key, object.TypeStream)
}

// String returns the string at key. A missing key reads as "", counts as 0, and is
// stored once it is changed. A string that is emptied stays. The error is [ErrWrongType].
func (tx *Tx) String(key string) (*object.String, error) {
	return open[*object.String](tx, key, object.TypeString)
}

func open[V object.Value](tx *Tx, name string, typ object.Type) (typed V, err error) {
	v, err := tx.active().open(name, typ)
	typed, _ = v.(V)
	return typed, err
}

func (t *transaction) open(name string, typ object.Type) (object.Value, error) {
	k, v := t.fetch(name, true)
	if v != nil && v.Type() != typ {
		return nil, wrongType(name, v.Type())
	}
	if v != nil {
		return v, nil
	}
	// Asking twice for a missing key must give one value, or one of two sets of
	// edits would be lost.
	if h := t.find(k); h != nil && h.value.Type == typ {
		return h.value.Value, nil
	}
	t.detach(k)
	return t.handOutEmpty(k, typ), nil
}

func wrongType(key string, t object.Type) error {
	return fmt.Errorf("%w: %.64q is a %v", ErrWrongType, key, t)
}

// Put makes v the value of key, with no deadline, in place of whatever it held.
// An empty collection deletes the key, until something is added to it. A value that is
// larger than the whole memory limit changes nothing: see [Tx.Err].
//
// A value has one owner. If v has none, it now belongs to the key, and edits to v
// are edits to the key. If v is or was the value of another key, or comes from an
// earlier Tx, Put stores a clone, in O(n).
//
// A large value from an earlier Tx still shares its contents with its old key. Put cannot
// lock that key if it is in another DB, or if this Tx comes from UpdateKeys or ViewKeys.
// In those cases, nothing may edit the old key during Put.
//
// Make v with [Tx.Config]. Later transactions apply the DB's thresholds to it, whatever its
// Config was.
func (tx *Tx) Put(key string, v object.Value) {
	k, old := tx.active().lookup(key)
	tx.t.replace(k, old, v, store.NoDeadline)
}

// PutKeepTTL makes v the value of key, as [Tx.Put] does. A key that exists keeps its
// deadline, like SET with KEEPTTL.
func (tx *Tx) PutKeepTTL(key string, v object.Value) {
	k, old := tx.active().lookup(key)
	tx.t.replace(k, old, v, tx.t.deadlineOf(k, old))
}

func (t *transaction) replace(k store.Key, old store.Entry, value object.Value, deadline int64) {
	var (
		op = t.op
		o  stored.Object
		v  stored.Value
	)
	o.Bind(value)
	switch owner := o.Owner().(type) {
	case released:
		if len(t.keys) == 0 {
			op.locks.takeAll() // the value may share its body with a key in any shard
		}
	case *handle:
		o = *owner.value // which knows more, so that a long text is shared and not copied
	}
	keep := t.store(&v, k, &o)
	if keep && !t.check(op.checkSize(k.Name, &v)) {
		return
	}
	if h := t.find(k); h != nil {
		h.detach()
		keep = t.store(&v, k, &o) // if that was the same value, its bytes have moved
	}
	// The store copies inline bytes itself, and a long text never changes.
	owned := o.Owner() != nil
	if owned && keep && v.Form == stored.FormBody {
		o.Bind(object.Clone(value))
		keep = t.store(&v, k, &o)
	}
	if !keep {
		op.delete(k, old)
	} else if !t.check(op.overwrite(k, old, &v, deadline)) {
		return
	}
	if !owned {
		t.adopt(k, value, deadline)
	}
}

// Get returns the string at key without making an object of it. The error is
// [ErrNotFound] or [ErrWrongType].
func (tx *Tx) Get(key string) (string, error) {
	t := tx.active()
	_, e := t.read(key)
	if !e.Found() {
		return "", ErrNotFound
	}
	t.op.usageClock().touch(e.Record())
	text, lent, err := textOf(key, e, t.borrows)
	if lent && !t.borrows {
		text = strings.Clone(text)
	}
	return text, err
}

// PutString stores a string at key without making an object of it, in place of whatever
// the key held. The zero deadline means none, as in the result of [Tx.Deadline]. Any
// other deadline that is not in the future deletes the key. A value that is larger than the
// whole memory limit changes nothing: see [Tx.Err].
func (tx *Tx) PutString(key, value string, deadline time.Time) {
	t := tx.active()
	k, old := t.lookup(key)
	var v stored.Value
	v.SetText(value)
	at := deadlineOf(deadline)
	if !t.check(t.op.checkSize(key, &v)) {
		return
	}
	t.detach(k)
	if t.check(t.op.overwrite(k, old, &v, at)) && at != store.NoDeadline && at <= t.op.now {
		t.op.delete(k, t.op.shard(k).Find(k))
	}
}
