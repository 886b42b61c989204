package db

import (
	"github.com/redisds/redisds/db/internal/events"
	"github.com/redisds/redisds/db/internal/store"
)

// observable is embedded under this name so that DB gets no exported field.
type observable = events.Link

// setWriter is [events.Hub.SetWriter].
func setWriter(tx events.Tx, writer int64) {
	t := tx.(*Tx).active()
	t.writeBack()
	t.op.writer = writer
}

// tellOfChange notifies the watches of a key, and the observers.
func (op *operation) tellOfChange(k store.Key) {
	if w := op.shard(k).watches.get(addressOf(k)); w != nil {
		w.changes++
	}
	for _, o := range op.db.observers.All() {
		o.Changed(k.Name, op.writer)
	}
}

// tellOfReplacement notifies the observers. Every shard must be locked.
func (op *operation) tellOfReplacement() {
	for _, o := range op.db.observers.All() {
		o.Replaced()
	}
}

// asNobody makes a change that is not the writer's doing, such as an expiry that it came upon.
func (op *operation) asNobody(change func()) {
	writer := op.writer
	op.writer = 0
	change()
	op.writer = writer
}
