package convert

// This file protects a server that runs the commands as they are written. Unlike a
// file, they cannot be taken back when the conversion fails.

import (
	"io"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// Verify looks for damage in the sources before any of their commands are sent, since
// a file's checksum comes after its keys. It passes over a pipe, which can be read
// only once.
func Verify(sources []source.Source) error {
	for _, src := range sources {
		if src.Again == nil || src.Salvage || source.EndsWithChecksum(src.Again()) {
			continue
		}
		src.File, src.Note = src.Again(), nil
		in, err := src.Open()
		if err == nil {
			err = in.Each(func(*rdb.Record) error { return nil })
		}
		if err != nil {
			return source.Located(src.Name, err)
		}
	}
	return nil
}

// SendFailure ends the commands of a failed conversion with one that every server
// refuses. Otherwise redis-cli would report "errors: 0", and the pipeline would succeed.
func SendFailure(out io.Writer) {
	_, _ = out.Write(appendWord(appendHeader(nil, '*', 1), "CONVERSION-FAILED")) // the caller has an error already
}
