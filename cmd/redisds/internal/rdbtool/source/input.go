package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/internal/algo/hll"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/internal/lossless"
	"github.com/redisds/redisds/rdb"
)

// An Input is a snapshot that is being read.
type Input struct {
	*rdb.Reader
	MadeFrom string                          // see Snapshot.MadeFrom
	Filter   *Filter                         // nil if it picks every key
	admit    func(*rdb.Record) (bool, error) // see Source.Admit
	Note     func(string)
	// Several inputs may read one file. Only the first gives notes on the file as a whole.
	Secondary bool
	passed    map[string]bool // what PassOver has noted

	aux map[string]string // the fields in auxNames, as they are found
}

var auxNames = []string{"redis-ver", "valkey-ver", "ctime", ConvertedBy, lossless.StreamAux}

func (s Source) Open() (*Input, error) {
	snap, err := s.Snapshot()
	if err != nil {
		return nil, err
	}
	return NewInput(s, snap, func(text string) { s.Notef("%s", text) })
}

// Reader starts to read the source as an RDB file. It does not apply the filter.
func (s Source) Reader() (*rdb.Reader, error) {
	in, err := s.Open()
	if err != nil {
		return nil, err
	}
	return in.Reader, nil
}

func NewInput(src Source, snap Snapshot, note func(string)) (*Input, error) {
	r, err := rdb.NewReader(snap)
	if err != nil {
		return nil, withoutOffset(err)
	}
	r.Borrow = true
	in := &Input{Reader: r, MadeFrom: snap.MadeFrom, admit: src.Admit, Note: note, aux: map[string]string{}, passed: map[string]bool{}}
	if !src.PicksAll() {
		in.Filter = &src.Filter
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

// Each calls visit for every record but the keys that the filter leaves out.
func (in *Input) Each(visit func(*rdb.Record) error) error {
	picked := true // whether the filter picked the last key
	for {
		rec, err := in.Next()
		if err == io.EOF {
			if !in.Secondary {
				notePadding(in.Reader, in.Note)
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
			picked = in.Filter == nil || in.Filter.match(rec)
		}
		ofKey := rec.Kind == rdb.KindKey || rec.Kind == rdb.KindMemberDeadline
		if ofKey && !picked || rec.Kind == rdb.KindSlotSizes && in.Filter != nil {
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
			in.Note(fmt.Sprintf("recounted in database %d: %s", rec.Database, Message(rec.Repaired)))
		}
	}
}

func notePadding(r *rdb.Reader, note func(string)) {
	if r.Padding() > 0 {
		note("ignored " + draw.Count(r.Padding(), "byte") + " of padding or other text after the checksum, as a server does")
	}
}

// EachKey calls visit for the keys that the filter picks.
func (in *Input) EachKey(visit func(*rdb.Record) error) error {
	return in.Each(func(rec *rdb.Record) error {
		if rec.Kind == rdb.KindKey {
			return visit(rec)
		}
		in.PassOver(rec)
		return nil
	})
}

// PassOver notes that a record which is not a key has not been shown.
func (in *Input) PassOver(rec *rdb.Record) {
	if in.Filter == nil && rec.Kind != rdb.KindAux && rec.Kind != rdb.KindSlotSizes && !in.passed[Describe(rec)] {
		in.passed[Describe(rec)] = true
		in.Note("not shown, as it is not a key: " + Describe(rec))
	}
}

// KeyIn returns the start of a message about a record: its key, if it has one.
func KeyIn(rec *rdb.Record) string {
	if rec.Kind != rdb.KindKey && rec.Kind != rdb.KindMemberDeadline {
		return ""
	}
	return fmt.Sprintf("key %.200q in database %d: ", rec.Key, rec.Database)
}

func duplicateError(offset int64, db int, key string) error {
	return &rdb.Error{Offset: offset, Key: key, Err: fmt.Errorf("duplicate key in database %d", db)}
}

func (in *Input) NoteOn(rec *rdb.Record, format string, args ...any) {
	in.Note(KeyIn(rec) + fmt.Sprintf(format, args...))
}

// LeavesOut reports whether a key is empty, and if so notes that it is left out.
func (in *Input) LeavesOut(rec *rdb.Record) bool {
	if IsEmpty(rec) {
		in.NoteOn(rec, "left out, as a server leaves out an empty %s", rec.Type)
	}
	return IsEmpty(rec)
}

// IsEmpty reports whether a value that has been checked is an empty collection.
func IsEmpty(rec *rdb.Record) bool { return rec.Len == 0 && rec.Type != "stream" && !IsOpaque(rec) }

func IsOpaque(rec *rdb.Record) bool { return slices.Contains(OpaqueTypes, rec.Type) }

// Describe names a record that is not a key.
func Describe(rec *rdb.Record) string {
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

// Writer names the program that wrote the file, from the aux fields that have been
// read so far.
func (in *Input) Writer() string {
	name := "not recorded"
	if version := in.aux["valkey-ver"]; version != "" {
		name = "Valkey " + present.Display(version)
	} else if version := in.aux["redis-ver"]; version != "" {
		name = "Redis " + present.Display(version)
	}
	if by := in.aux[ConvertedBy]; by != "" {
		name += ", converted by " + present.Display(by)
	}
	return name
}

// Saved returns when the file was written, if it says.
func (in *Input) Saved() (time.Time, bool) {
	seconds, ok := num.ParseInt(in.aux["ctime"])
	return time.Unix(seconds, 0), ok
}

// ConvertedBy is the aux field that marks a converted file.
const ConvertedBy = "converted-by"

// HasStreamSettings reports whether the source is JSON, and its latest stream of Redis 8 has
// idempotency settings other than the defaults. The snapshot's version does not show that.
func (in *Input) HasStreamSettings() bool { return in.aux[lossless.StreamAux] == "true" }

// IsSketch reports whether a string is a valid HyperLogLog.
func IsSketch(p []byte) bool {
	return bytes.HasPrefix(p, []byte("HYLL")) && hll.Check(p) == nil
}
