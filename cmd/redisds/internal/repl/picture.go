package repl

import (
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/tty"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/layout"
)

// picture runs EXPLAIN key [DOT]. It only reads, so inside a transaction it shows
// the value as it is now, and is not queued.
func (r *repl) picture(args words) string {
	switch {
	case len(args) < 2 || len(args) > 3:
		return "(error) ERR wrong number of arguments for 'explain' command"
	case len(args) == 3 && !args[2:].is("DOT"):
		return "(error) ERR syntax error"
	}
	var d layout.Diagram
	found := false
	r.inspect(r.database, func(tx *db.Tx) {
		if v, ok := tx.Peek(args[1]); ok {
			d, found = v.Layout(), true
		}
	})
	switch {
	case !found:
		return "(error) ERR no such key"
	case len(args) == 3:
		return strings.TrimSuffix(d.DOT(), "\n")
	}
	return strings.TrimSuffix(tty.Text(r.out, d), "\n")
}
