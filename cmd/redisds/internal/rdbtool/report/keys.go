package report

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/algo/slot"
	"github.com/redisds/redisds/rdb"
)

// KeysOptions say what [Keys] prints.
type KeysOptions struct {
	CSV    bool     // for a spreadsheet, in place of a table
	With   []string // more columns: memory, slot or content
	Sort   string   // size, memory or elements, largest first; empty is the file's order
	Top    int      // the most rows to print; zero is no limit
	Server *Model   // for the memory; nil means the server that wrote the file
}

// A keyRow is what is known of one key.
type keyRow struct {
	db, elements        int
	key, kind, encoding string
	size, memory        int64
	deadline            string
	isSketch            bool
}

type column struct {
	name, align string
	cell        func(r *keyRow, escape func(string) string) string
}

func plain(cell func(*keyRow) string) func(*keyRow, func(string) string) string {
	return func(r *keyRow, _ func(string) string) string { return cell(r) }
}

var keyColumns = []column{
	{"database", "r", plain(func(r *keyRow) string { return present.Itoa(r.db) })},
	{"key", "l", func(r *keyRow, escape func(string) string) string { return escape(r.key) }},
	{"type", "l", plain(func(r *keyRow) string { return r.kind })},
	{"encoding", "l", func(r *keyRow, escape func(string) string) string { return escape(r.encoding) }},
	{"elements", "r", plain((*keyRow).count)},
	{"bytes", "r", plain(func(r *keyRow) string { return present.Itoa(r.size) })},
	{"deadline", "l", plain(func(r *keyRow) string { return r.deadline })},
}

var extraColumns = []column{
	{"memory", "r", plain(func(r *keyRow) string { return present.Itoa(r.memory) })},
	{"slot", "r", plain(func(r *keyRow) string { return present.Itoa(slot.Of(r.key)) })},
	{"content", "l", plain((*keyRow).content)},
}

func (r *keyRow) count() string {
	if r.kind == "module" {
		return ""
	}
	return present.Itoa(r.elements)
}

func (r *keyRow) content() string {
	if r.isSketch {
		return "hyperloglog"
	}
	return r.kind
}

var sortKeys = map[string]func(*keyRow) int64{
	"size":     func(r *keyRow) int64 { return r.size },
	"bytes":    func(r *keyRow) int64 { return r.size }, // the name of the column
	"memory":   func(r *keyRow) int64 { return r.memory },
	"elements": func(r *keyRow) int64 { return int64(r.elements) },
}

// columns returns the columns to print, or an error for an option that is wrong.
func (o KeysOptions) columns() ([]column, error) {
	if o.Sort != "" && sortKeys[o.Sort] == nil {
		return nil, fmt.Errorf("cannot sort by %q: there are size, memory and elements", o.Sort)
	}
	names := slices.Clone(o.With)
	if o.Sort == "memory" || o.Server != nil {
		names = append(names, "memory")
	}
	columns := slices.Clone(keyColumns)
	for _, name := range names {
		i := indexOfColumn(extraColumns, name)
		if i < 0 {
			return nil, fmt.Errorf("unknown column %q: there are memory, slot and content", name)
		}
		if indexOfColumn(columns, name) < 0 {
			columns = append(columns, extraColumns[i])
		}
	}
	return columns, nil
}

func indexOfColumn(columns []column, name string) int {
	return slices.IndexFunc(columns, func(c column) bool { return strings.EqualFold(c.name, strings.TrimSpace(name)) })
}

// Keys prints a row for each key.
func Keys(src source.Source, out io.Writer, o KeysOptions) error {
	columns, err := o.columns()
	if err != nil {
		return err
	}
	in, err := src.Open()
	if err != nil {
		return err
	}
	write, flush := rowWriter(out, columns, o.CSV)
	needsShape := indexOfColumn(columns, "memory") >= 0 || indexOfColumn(columns, "content") >= 0
	if o.Sort == "" {
		rows := 0
		err = keyRows(in, needsShape, o.Server, func(r *keyRow) error {
			rows++
			if o.Top > 0 && rows > o.Top {
				return nil
			}
			return write(r)
		})
		return cmp.Or(err, flush())
	}
	largest := ranking[keyRow]{limit: o.Top, weight: sortKeys[o.Sort]}
	err = keyRows(in, needsShape, o.Server, func(r *keyRow) error {
		largest.add(r)
		return nil
	})
	if err != nil {
		return err
	}
	for _, r := range largest.sorted() {
		if err := write(&r); err != nil {
			return err
		}
	}
	return flush()
}

// rowWriter starts a table or CSV with its headings.
func rowWriter(out io.Writer, columns []column, asCSV bool) (write func(*keyRow) error, flush func() error) {
	var headings []string
	var align string
	for _, c := range columns {
		headings = append(headings, c.name)
		align += c.align
	}
	cells := func(r *keyRow, escape func(string) string) []string {
		texts := make([]string, len(columns))
		for i, c := range columns {
			texts[i] = c.cell(r, escape)
		}
		return texts
	}
	if !asCSV {
		t := present.NewTable(out, align, headings...)
		return func(r *keyRow) error { return t.Row(cells(r, present.Display)...) }, t.Flush
	}
	w := csv.NewWriter(out)
	w.Write(headings) // an error is kept
	flush = func() error {
		w.Flush()
		return w.Error()
	}
	return func(r *keyRow) error { return w.Write(cells(r, present.Cell)) }, flush
}

// keyRows visits a row for each key. The row is valid only during the visit.
func keyRows(in *source.Input, needsShape bool, m *Model, visit func(*keyRow) error) error {
	var row keyRow
	return in.EachKey(func(rec *rdb.Record) (err error) {
		if m == nil {
			m = modelOfWriter(in)
		}
		var s shape
		if needsShape {
			s, err = measure(in, rec, m)
		} else {
			err = in.Check()
		}
		if err != nil || in.LeavesOut(rec) {
			return err
		}
		row = keyRow{db: rec.Database, elements: rec.Len, key: rec.Key, kind: rec.Type, encoding: rec.Encoding, size: rec.Size, isSketch: s.isSketch}
		if needsShape {
			row.memory = m.keySize(rec, s) + m.bodySize(rec, s, in.Version())
		}
		if !rec.Deadline.IsZero() {
			row.deadline = present.FormatTime(rec.Deadline)
		}
		return visit(&row)
	})
}
