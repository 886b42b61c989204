package repl

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/report"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/rdb"
)

// remarks returns the notes on a reply that could mislead the user.
func (c *client) remarks(args words, reply command.Reply) []string {
	var needs interface {
		Profile() string
		After() string
	}
	if errors.As(reply.Err(), &needs) {
		what := args.name()
		if !strings.HasPrefix(reply.Err().Error(), "ERR unknown command") {
			what = "that option of " + what
		}
		return []string{fmt.Sprintf("%s came after Redis %s; --profile %s has it", what, needs.After(), needs.Profile())}
	}
	if _, isCount := reply.Int(); !isCount || !args.is("MEMORY") || !args[1:].is("USAGE") {
		return nil
	}
	note := "these are bytes of Go's heap"
	if server, size, ok := c.serverMemory(args[2]); ok {
		note += fmt.Sprintf("; %s would use about %d for this key", server, size)
	}
	return []string{note}
}

// serverMemory estimates what a key would cost in the profile's server. It saves
// the key, and takes the estimate that `redisds rdb report` gives for that file.
func (c *client) serverMemory(key string) (server string, size int64, ok bool) {
	var file bytes.Buffer
	var target rdb.Target
	c.inspect(c.database, func(tx *db.Tx) {
		rec := rdb.Record{Key: key}
		rec.Value, ok = tx.Peek(key)
		rec.Deadline, _ = tx.Deadline(key)
		target = rdb.TargetOf(tx.Config())
		w := rdb.NewWriter(&file, rdb.Options{Target: target, NoCompression: true})
		ok = ok && w.Write(&rec) == nil && w.Close() == nil
	})
	if !ok {
		return "", 0, false
	}
	summary, err := report.Summarize(source.Source{File: &file}, report.Options{Server: report.ModelOf(target)})
	if err != nil {
		return "", 0, false
	}
	return summary.Server, summary.Total.Memory, true
}
