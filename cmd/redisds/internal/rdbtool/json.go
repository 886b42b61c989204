package rdbtool

import (
	"io"
	"time"

	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// JSONOptions say what [JSON] prints.
type JSONOptions struct {
	OnlyKeys bool // no line for a function library, or for other data outside keys
}

// JSON prints a line for each key, with its value, and for each function library. Any
// other data is named in a line with "not_decoded", and so is the rest of a damaged
// source. Reading the lines back then cannot lose it in silence.
func JSON(src Source, out io.Writer, o JSONOptions) error {
	in, err := src.open()
	if err != nil {
		return err
	}
	w := new(jsonWriter)
	var errOut error
	err = in.each(func(rec *rdb.Record) (err error) {
		w.startLine()
		switch {
		case rec.Kind == rdb.KindKey:
			w.object(func() { err = w.record(in, rec) })
			if err != nil || in.leavesOut(rec) {
				return err
			}
		case o.OnlyKeys, rec.Kind == rdb.KindAux, rec.Kind == rdb.KindSlotSizes:
			in.passOver(rec)
			return nil
		case rec.Kind == rdb.KindFunction:
			w.object(func() { w.name("function").text(rec.Text) })
		default:
			w.object(func() { w.notDecoded(describe(rec)) })
		}
		for _, what := range rec.Opaque {
			in.noteOn(rec, "not decoded: %s", what)
		}
		errOut = w.endLine(out)
		return errOut
	})
	if err != nil && errOut == nil {
		w.startLine()
		w.object(func() { w.notDecoded("the rest of its input, which could not be read") })
		_ = w.endLine(out) // err matters more
	}
	return err
}

func (w *jsonWriter) notDecoded(things ...string) {
	w.name("not_decoded").array(func() {
		for _, what := range things {
			w.text(what)
		}
	})
}

func (w *jsonWriter) record(in *input, rec *rdb.Record) error {
	w.name("db").int(int64(rec.Database))
	w.name("key").text(rec.Key)
	w.name("type").text(rec.Type)
	w.name("encoding").text(rec.Encoding)
	w.time("deadline_ms", rec.Deadline)
	if rec.HasIdle {
		w.name("idle_seconds").int(int64(rec.Idle / time.Second))
	}
	if rec.HasFrequency {
		w.name("frequency").int(int64(rec.Frequency))
	}
	err := w.name("value").value(in, rec)
	if len(rec.Opaque) > 0 {
		w.notDecoded(rec.Opaque...)
	}
	return err
}

func (w *jsonWriter) value(in *input, rec *rdb.Record) (err error) {
	walk := func() { err = in.Walk(func(e *rdb.Element) { w.element(rec.Type, e) }) }
	switch {
	case isOpaque(rec):
		err = in.Check()
		w.null()
	case rec.Type == "string":
		walk()
	case rec.Type == "stream":
		err = in.Load(nil)
		if err == nil {
			err = w.marshal(rec.Value.(*object.Stream))
		}
	default:
		w.array(walk)
	}
	return err
}

func (w *jsonWriter) element(kind string, e *rdb.Element) {
	switch kind {
	case "hash":
		w.object(func() {
			w.name("field").text(string(e.Text))
			w.name("value").text(string(e.Value))
			w.time("deadline_ms", e.Deadline)
		})
	case "zset":
		w.object(func() {
			w.name("member").text(string(e.Text))
			w.name("score").score(e.Score)
		})
	default:
		w.text(string(e.Text))
	}
}
