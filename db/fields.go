package db

import (
	"github.com/redisds/redisds/db/internal/store"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
)

// The fields of a hash can have deadlines. There are two levels of index, as in Redis:
// each hash orders its fields by deadline, and each table of the store orders its
// hashes by their earliest deadline. So expiry visits only what has expired.
//
// Expired fields are deleted in three places: by a lookup of the key, by the
// background cycle, and by a write to the hash. Each deletes a limited number at a
// time, so that none holds a lock for long.
const (
	fieldsPerStep = 256
	roundHashes   = 4 // the hashes that a round of the background cycle visits
)

// timedBody returns the body of v if it is a hash that can have deadlines, or else nil.
func timedBody(v object.Value) robj.TimedHash {
	if h, ok := v.(*object.Hash); ok {
		return robj.AsTimed(*robj.BodyOf(h))
	}
	return nil
}

// earliestField returns the earliest deadline among the fields of v, if it has any.
func earliestField(v object.Value) int64 {
	if body := timedBody(v); body != nil {
		return body.Earliest()
	}
	return store.NoDeadline
}

// stopExpiry stops the clock of a hash in the store or in a snapshot, so that none of
// its fields counts as expired.
func stopExpiry(v object.Value) {
	if timedBody(v) != nil {
		robj.HeaderOf(v).Owner = released{}
	}
}

// expireFields deletes some of the expired fields of a key whose value is an object.
// It returns the key's current record, or nil if the last field and the key are gone.
func (op *operation) expireFields(k store.Key, r store.Record) store.Record {
	s := op.shard(k)
	v, _ := s.Object(k.Database, r)
	if !robj.Expired(earliestField(v), op.now) || op.tx.find(k) != nil {
		return r // a hash that has been handed out skips its expired fields
	}
	body := timedBody(v)
	if !body.AllExpired(op.now) {
		s.WillEdit(k)
		robj.DeleteExpired(body, op.now, fieldsPerStep)
	}
	if body.Len() == 0 || body.AllExpired(op.now) {
		op.discard(k, false)
		return nil
	}
	op.put(k, r, storedObject(v), r.Deadline(), r.Usage())
	op.changed(k)
	return s.Find(k)
}

// expireDueHashes calls expireFields on the few hashes whose fields expired first, and
// reports whether there were any.
func (op *operation) expireDueHashes(s *shard, database int) bool {
	var due []string
	s.Due(database, op.now, roundHashes, func(r store.Record) { due = append(due, r.Key()) })
	for _, name := range due {
		k := op.db.key(database, name)
		op.expireFields(k, s.Find(k))
	}
	return len(due) > 0
}
