package serve

import (
	"io"
	"path/filepath"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/compress"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/internal/atomicfile"
)

func TestACompressedFileIsLoadedUnlessItsNameWouldBeWrongAfterASave(t *testing.T) {
	compressed, _ := compress.ForName(".lz4")
	for name, wantKeys := range map[string]int{"dump.rdb": 1, "dump.rdb.lz4": 0} {
		path := filepath.Join(t.TempDir(), name)
		atomicfile.Write(path, compressed(func(w io.Writer) error {
			_, err := io.WriteString(w, "REDIS0004\x00\x01k\x01v\xff")
			return err
		}))
		d, _ := db.New(db.Options{})
		defer d.Close()
		s, err := open(io.Discard, d, server.Options{File: path})
		if len(d.Stats().Databases) != wantKeys || (err == nil) != (wantKeys > 0) {
			t.Errorf("%s: error = %v, databases = %v", name, err, d.Stats().Databases)
		}
		if err == nil {
			s.Close()
		}
	}
}
