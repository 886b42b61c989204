package playground

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/compress"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/report"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/rdb"
)

// sourceOf returns a file as the tool reads it. The tool's notes are written to notes.
func sourceOf(file []byte, notes io.Writer) source.Source {
	again := func() io.Reader { return bytes.NewReader(file) }
	return source.Source{File: again(), Again: again, AllowLoss: true, MaxMemory: maxMemory, Note: func(note string) { fmt.Fprintln(notes, "Note:", note) }}
}

// fileError words an error from reading a file for the page.
func fileError(err error) error {
	if errors.Is(err, db.ErrOutOfMemory) {
		return fmt.Errorf(`the log's keys take more than %d MiB: "redisds rdb report" replays a log of any size`, maxMemory>>20)
	}
	return errors.New(source.Message(err))
}

// checkSize refuses a file that is too large once it is decompressed. It leaves any damage to the file's reader.
func checkSize(file []byte) error {
	const largest = 512 << 20
	plain, err := compress.NewReader(bytes.NewReader(file))
	if err != nil {
		return nil
	}
	if size, _ := io.CopyN(io.Discard, plain, largest+1); size > largest {
		return fmt.Errorf(`uncompressed, the file is over %d MiB: "redisds rdb report" reads a file of any size`, largest>>20)
	}
	return nil
}

// A reportLine is a line of "redisds rdb report".
type reportLine struct {
	Text string
	Key  *fileKey // if the line is a key's row
}

func reportOn(file []byte) ([]reportLine, error) {
	var notes strings.Builder
	summary, err := report.Summarize(sourceOf(file, &notes), report.Options{})
	if err != nil {
		return nil, fileError(err)
	}
	lines := []reportLine{{Text: notes.String()}}
	for _, l := range summary.Lines() {
		line := reportLine{Text: l.Text}
		if l.Key != nil {
			key := newFileKey(0, string(l.Key.Key), l.Key.Type, l.Key.Database)
			line.Key = &key
		}
		lines = append(lines, line)
	}
	return lines, nil
}

// A fileKey is a key in a file.
type fileKey struct {
	Name     []byte
	Database int
	Skip     int // the keys of the file to pass over first, as a bad file can have a name twice
	Label    string
}

func newFileKey(skip int, name, typ string, database int) fileKey {
	return fileKey{[]byte(name), database, skip, fmt.Sprintf("%s (%s, database %d)", labelOf(name), typ, database)}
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
	return fileError(err)
}

// A keyList is the result of a search in a file.
type keyList struct {
	Keys []fileKey
	More bool // other keys match too
}

// listKeys returns the keys that have the request's text as their name, and then the first
// whose names contain it. If the file is damaged, it returns the keys before the damage.
// The report describes the damage.
func listKeys(r request, file []byte) (keyList, error) {
	const most = 100
	spellings := spellingsOf(r.Text)
	var exact, partial []fileKey
	err := eachKey(file, func(index int, rec *rdb.Record, _ *rdb.Reader) bool {
		switch {
		case slices.Contains(spellings, rec.Key):
			exact = append(exact, newFileKey(index, rec.Key, rec.Type, rec.Database))
		case len(partial) <= most && slices.ContainsFunc(spellings, func(part string) bool { return strings.Contains(rec.Key, part) }):
			partial = append(partial, newFileKey(index, rec.Key, rec.Type, rec.Database))
		}
		return len(exact) <= most && (r.Text != "" || len(partial) <= most)
	})
	keys := append(exact, partial...)
	if len(keys) == 0 {
		return keyList{}, err
	}
	return keyList{keys[:min(len(keys), most)], len(keys) > most}, nil
}

// spellingsOf returns the names that a text may stand for. The report and the buttons show
// a binary name in quotes and with escapes, and the reader may leave the quotes out.
func spellingsOf(text string) []string {
	spellings := []string{text}
	for _, quoted := range []string{text, `"` + text + `"`} {
		if name, err := strconv.Unquote(quoted); err == nil {
			spellings = append(spellings, name)
		}
	}
	return spellings
}

func drawKey(r request, file []byte) (explanation, error) {
	var payload []byte
	key, found := r.FileKey, false
	payloadErr := fmt.Errorf("the file has no key %s", labelOf(string(key.Name)))
	err := eachKey(file, func(index int, rec *rdb.Record, reader *rdb.Reader) bool {
		found = index >= key.Skip && rec.Database == key.Database && rec.Key == string(key.Name)
		if found {
			payload, payloadErr = reader.Payload()
		}
		return !found
	})
	if err != nil {
		return explanation{}, err
	}
	if len(payload) == 0 {
		return explanation{}, payloadErr
	}
	return drawPayload(r, payload, func(d *layout.Diagram) {
		if payloadErr == nil { // a truncated value has no footer, and the diagram marks where it ends
			dropFooter(d, len(payload))
		}
	})
}

// dropFooter takes the version and checksum out of a payload's diagram. A file has neither
// beside a key, so a checksum that was made for the payload says nothing about the file.
func dropFooter(d *layout.Diagram, payloadSize int) {
	const footerSize = 10
	end := payloadSize - footerSize
	d.Title = "type and value: " + draw.Count(end, "byte")
	d.Fields = slices.DeleteFunc(d.Fields, func(f layout.Field) bool { return f.Offset >= end })
}
