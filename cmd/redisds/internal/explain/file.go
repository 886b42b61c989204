package explain

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// PrintKey explains the first key with the given name in an RDB file. If databases is
// not empty, the key must be in one of them. Reading stops after that key.
func PrintKey(out io.Writer, in source.Source, key string, databases []int, o Options) error {
	r, err := in.Reader()
	if err != nil {
		return err
	}
	rec, err := find(r, key, databases)
	if err != nil {
		return err
	}
	payload, err := r.Payload()
	o.Origin = fmt.Sprintf("This is key %.200q in database %d, whose record is at offset %d of the file. "+
		"The type and value are the file's own bytes", key, rec.Database, rec.Offset)
	if err != nil {
		o.Origin += ", as far as the file can be read."
	} else {
		o.Origin += "; the version and checksum are added, as by DUMP. The file's own checksum is not checked."
	}
	printErr := Print(out, payload, o)
	if err == nil && printErr != nil {
		err = fmt.Errorf("key %.200q: in its payload, %s", key, source.Message(printErr))
	}
	return err
}

func find(r *rdb.Reader, key string, databases []int) (*rdb.Record, error) {
	hint := ""
	for {
		rec, err := r.Next()
		switch {
		case err == io.EOF:
			return nil, fmt.Errorf("no key %.200q%s", key, cmp.Or(hint, ` in the file; "redisds rdb keys" lists them`))
		case err != nil:
			return nil, err
		case rec.Kind != rdb.KindKey || rec.Key != key:
		case len(databases) == 0 || slices.Contains(databases, rec.Database):
			return rec, nil
		default:
			hint = fmt.Sprintf(" in that database, but there is one in database %d", rec.Database)
		}
	}
}
