// Package jsonl prints a source as lines of JSON, which package source can read back.
package jsonl

import (
	"io"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// Options say what [Print] prints.
type Options struct {
	OnlyKeys bool // no line for a function library, or for other data outside keys
}

// Print prints a line for each key, with its value, and for each function library. Any
// other data is named in a line with "not_decoded", and so is the rest of a damaged
// source. Reading the lines back then cannot lose it in silence.
func Print(src source.Source, out io.Writer, o Options) error {
	in, err := src.Open()
	if err != nil {
		return err
	}
	w := new(writer)
	var errOut error
	err = in.Each(func(rec *rdb.Record) (err error) {
		w.StartLine()
		switch {
		case rec.Kind == rdb.KindKey:
			w.Object(func() { err = w.record(in, rec) })
			if err != nil || in.LeavesOut(rec) {
				return err
			}
		case o.OnlyKeys, rec.Kind == rdb.KindAux, rec.Kind == rdb.KindSlotSizes:
			in.PassOver(rec)
			return nil
		case rec.Kind == rdb.KindFunction:
			w.Object(func() { w.Name("function").Text(rec.Text) })
		default:
			w.Object(func() { w.notDecoded(source.Describe(rec)) })
		}
		for _, what := range rec.Opaque {
			in.NoteOn(rec, "not decoded: %s", what)
		}
		errOut = w.EndLine(out)
		return errOut
	})
	if err != nil && errOut == nil {
		w.StartLine()
		w.Object(func() { w.notDecoded("the rest of its input, which could not be read") })
		_ = w.EndLine(out) // err matters more
	}
	return err
}

type writer struct{ present.JSONWriter }

func (w *writer) notDecoded(things ...string) {
	w.Name("not_decoded").Array(func() {
		for _, what := range things {
			w.Text(what)
		}
	})
}

func (w *writer) record(in *source.Input, rec *rdb.Record) error {
	w.Name("db").Int(int64(rec.Database))
	w.Name("key").Text(rec.Key)
	w.Name("type").Text(rec.Type)
	w.Name("encoding").Text(rec.Encoding)
	w.Time("deadline_ms", rec.Deadline)
	if rec.HasIdle {
		w.Name("idle_seconds").Int(int64(rec.Idle / time.Second))
	}
	if rec.HasFrequency {
		w.Name("frequency").Int(int64(rec.Frequency))
	}
	err := w.value(in, rec)
	if len(rec.Opaque) > 0 {
		w.notDecoded(rec.Opaque...)
	}
	return err
}

func (w *writer) value(in *source.Input, rec *rdb.Record) (err error) {
	w.Name("value")
	walk := func() { err = in.Walk(func(e *rdb.Element) { w.element(rec.Type, e) }) }
	switch {
	case source.IsOpaque(rec):
		err = in.Check()
		w.Null()
	case rec.Type == "string":
		walk()
	case rec.Type == "stream":
		cfg := source.WholeStreams
		if in.Version() < rdb.Redis72.Version() {
			cfg = nil // the counters that an old file lacks are estimated as Redis 7.2 does
		}
		err = in.Load(cfg)
		if err == nil {
			err = w.Marshal(rec.Value.(*object.Stream))
		}
	default:
		w.Array(walk)
	}
	return err
}

func (w *writer) element(kind string, e *rdb.Element) {
	switch kind {
	case "hash":
		w.Object(func() {
			w.Name("field").Text(string(e.Text))
			w.Name("value").Text(string(e.Value))
			w.Time("deadline_ms", e.Deadline)
		})
	case "zset":
		w.Object(func() {
			w.Name("member").Text(string(e.Text))
			w.Name("score").Score(e.Score)
		})
	default:
		w.Text(string(e.Text))
	}
}
