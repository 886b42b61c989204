package aof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/functions"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/stream"
)

// Options say how to replay. The zero Options allow no loss and no damage.
type Options struct {
	// Profile is the release that runs the commands. Nil means the one that wrote the log,
	// as the package comment describes.
	Profile *object.Config
	// OnLoss, if not nil, allows the replay to leave out what a keyspace cannot hold, such
	// as a module's value in the base. It is called for each loss.
	OnLoss func(*db.Loss)
	// OnSkip, if not nil, is told of what a server would leave out too: a command that
	// fails on the data, an empty collection in the base, and an unfinished last write.
	OnSkip func(*Error)
	// OnDamage, if not nil, allows the replay to end at commands that cannot be read, with
	// the data as it was before them. It is called with the error.
	OnDamage func(*Error)
	// MaxMemory, if positive, limits the bytes that the keys take, as [db.DB.MemoryUsage]
	// counts them. The first command or key of the base that passes it ends the replay, with
	// an error that wraps [db.ErrOutOfMemory]. So the peak is higher by what that one added,
	// which for SETRANGE can be 512 MiB.
	MaxMemory int64
}

// Replay replaces every database of d by the data that the log leads to. It does what
// [Compact] and then [db.DB.Load] do, so after an error d is unchanged, and what has
// expired by d's clock is left out. A function library is a loss.
func Replay(d *db.DB, log *Reader, o Options) error {
	file, err := Compact(log, o)
	if err != nil {
		return err
	}
	return d.Load(file, db.LoadOptions{OnLoss: o.OnLoss})
}

// A Snapshot reads as an RDB file, in the format of the profile that the replay ended
// under. Its keys are sorted, and each is released from memory as it is read. It has the
// function libraries and LFU counters, and the keys whose deadlines have passed.
type Snapshot struct {
	io.Reader
	Commands int // how many were replayed, without MULTI and EXEC
}

// Compact replays a log that has not been read from, on a keyspace of its own, and returns
// the result. So it needs about as much memory as the server did. The error is a [*db.Loss]
// or an [*Error], unless a file cannot be opened or the log has been read from.
func Compact(log *Reader, o Options) (*Snapshot, error) {
	if log.used {
		return nil, errors.New("aof: the Reader has been read from, so it lacks the start of the log: open the log again")
	}
	r := &replay{log: log, Options: o, functions: functions.Libraries{}}
	if err := r.loadBase(); err != nil {
		return nil, err
	}
	if err := r.runAll(); err != nil {
		return nil, err
	}
	target := r.keys.target()
	if len(r.functions) > 0 && target.Version() < rdb.Redis72.Version() {
		target = rdb.Redis72 // the first profile whose files hold functions
	}
	file, err := r.keys.drain(target, append(r.aux, r.functions.Records()...))
	if err != nil {
		return nil, err
	}
	return &Snapshot{file, r.count}, nil
}

type replay struct {
	Options
	log       *Reader
	keys      *keyspace    // nil until the profile is known
	aux       []rdb.Record // that name the server which wrote the base
	functions functions.Libraries
	count     int
}

func (r *replay) skip(e *Error) {
	if r.OnSkip != nil {
		r.OnSkip(e)
	}
}

// begin makes the keyspace, unless there is one. origin is zero if it is unknown.
func (r *replay) begin(origin rdb.Target) (err error) {
	if r.keys != nil {
		return nil
	}
	oldest := rdb.Redis62
	if r.log.isFolder {
		oldest = rdb.Redis72
	}
	if origin.Version() < oldest.Version() {
		origin = oldest
	}
	cfg := r.Profile
	if cfg == nil {
		cfg = origin.Config()
	}
	r.keys, err = newKeyspace(cfg)
	return err
}

func (r *replay) loadBase() error {
	base := r.log.Base()
	if base == nil {
		return r.begin(0)
	}
	base.Borrow = true
	for {
		rec, err := base.Next()
		if err == io.EOF {
			return r.begin(base.Origin())
		}
		if err == nil {
			err = r.loadRecord(base, rec)
		}
		if _, ok := err.(*rdb.Error); ok {
			return r.log.baseError(err)
		} else if err != nil {
			return err
		}
	}
}

func (r *replay) loadRecord(base *rdb.Reader, rec *rdb.Record) error {
	switch rec.Kind {
	case rdb.KindKey:
		return r.loadKey(base, rec)
	case rdb.KindFunction:
		r.functions[rec.Name] = rec.Text
	case rdb.KindAux:
		if rec.Name == "redis-ver" || rec.Name == "valkey-ver" {
			r.aux = append(r.aux, *rec)
		}
	case rdb.KindSlotImport:
		return r.lose(rec, "the unfinished import of slots "+rec.Text)
	}
	return r.lose(rec, rec.Opaque...)
}

func (r *replay) loadKey(base *rdb.Reader, rec *rdb.Record) error {
	if r.keys == nil {
		if err := r.begin(base.Origin()); err != nil {
			return err
		}
	}
	err := base.Load(r.keys.config)
	switch {
	case errors.Is(err, rdb.ErrEmpty):
		r.skip(r.log.baseError(err))
		return nil
	case errors.Is(err, rdb.ErrOpaque):
		return r.lose(rec, rec.Opaque...)
	case err != nil:
		return err
	case len(rec.FieldDeadlines) > 0:
		rec.Opaque = append(rec.Opaque, draw.Count(len(rec.FieldDeadlines), "field deadline"))
	}
	if err := r.lose(rec, rec.Opaque...); err != nil {
		return err
	}
	if err := cmp.Or(r.keys.put(rec), r.checkMemory()); err != nil {
		return &rdb.Error{Offset: rec.Offset, Key: rec.Key, Err: err}
	}
	return nil
}

// checkMemory enforces MaxMemory. The DB's own limit would not do, because it can evict keys.
func (r *replay) checkMemory() error {
	if r.MaxMemory <= 0 || r.keys.db.MemoryUsage() <= r.MaxMemory {
		return nil
	}
	return fmt.Errorf("%w: the keys take %d bytes, and the replay's limit is %d", db.ErrOutOfMemory, r.keys.db.MemoryUsage(), r.MaxMemory)
}

func (r *replay) lose(rec *rdb.Record, things ...string) error {
	for _, what := range things {
		loss := &db.Loss{What: what, Database: rec.Database, Key: rec.Key}
		if r.OnLoss == nil {
			return loss
		}
		r.OnLoss(loss)
	}
	return nil
}

func (r *replay) runAll() error {
	for {
		c, err := r.log.Next()
		damage, isDamage := err.(*Error)
		switch {
		case err == io.EOF:
			return nil
		case errors.Is(err, ErrUnfinished):
			r.skip(damage)
			return nil
		case isDamage && r.OnDamage != nil && !errors.As(err, new(*rdb.Error)):
			r.OnDamage(damage)
			return nil
		case err == nil:
			err = r.run(c)
		}
		if err != nil {
			return err
		}
		if err := r.checkMemory(); err != nil {
			return &Error{c.File, c.Offset, err}
		}
	}
}

// run runs one command. If the error is nil, the keyspace is as a server's would be.
func (r *replay) run(c Command) (err error) {
	if !c.is("MULTI") && !c.is("EXEC") {
		r.count++
	}
	if c.is("FUNCTION") {
		err = r.functions.Run(c.Words[1:])
	} else {
		err = r.runOnKeys(c)
	}
	if err == nil {
		return nil
	}
	name, cause := escaped(fmt.Sprintf("%.48s", strings.ToUpper(c.Words[0]))), escaped(err.Error())
	if !isRefusal(err) {
		r.skip(&Error{c.File, c.Offset, fmt.Errorf("%s fails and is skipped, as on a server: %s", name, cause)})
		return nil
	}
	const advice = "have the server that wrote the log, or one started on a copy of it, run SAVE, and use that file"
	return &Error{c.File, c.Offset, fmt.Errorf("%s cannot be replayed: %s, in %.200q; %s", name, cause, strings.Join(c.Words, " "), advice)}
}

// runOnKeys runs a command under the present profile, or else the first later one that takes it.
func (r *replay) runOnKeys(c Command) error {
	refusal := r.keys.run(c)
	if !isRefusal(refusal) {
		return refusal
	}
	for _, later := range r.laterProfiles() {
		trial, err := newKeyspace(later.Config())
		if err != nil {
			return err
		}
		if isRefusal(trial.run(c)) { // on no keys, which costs nothing
			continue
		}
		r.keys, err = r.keys.movedTo(later)
		if err == nil {
			err = r.keys.run(c)
		}
		if r.keys == nil || !isRefusal(err) {
			return err
		}
	}
	if (c.is("RESTORE") || c.is("RESTORE-ASKING")) && len(c.Words) > 3 {
		return r.keys.restoreConverted(c.Words)
	}
	return refusal
}

func (r *replay) laterProfiles() []rdb.Target {
	if r.Profile != nil {
		return nil
	}
	all := slices.DeleteFunc(rdb.Targets(), func(t rdb.Target) bool { return rdb.TargetOf(t.Config()) != t })
	return all[slices.Index(all, r.keys.target())+1:]
}

// dataFailures are the causes of a failure that depends on the data. The last is that of a
// blocking command that finds nothing.
var dataFailures = []error{db.ErrWrongType, db.ErrNotFound, command.ErrKeyExists, stream.ErrGroupExists, object.ErrIndex, context.Canceled}

// isRefusal reports whether a command failed, and might not fail on the server.
func isRefusal(err error) bool {
	return err != nil && !errors.As(err, new(functions.Error)) &&
		!slices.ContainsFunc(dataFailures, func(cause error) bool { return errors.Is(err, cause) })
}
