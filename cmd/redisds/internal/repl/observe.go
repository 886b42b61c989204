package repl

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/object"
)

// An outcome is a reply, and notes on it and on the encodings that the command changed.
type outcome struct {
	reply command.Reply
	notes []string
}

// A shape is a summary of a value, to compare with the value after a command.
type shape struct {
	typ      object.Type
	encoding object.Encoding
	len      int
}

func shapeOf(v object.Value) shape { return shape{v.Type(), v.Encoding(), v.Len()} }

// observe runs a command, and compares its keys before and after to explain any
// change of encoding. It treats every argument as a key. That is harmless, because
// the command does not change a key that is named only by another kind of argument.
func (c *client) observe(ctx context.Context, args words) outcome {
	if c.inMulti && args.is("EXEC") {
		return c.observeExec(ctx, args)
	}
	if c.inMulti {
		reply := c.do(ctx, args)
		return outcome{reply, c.remarks(args, reply)}
	}
	database, keys := c.database, distinct(args[1:])
	var before map[string]shape
	var watch db.Watch
	c.inspect(database, func(tx *db.Tx) {
		tx.Watch(&watch, keys...)
		before = shapesOf(tx, keys)
	})
	o := outcome{reply: c.do(ctx, args)}
	o.notes = c.remarks(args, o.reply)
	c.inspect(database, func(tx *db.Tx) {
		unwatchable := args.is("FLUSHALL", "FLUSHDB", "SWAPDB", "COPY") && o.reply.Err() == nil
		c.unsaved = tx.Unwatch(&watch) || unwatchable || c.unsaved
		o.compare(tx, args, keys, before)
	})
	return o
}

// shapesOf returns the shapes of the keys that exist.
func shapesOf(tx *db.Tx, keys []string) map[string]shape {
	shapes := map[string]shape{}
	for _, key := range keys {
		if v, found := tx.Peek(key); found {
			shapes[key] = shapeOf(v)
		}
	}
	return shapes
}

// compare adds a note for each key whose encoding a command has changed, and brings its
// shape up to date.
func (o *outcome) compare(tx *db.Tx, args words, keys []string, shapes map[string]shape) {
	for _, key := range keys {
		if v, found := tx.Peek(key); found {
			old, existed := shapes[key]
			ch := change{args, o.reply, tx.Config(), v, old, existed && old.typ == v.Type()}
			if note := ch.explain(); note != "" {
				o.notes = append(o.notes, excerpt(key)+" "+note)
			}
			shapes[key] = shapeOf(v)
		}
	}
}

// observeRepeats returns a cheaper observe, for more runs of a command that has run.
// It watches only those of the given words that are keys now.
func (c *client) observeRepeats(candidates []string) func(context.Context, words) outcome {
	var shapes map[string]shape
	c.inspect(c.database, func(tx *db.Tx) { shapes = shapesOf(tx, candidates) })
	keys := slices.Sorted(maps.Keys(shapes))
	return func(ctx context.Context, args words) outcome {
		o := outcome{reply: c.do(ctx, args)}
		if len(keys) > 0 {
			c.inspect(c.database, func(tx *db.Tx) { o.compare(tx, args, keys, shapes) })
		}
		return o
	}
}

func distinct(keys []string) []string { return slices.Compact(slices.Sorted(slices.Values(keys))) }

// observeExec is observe for EXEC. It cannot look at the keys between the commands
// of a transaction, and the final state does not show which threshold was crossed
// first. So it runs the commands again, one at a time, on a copy of their keys.
func (c *client) observeExec(ctx context.Context, args words) outcome {
	queue := c.queue
	sandbox, err := c.sandbox(distinct(slices.Concat(queue...)))
	o := outcome{reply: c.do(ctx, args)}
	if err != nil {
		c.unsaved = true // assume so, since we cannot tell
		return o
	}
	defer sandbox.db.Close()
	if _, ran := o.reply.Array(); ran {
		for _, args := range queue {
			o.notes = append(o.notes, sandbox.observe(withoutWaiting(), args).notes...)
		}
		c.unsaved = c.unsaved || sandbox.unsaved
	}
	return o
}

// sandbox returns a client like c, on a keyspace that has copies of the given keys.
func (c *client) sandbox(keys []string) (*client, error) {
	o := db.Options{Interval: -1}
	c.inspect(0, func(tx *db.Tx) { o.Encoding, o.Now = tx.Options().Encoding, tx.Options().Now })
	d, err := db.New(o)
	if err != nil {
		return nil, err
	}
	sandbox := newClient(d)
	sandbox.do(context.Background(), words{"SELECT", strconv.Itoa(c.database)})
	for _, database := range c.stats().Databases {
		c.inspect(database.Index, func(from *db.Tx) {
			sandbox.inspect(database.Index, func(to *db.Tx) {
				for _, key := range keys {
					if v, found := from.Peek(key); found {
						to.Put(key, object.Clone(v))
					}
				}
			})
		})
	}
	return sandbox, nil
}
