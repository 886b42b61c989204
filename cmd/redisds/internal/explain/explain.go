// Package explain does the work of "redisds explain": it finds a payload in what
// was pasted (paste.go) or in a file (file.go), and prints what each byte means.
package explain

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"

	"github.com/redisds/redisds/cmd/redisds/internal/tty"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/rdb"
)

// A Format is a way to print an explanation.
type Format uint8

// The formats.
const (
	Text Format = iota
	DOT
	JSON // always includes every field
	SVG
)

// Options say how to print.
type Options struct {
	Format Format
	All    bool   // do not shorten long runs
	Origin string // a note on where the payload is from, if any
}

// Print explains a payload. If the payload is damaged, Print prints as much as it can and
// then returns an [*rdb.Error].
func Print(out io.Writer, payload []byte, o Options) error {
	d, damage := rdb.Explain(payload, layout.Options{All: o.All || o.Format == JSON})
	if o.Origin != "" {
		d.Notes = append(d.Notes, o.Origin)
	}
	var err error
	switch o.Format {
	case JSON:
		err = printJSON(out, d.Fields)
	case DOT:
		_, err = io.WriteString(out, d.DOT())
	case SVG:
		_, err = io.WriteString(out, d.SVG())
	default:
		_, err = io.WriteString(out, tty.Text(out, d))
	}
	return cmp.Or(err, damage)
}

// printJSON prints an array with a field on each line.
func printJSON(out io.Writer, fields []layout.Field) error {
	type record struct {
		Offset int    `json:"offset"`
		Size   int    `json:"size"`
		Name   string `json:"name"`
		Value  string `json:"value"`
	}
	w := bufio.NewWriter(out) // Flush returns the first error of any write
	w.WriteString("[")
	for i, f := range fields {
		line, err := json.Marshal(record{f.Offset, f.Size, f.Name, f.Value})
		if err != nil {
			return err
		}
		if i > 0 {
			w.WriteString(",")
		}
		w.WriteString("\n  ")
		w.Write(line)
	}
	w.WriteString("\n]\n")
	return w.Flush()
}
