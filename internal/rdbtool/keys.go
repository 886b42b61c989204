package rdbtool

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/redisds/redisds/internal/glob"
	"github.com/redisds/redisds/rdb"
)

// A Filter picks keys. The zero Filter picks them all.
type Filter struct {
	Pattern   string // as for KEYS
	Types     []string
	Databases []int
}

var typeNames = []string{"string", "list", "hash", "set", "zset", "stream", "array", "module"}

// Validate refuses a filter that is a slip, and would only ever pick nothing.
func (f Filter) Validate() error {
	for _, name := range f.Types {
		if !slices.Contains(typeNames, strings.ToLower(name)) {
			return fmt.Errorf("unknown type %q: there are %s", name, strings.Join(typeNames, ", "))
		}
	}
	if len(f.Databases) > 0 && slices.Min(f.Databases) < 0 {
		return errors.New("a database number cannot be negative")
	}
	return nil
}

func (f Filter) all() bool { return f.Pattern == "" && len(f.Types)+len(f.Databases) == 0 }

func (f Filter) match(rec *rdb.Record) bool {
	isType := func(name string) bool { return strings.EqualFold(name, rec.Type) }
	return (len(f.Databases) == 0 || slices.Contains(f.Databases, rec.Database)) &&
		(len(f.Types) == 0 || slices.ContainsFunc(f.Types, isType)) &&
		(f.Pattern == "" || glob.Match(f.Pattern, rec.Key))
}

var keyColumns = []string{"database", "key", "type", "encoding", "elements", "bytes", "deadline"}

// Keys prints a table with a row for each key.
func Keys(src Source, out io.Writer, f Filter) error {
	in, err := src.open()
	if err != nil {
		return err
	}
	t := newTable(out, "rlllrrl", keyColumns...)
	err = in.keyRows(f, display, func(cells []string) error { return t.row(cells...) })
	return cmp.Or(err, t.flush())
}

// KeysCSV is [Keys] for a spreadsheet.
func KeysCSV(src Source, out io.Writer, f Filter) error {
	in, err := src.open()
	if err != nil {
		return err
	}
	w := csv.NewWriter(out)
	w.Write(keyColumns)
	err = in.keyRows(f, cell, w.Write)
	w.Flush()
	return cmp.Or(err, w.Error())
}

func (in *input) keyRows(f Filter, escape func(string) string, row func([]string) error) error {
	return in.eachKey(f, func(rec *rdb.Record) error {
		if err := in.Check(); err != nil || in.leavesOut(rec) {
			return err
		}
		elements, deadline := itoa(rec.Len), ""
		if rec.Type == "module" {
			elements = ""
		}
		if !rec.Deadline.IsZero() {
			deadline = formatTime(rec.Deadline)
		}
		return row([]string{itoa(rec.Database), escape(rec.Key), rec.Type, escape(rec.Encoding), elements, itoa(rec.Size), deadline})
	})
}
