//go:build linux

package main

import (
	"errors"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/object"
)

// A call is one command, with its numbers parsed and its value found in advance.
type call struct {
	typed
	words   []string
	numbers [4]float64   // of the words that are numbers
	value   object.Value // a copy of the key's value, outside the keyspace
}

// A typed is what a program would write in place of a command.
type typed struct {
	writes   bool
	inTx     func(*db.Tx, *call) error
	onObject func(*call) error
	clone    func(tx *db.Tx, key string) (object.Value, error)
}

type cloner[T any] interface {
	object.Value
	Clone() T
}

func method[T cloner[T]](writes bool, open func(*db.Tx, string) (T, error), use func(T, *call) error) typed {
	return typed{
		writes: writes,
		inTx: func(tx *db.Tx, c *call) error {
			v, err := open(tx, c.words[1])
			if err != nil {
				return err
			}
			return use(v, c)
		},
		onObject: func(c *call) error { return use(c.value.(T), c) },
		clone: func(tx *db.Tx, key string) (object.Value, error) {
			v, err := open(tx, key)
			if err != nil {
				return nil, err
			}
			return v.Clone(), nil
		},
	}
}

// withTx replaces the way of a Tx, where it has a method of its own for the command.
func (t typed) withTx(inTx func(*db.Tx, *call) error) typed {
	t.inTx = inTx
	return t
}

// kept receives results, so that the compiler cannot leave out the copy that a caller gets.
var kept string

var errMissed = errors.New("the call found nothing")

func hit(ok bool) error {
	if !ok {
		return errMissed
	}
	return nil
}

func keep(text string, ok bool) error {
	kept = text
	return hit(ok)
}

func typedCommands(cfg *object.Config) map[string]typed {
	const reads, writes = false, true
	return map[string]typed{
		"GET": method(reads, (*db.Tx).String, func(s *object.String, _ *call) error { return keep(s.String(), true) }).
			withTx(func(tx *db.Tx, c *call) (err error) { kept, err = tx.Get(c.words[1]); return err }),
		"SET": method(writes, (*db.Tx).String, func(s *object.String, c *call) error { *s = *object.NewString(cfg, c.words[2]); return nil }).
			withTx(func(tx *db.Tx, c *call) error { tx.PutString(c.words[1], c.words[2], time.Time{}); return nil }),
		"INCR":  method(writes, (*db.Tx).String, func(s *object.String, _ *call) error { _, err := s.IncrBy(1); return err }),
		"HGET":  method(reads, (*db.Tx).Hash, func(h *object.Hash, c *call) error { return keep(h.Get(c.words[2])) }),
		"HSET":  method(writes, (*db.Tx).Hash, func(h *object.Hash, c *call) error { return hit(!h.Set(c.words[2], c.words[3])) }),
		"LPUSH": method(writes, (*db.Tx).List, func(l *object.List, c *call) error { l.PushFront(c.words[2]); return nil }),
		"LPOP":  method(writes, (*db.Tx).List, func(l *object.List, _ *call) error { return keep(l.PopFront()) }),
		"LRANGE": method(reads, (*db.Tx).List, func(l *object.List, c *call) error {
			kept = ""
			for element := range l.Range(int(c.numbers[2]), int(c.numbers[3])) {
				kept = element
			}
			return hit(kept != "")
		}),
		"SISMEMBER": method(reads, (*db.Tx).Set, func(s *object.Set, c *call) error { return hit(s.Contains(c.words[2])) }),
		"SREM":      method(writes, (*db.Tx).Set, func(s *object.Set, c *call) error { return hit(s.Remove(c.words[2]) == 1) }),
		"SADD":      method(writes, (*db.Tx).Set, func(s *object.Set, c *call) error { return hit(s.Add(c.words[2]) == 1) }),
		"ZSCORE":    method(reads, (*db.Tx).ZSet, func(z *object.ZSet, c *call) error { _, ok := z.Score(c.words[2]); return hit(ok) }),
		"ZADD":      method(writes, (*db.Tx).ZSet, func(z *object.ZSet, c *call) error { _, err := z.Add(c.words[3], c.numbers[2]); return err }),
	}
}
