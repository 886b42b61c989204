package convert

import (
	"io"
	"maps"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/rdb"
)

// allCommands writes commands that rebuild each key and replace any key of the same
// name. Writing out every element takes one core longer than a server takes to load
// the file, so several converters share the work.
func (c *converter) allCommands(src source.Source, out io.Writer) error {
	workers := source.Cores()
	if src.Admit != nil {
		workers = 1 // it must see each record once, and in order
	}
	return inParallel(src, out, workers, func(in *source.Input, r *worker) error {
		one := c.converter(in, c.shared)
		one.await = r.await
		err := one.commands(r)
		c.mu.Lock()
		defer c.mu.Unlock()
		c.keys, c.highestDB = c.keys+one.keys, max(c.highestDB, one.highestDB)
		maps.Copy(c.facts, one.facts)
		return err
	})
}

func (c *converter) commands(r *worker) error {
	w := &respWriter{out: r, db: -1, now: c.now}
	w.visit = w.add
	w.findDuplicate = func() (int, error) { return c.firstDuplicate(w) }
	err := r.each(c.Input, func(rec *rdb.Record) error { return c.wholeRecord(w, rec) }, func() error {
		w.db = -1 // the next segment may select another database
		return w.flush()
	})
	if w.timed {
		c.facts["deadlines on fields need Redis 7.4, Valkey 9 or later"] = true
	}
	if w.expired {
		c.facts["hash fields that have expired were left out"] = true
	}
	return err
}

// wholeRecord writes all the commands of a record, or none. If a key is too large
// to buffer, and turns out to be damaged, the part that was sent is deleted.
func (c *converter) wholeRecord(w *respWriter, rec *rdb.Record) error {
	err := c.command(w, rec)
	if err == nil {
		return w.commit()
	}
	if !w.rollBack() && w.err == nil {
		w.send("DEL", rec.Key)
		c.NoteOn(rec, "only part of it could be read, after its old value had been replaced, so it is now deleted")
	}
	return err
}

func (c *converter) command(w *respWriter, rec *rdb.Record) error {
	c.noteHints(rec)
	switch {
	case c.dropsModule(rec), rec.Kind == rdb.KindAux, rec.Kind == rdb.KindSlotSizes:
		return nil
	case rec.Kind == rdb.KindFunction:
		c.function(w, rec)
		return nil
	case rec.Kind == rdb.KindMemberDeadline:
		return c.memberDeadline(w, rec)
	case rec.Kind != rdb.KindKey:
		return c.lose(rec, source.Describe(rec))
	}
	if err := c.checkDatabase(rec); err != nil {
		return err
	}
	w.startKey(rec)
	return c.key(w, rec)
}

// function loads a library. Restoring a few keys from a backup must not also put back
// the backup's code, so under a filter it replaces none.
func (c *converter) function(w *respWriter, rec *rdb.Record) {
	c.facts["functions need Redis 7.0 or later"] = true
	if c.Filter == nil {
		w.send("FUNCTION", "LOAD", "REPLACE", rec.Text)
		return
	}
	c.facts["under a filter no function library is replaced: for one that the server has, it answers that it already exists"] = true
	w.send("FUNCTION", "LOAD", rec.Text)
}

// firstDuplicate looks up the keys whose commands are in the writer's buffer. If one
// has been seen before, it returns where its commands start, and an error.
func (c *converter) firstDuplicate(w *respWriter) (start int, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	i, err := w.keys.MoveTo(&c.seen)
	if err != nil {
		start = w.starts[i]
	}
	w.starts = w.starts[:0]
	return start, err
}

func (c *converter) key(w *respWriter, rec *rdb.Record) (err error) {
	// Find every loss before sending anything. A stream's losses are known only after
	// it is read.
	if rec.Type == "stream" {
		err = c.Load(nil)
	} else if source.IsOpaque(rec) {
		err = c.Check()
	}
	for i := 0; err == nil && i < len(rec.Opaque); i++ {
		err = c.lose(rec, rec.Opaque[i])
	}
	if err != nil || source.IsOpaque(rec) {
		return err
	}

	w.selectDB(rec.Database)
	if rec.Type == "stream" {
		err = c.stream(w, rec)
	} else {
		err = c.elements(w, rec)
	}
	if err != nil || c.LeavesOut(rec) || rec.Type == "hash" && w.added == 0 {
		return err
	}
	c.keys++
	if !rec.Deadline.IsZero() {
		w.send("PEXPIREAT", rec.Key, present.Itoa(rec.Deadline.UnixMilli()))
	}
	return nil
}

// adder returns the command that adds elements to one of the five basic types.
func adder(dataType string) string {
	switch dataType {
	case "list":
		return "RPUSH"
	case "set":
		return "SADD"
	case "hash":
		return "HMSET" // HSET took only one pair until Redis 4.0
	case "zset":
		return "ZADD"
	}
	return "SET"
}

func (c *converter) elements(w *respWriter, rec *rdb.Record) error {
	w.command, w.key = adder(rec.Type), rec.Key
	w.fresh, w.added = rec.Type != "string", 0
	if err := c.Walk(w.visit); err != nil {
		return err
	}
	w.end()
	c.noteShortened(w, rec)
	return nil
}

// noteShortened reports the deadlines that were too late for HPEXPIREAT.
func (c *converter) noteShortened(w *respWriter, rec *rdb.Record) {
	if w.shortened > 0 {
		c.noteLoss(rec, "the time after the year 4199 of "+draw.Count(w.shortened, "field deadline"), ": such a field now expires in that year, the last that Redis's HPEXPIREAT takes")
		w.shortened = 0
	}
}

// removers are the commands that remove an element.
var removers = map[string]string{"set": "SREM", "hash": "HDEL", "zset": "ZREM"}

// memberDeadline converts KeyDB's deadline on a member, where commands can express
// it.
func (c *converter) memberDeadline(w *respWriter, rec *rdb.Record) error {
	switch {
	case removers[rec.Type] != "" && rec.Deadline.Before(c.now):
		w.selectDB(rec.Database)
		w.send(removers[rec.Type], rec.Key, rec.Name)
	case rec.Type == "hash":
		w.selectDB(rec.Database)
		w.expireField(rec.Key, rec.Name, rec.Deadline)
		c.noteShortened(w, rec)
	default:
		return c.lose(rec, rec.Opaque[0])
	}
	return nil
}

func (c *converter) lose(rec *rdb.Record, what string) error {
	if !c.AllowLoss {
		return source.Unsupported(source.KeyIn(rec) + "resp cannot hold " + what)
	}
	c.noteLoss(rec, what, ", which resp cannot hold")
	return nil
}
