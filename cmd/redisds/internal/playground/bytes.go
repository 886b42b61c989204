package playground

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/explain"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/rdb"
)

// An explanation is a stored value, drawn as it is stored and as it is once loaded.
type explanation struct {
	Stored, Loaded string // SVG; Loaded is empty if the value cannot be loaded
	Problem        string
}

// explainPayload explains a payload that was pasted as text.
func explainPayload(r request) (explanation, error) {
	payload, err := explain.FromText(r.Text)
	if err != nil {
		return explanation{}, err
	}
	return drawPayload(r, payload)
}

func drawPayload(r request, payload []byte) (explanation, error) {
	config, err := r.config()
	if err != nil {
		return explanation{}, err
	}
	stored, damage := rdb.Explain(payload, layout.Options{})
	e := explanation{Stored: stored.SVGWithin(r.Width)}
	if damage != nil {
		e.Problem = "The payload is damaged at " + rdbtool.Message(damage)
		return e, nil
	}
	v, err := rdb.Restore(payload, config)
	if err != nil {
		e.Problem = "This release cannot load it: " + rdbtool.Message(err)
	} else {
		e.Loaded = layoutOf(v).SVGWithin(r.Width)
	}
	return e, nil
}

// sourceOf returns a file as the tool reads it. The tool's notes are written to notes.
func sourceOf(file []byte, notes io.Writer) rdbtool.Source {
	again := func() io.Reader { return bytes.NewReader(file) }
	return rdbtool.Source{File: again(), Again: again, AllowLoss: true, Note: func(note string) { fmt.Fprintln(notes, "Note:", note) }}
}

// reportOn returns the text of "redisds rdb report".
func reportOn(file []byte) (string, error) {
	var report, notes strings.Builder
	summary, err := rdbtool.Summarize(sourceOf(file, &notes), rdbtool.ReportOptions{})
	if err != nil {
		return "", errors.New(rdbtool.Message(err))
	}
	err = summary.WriteText(&report)
	return notes.String() + report.String(), err
}

// A fileKey is a key in a file. Its index distinguishes it from a key of the same name in
// another database.
type fileKey struct {
	Index int
	Label string
}

// eachKey calls visit for the keys of a file, until it returns false.
func eachKey(file []byte, visit func(index int, rec *rdb.Record, r *rdb.Reader) bool) error {
	r, err := sourceOf(file, io.Discard).Reader()
	for index := 0; err == nil; {
		var rec *rdb.Record
		rec, err = r.Next()
		if err != nil || rec.Kind != rdb.KindKey {
			continue
		}
		if !visit(index, rec, r) {
			return nil
		}
		index++
	}
	if err == io.EOF {
		return nil
	}
	return errors.New(rdbtool.Message(err))
}

// listKeys returns the first keys whose names contain the request's text. If the file is
// damaged, it returns the keys before the damage. The report describes the damage.
func listKeys(r request, file []byte) (keys []fileKey, err error) {
	const most = 100
	err = eachKey(file, func(index int, rec *rdb.Record, _ *rdb.Reader) bool {
		if strings.Contains(rec.Key, r.Text) {
			keys = append(keys, fileKey{index, fmt.Sprintf("%s (%s, database %d)", labelOf(rec.Key), rec.Type, rec.Database)})
		}
		return len(keys) < most
	})
	if len(keys) > 0 {
		return keys, nil
	}
	return nil, err
}

func drawKey(r request, file []byte) (explanation, error) {
	var payload []byte
	payloadErr := fmt.Errorf("the file has no key number %d", r.Index)
	err := eachKey(file, func(index int, _ *rdb.Record, reader *rdb.Reader) bool {
		if index == r.Index {
			payload, payloadErr = reader.Payload()
		}
		return index < r.Index
	})
	if err != nil {
		return explanation{}, err
	}
	if len(payload) == 0 {
		return explanation{}, payloadErr
	}
	return drawPayload(r, payload) // this also marks where a truncated value ends
}
