package rdbtool

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/check"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/convert"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/jsonl"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/report"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/testkit/faulty"
	"github.com/redisds/redisds/rdb"
)

var commands = map[string]func(source.Source, io.Writer) error{
	"check": check.Check,
	"keys":  func(src source.Source, out io.Writer) error { return report.Keys(src, out, report.KeysOptions{}) },
	"keys csv": func(src source.Source, out io.Writer) error {
		return report.Keys(src, out, report.KeysOptions{CSV: true, Sort: "memory"})
	},
	"json":            func(src source.Source, out io.Writer) error { return jsonl.Print(src, out, jsonl.Options{}) },
	"report":          reporting((*report.Summary).WriteText),
	"convert":         converting(rdb.Redis62),
	"convert to resp": converting(0),
}

func reporting(write func(*report.Summary, io.Writer) error) func(source.Source, io.Writer) error {
	return func(src source.Source, out io.Writer) error {
		s, err := report.Summarize(src, report.Options{Top: 1})
		if err != nil {
			return err
		}
		return write(s, out)
	}
}

func converting(target rdb.Target) func(source.Source, io.Writer) error {
	return func(src source.Source, out io.Writer) error {
		_, err := convertOne(src, out, convert.Conversion{Target: target, Databases: 16})
		return err
	}
}

func convertOne(src source.Source, out io.Writer, how convert.Conversion) (int, error) {
	return convert.Convert([]source.Source{src}, out, how, src.Note)
}

func sourceOf(file io.Reader) source.Source { return source.Source{File: file, Note: func(string) {}} }

var smallFile = fileOf("\x00\x01a\x01v" + "\xfe\x02\x04\x01h\x01\x01f\x01v")

func TestAFailingInputIsReported(t *testing.T) {
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	z.Write(smallFile)
	z.Close()
	for name, command := range commands {
		for _, file := range [][]byte{smallFile, zipped.Bytes()} {
			for at := range len(file) + 1 {
				if err := command(sourceOf(faulty.Reader(file[:at])), io.Discard); !errors.Is(err, faulty.Err) {
					t.Errorf("%s, failing at %d of %.2q: error = %v", name, at, file, err)
				}
			}
		}
	}
}

func TestAFailingOutputIsReported(t *testing.T) {
	for name, command := range commands {
		var whole bytes.Buffer
		if err := command(sourceOf(bytes.NewReader(smallFile)), &whole); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for at := range whole.Len() {
			out := &faulty.Writer{Room: at}
			if err := command(sourceOf(bytes.NewReader(smallFile)), out); !errors.Is(err, faulty.Err) || len(out.Written) != at {
				t.Errorf("%s, failing at %d: %d bytes are written; error = %v", name, at, len(out.Written), err)
				break
			}
		}
	}
}
