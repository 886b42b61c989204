package serve

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/redisds/redisds/cmd/redisds/internal/compress"
	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/internal/atomicfile"
	"github.com/redisds/redisds/internal/draw"
)

// open makes the server, which loads the file. It says on out what it found.
func open(out io.Writer, d *db.DB, o server.Options) (*server.Server, error) {
	if o.File == "" {
		return server.Open(d, o)
	}
	if compress.PlainName(o.File) != o.File {
		return nil, fmt.Errorf("--file %q is named as a compressed file, but the server saves plain RDB: copy it to a name such as dump.rdb", o.File)
	}
	o.Decompress = compress.NewReader
	// Finding this out at the first save would be too late.
	if err := atomicfile.Check(o.File); err != nil {
		return nil, fmt.Errorf("--file %q could not be saved: %w", o.File, err)
	}
	info, errStat := os.Stat(o.File)
	if errStat == nil && info.Mode().IsRegular() && info.Size() == 0 && !source.IsLogName(o.File) {
		return nil, fmt.Errorf("--file %q is empty; remove it to start with no keys", o.File)
	}
	s, err := server.Open(d, o)
	switch {
	case o.Cluster && errors.Is(err, db.ErrDatabase):
		return nil, fmt.Errorf("--file %q: %w; a cluster has only database 0", o.File, errors.Unwrap(err))
	case err != nil:
		return nil, fmt.Errorf("--file %q: %w%s", o.File, errors.Unwrap(err), adviceFor(err))
	case errStat != nil:
		fmt.Fprintf(out, "starting with no keys, because %q does not exist yet\n", o.File)
	default:
		reportLoad(out, d.Stats(), o.File)
	}
	return s, nil
}

// adviceFor returns the end of the message for an error that a flag can fix.
func adviceFor(err error) string {
	var loss *db.Loss
	switch {
	case errors.As(err, &loss) && profile.Holding(loss) != 0:
		return " under this profile; use --profile " + profile.Holding(loss).String()
	case errors.Is(err, db.ErrOutOfMemory):
		return "; raise --maxmemory"
	}
	return ""
}

func reportLoad(out io.Writer, stats db.Stats, file string) {
	keys := stats.Evicted
	for _, database := range stats.Databases {
		keys += int64(database.Keys)
	}
	fmt.Fprintf(out, "loaded %s from %q", draw.Count(keys, "key"), file)
	if stats.Evicted > 0 {
		fmt.Fprintf(out, ", and evicted %d to stay within --maxmemory", stats.Evicted)
	}
	fmt.Fprintln(out)
}
