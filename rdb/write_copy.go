package rdb

import "strings"

// Copy adds the record that r.Next last returned, with any changes made to its
// Database, Key, Deadline, Idle or Frequency. It consumes a key's value, and checks
// it as [Reader.Check] does. It is O(n), and much faster than Load and Write: a
// value is encoded again only if the target cannot read its form. It leaves out an
// empty collection, and brings a stream's counters within their bounds. The error
// is a [*Loss], or comes from the destination or the Reader.
//
// Data that cannot be decoded (see [Record.Opaque]) is copied unchanged, if the
// target can read it. The server that loads the file then needs the same modules as
// the server that wrote it.
func (w *Writer) Copy(r *Reader) error {
	e, rec := &w.e, r.record
	e.record, e.metadata, e.sizes = nil, nil, r.sizes
	switch rec.Kind {
	case KindKey:
		e.record, e.copying = rec, true
		e.fail(w.copyKey(r))
		e.copying = false
	case KindMemberDeadline:
		e.record = rec
		e.lose(rec.Opaque[0])
	case KindAux, KindFunction:
		return w.Write(rec)
	case KindModuleAux:
		if e.version >= sinceModuleAux && e.holdsModule(rec.Name) {
			w.copyStored(opModuleAux, r)
		} else {
			e.lose(rec.Opaque[0])
		}
	case KindSlotSizes:
		if e.version >= sinceTimedHashes {
			if r.db != e.db { // the slot belongs to this database
				e.selectDB(r.db)
			}
			w.copyStored(opSlotSizes, r)
		}
	case KindSlotImport:
		if e.isValkey9() {
			w.copyStored(opSlotImport, r)
		} else {
			e.lose("the unfinished import of slots " + rec.Text)
		}
	}
	return e.err
}

func (w *Writer) copyStored(op byte, r *Reader) {
	w.e.byte(op)
	w.e.raw(r.stored)
}

// holdsModule reports whether the target can load a module's data. Vector sets are
// a special case, because their module is built into Redis 8.
func (e *emitter) holdsModule(name string) bool {
	return e.version >= sinceModules && (name != "vectorset" || e.vectorSets)
}

func (e *emitter) holdsOpaque(t valueType, module string) bool {
	switch t {
	case typeArray:
		return e.hasRedisVersion(sinceArrays)
	case typePathHash:
		return e.version >= sincePathHashes
	}
	return t.isModule() && e.holdsModule(module)
}

func (w *Writer) copyKey(r *Reader) (err error) {
	e, rec := &w.e, r.record
	if !r.unread {
		return r.Check() // returns the error for that
	}
	if err := checkDatabase(rec.Database); err != nil {
		return keyError(rec, err)
	}
	holdsMetadata := e.hasRedisVersion(sinceMetadata)
	if holdsMetadata {
		e.metadata = r.stored
	}
	for _, what := range rec.Opaque {
		if what == memberDeadlines || what == noEvictMark || !holdsMetadata && strings.HasPrefix(what, metadataName) {
			e.lose(what)
		}
	}
	switch {
	case r.t == typeString: // the most common type, which needs no items
		return r.consume(func() {
			value := r.p.stringValue()
			if r.p.err == nil {
				e.begin(typeString)
				e.chunk(value)
			}
		})
	case !r.t.isOpaque():
		return r.consume(func() { e.value(r.t, func(visit func(*item)) { r.p.walk(r.t, visit) }) })
	case e.holdsOpaque(r.t, rec.Encoding):
		e.begin(r.t)
		r.p.tee(e.raw, func() { err = r.Check() })
		return err
	}
	e.lose(describeOpaque(r.t, rec.Encoding))
	return r.Check()
}
