package rdbtool

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/rdb"
)

// An input is a snapshot that is being read.
type input struct {
	*rdb.Reader
	madeFrom string                          // see snapshot.madeFrom
	filter   *Filter                         // nil if it picks every key
	admit    func(*rdb.Record) (bool, error) // see Source.admit
	note     func(string)
	// Several inputs may read one file. Only the first gives notes on the file as a whole.
	secondary bool
	passed    map[string]bool // what passOver has noted

	aux map[string]string // the fields in auxNames, as they are found
}

var auxNames = []string{"redis-ver", "valkey-ver", "ctime", convertedBy}

func (s Source) open() (*input, error) {
	snap, err := s.snapshot()
	if err != nil {
		return nil, err
	}
	return newInput(s, snap, func(text string) { s.note("%s", text) })
}

// Reader starts to read the source as an RDB file. It does not apply the filter.
func (s Source) Reader() (*rdb.Reader, error) {
	in, err := s.open()
	if err != nil {
		return nil, err
	}
	return in.Reader, nil
}

func newInput(src Source, snap snapshot, note func(string)) (*input, error) {
	r, err := rdb.NewReader(snap)
	if err != nil {
		return nil, withoutOffset(err)
	}
	r.Borrow = true
	in := &input{Reader: r, madeFrom: snap.madeFrom, admit: src.admit, note: note, aux: map[string]string{}, passed: map[string]bool{}}
	if !src.picksAll() {
		in.filter = &src.Filter
	}
	for _, name := range auxNames {
		in.aux[name] = ""
	}
	return in, nil
}

// withoutOffset returns the sourceError inside err if there is one, and otherwise err.
func withoutOffset(err error) error {
	var inside sourceError
	if errors.As(err, &inside) {
		return inside
	}
	return err
}

// each calls visit for every record but the keys that the filter leaves out.
func (in *input) each(visit func(*rdb.Record) error) error {
	picked := true // whether the filter picked the last key
	for {
		rec, err := in.Next()
		if err == io.EOF {
			if !in.secondary {
				notePadding(in.Reader, in.note)
			}
			return nil
		}
		if err != nil {
			return withoutOffset(err)
		}
		if rec.Kind == rdb.KindAux {
			if _, wanted := in.aux[rec.Name]; wanted {
				in.aux[rec.Name] = rec.Text
			}
		}
		if rec.Kind == rdb.KindKey {
			picked = in.filter == nil || in.filter.match(rec)
		}
		ofKey := rec.Kind == rdb.KindKey || rec.Kind == rdb.KindMemberDeadline
		if ofKey && !picked || rec.Kind == rdb.KindSlotSizes && in.filter != nil {
			continue
		}
		admitted := true
		if in.admit != nil {
			admitted, err = in.admit(rec)
		}
		if admitted && err == nil {
			err = visit(rec)
		}
		if err != nil {
			return withoutOffset(err)
		}
		if rec.Repaired != nil {
			in.note(fmt.Sprintf("recounted in database %d: %s", rec.Database, Message(rec.Repaired)))
		}
	}
}

func notePadding(r *rdb.Reader, note func(string)) {
	if r.Padding() > 0 {
		note("ignored " + draw.Count(r.Padding(), "byte") + " of padding or other text after the checksum, as a server does")
	}
}

// eachKey calls visit for the keys that the filter picks.
func (in *input) eachKey(visit func(*rdb.Record) error) error {
	return in.each(func(rec *rdb.Record) error {
		if rec.Kind == rdb.KindKey {
			return visit(rec)
		}
		in.passOver(rec)
		return nil
	})
}

// passOver notes that a record which is not a key has not been shown.
func (in *input) passOver(rec *rdb.Record) {
	if in.filter == nil && rec.Kind != rdb.KindAux && rec.Kind != rdb.KindSlotSizes && !in.passed[describe(rec)] {
		in.passed[describe(rec)] = true
		in.note("not shown, as it is not a key: " + describe(rec))
	}
}

// keyIn returns the start of a message about a record: its key, if it has one.
func keyIn(rec *rdb.Record) string {
	if rec.Kind != rdb.KindKey && rec.Kind != rdb.KindMemberDeadline {
		return ""
	}
	return fmt.Sprintf("key %.200q in database %d: ", rec.Key, rec.Database)
}

func duplicateError(offset int64, db int, key string) error {
	return &rdb.Error{Offset: offset, Key: key, Err: fmt.Errorf("duplicate key in database %d", db)}
}

func (in *input) noteOn(rec *rdb.Record, format string, args ...any) {
	in.note(keyIn(rec) + fmt.Sprintf(format, args...))
}

// leavesOut reports whether a key is empty, and if so notes that it is left out.
func (in *input) leavesOut(rec *rdb.Record) bool {
	if isEmpty(rec) {
		in.noteOn(rec, "left out, as a server leaves out an empty %s", rec.Type)
	}
	return isEmpty(rec)
}

// isEmpty reports whether a value that has been checked is an empty collection.
func isEmpty(rec *rdb.Record) bool { return rec.Len == 0 && rec.Type != "stream" && !isOpaque(rec) }

func isOpaque(rec *rdb.Record) bool { return slices.Contains(opaqueTypes, rec.Type) }

// describe names a record that is not a key.
func describe(rec *rdb.Record) string {
	switch rec.Kind {
	case rdb.KindFunction:
		return fmt.Sprintf("the function library %q", rec.Name)
	case rdb.KindModuleAux:
		return rec.Opaque[0]
	case rdb.KindMemberDeadline:
		return "a deadline that KeyDB gave to a member"
	}
	return fmt.Sprintf("%v %q", rec.Kind, rec.Name)
}

// writer names the program that wrote the file, from the aux fields that have been
// read so far.
func (in *input) writer() string {
	name := "not recorded"
	if version := in.aux["valkey-ver"]; version != "" {
		name = "Valkey " + display(version)
	} else if version := in.aux["redis-ver"]; version != "" {
		name = "Redis " + display(version)
	}
	if by := in.aux[convertedBy]; by != "" {
		name += ", converted by " + display(by)
	}
	return name
}
