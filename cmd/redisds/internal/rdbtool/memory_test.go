package rdbtool

import (
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/check"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/report"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// A gauge reads a file, and records the live heap when it reaches the end.
type gauge struct {
	io.Reader
	live uint64
}

func (g *gauge) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	if err == io.EOF && g.live == 0 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		g.live = stats.HeapAlloc
	}
	return n, err
}

func TestHugeKeysAreNotHoarded(t *testing.T) {
	const keys, size = 120, 128 << 10
	for name, command := range map[string]func(source.Source) error{
		"check":  func(src source.Source) error { return check.Check(src, io.Discard) },
		"keys":   func(src source.Source) error { return report.Keys(src, io.Discard, report.KeysOptions{}) },
		"report": func(src source.Source) error { return commands["report"](src, io.Discard) },
	} {
		file, pipe := io.Pipe()
		go func() {
			w := rdb.NewWriter(pipe, rdb.Options{NoCompression: true})
			for i := range keys {
				w.Write(&rdb.Record{Key: present.Itoa(i) + strings.Repeat("k", size) + ":", Value: object.NewString(nil, "v")})
			}
			pipe.CloseWithError(w.Close())
		}()
		g := &gauge{Reader: file}
		if err := command(source.Source{File: g}); err != nil || g.live > keys*size*3/4 {
			t.Errorf("%s: error = %v, %d bytes live", name, err, g.live)
		}
	}
}
