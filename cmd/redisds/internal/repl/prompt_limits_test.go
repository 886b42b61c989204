package repl

import (
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
)

func TestATransactionKeepsToTheLimits(t *testing.T) {
	for lines, want := range map[string]string{
		"MULTI; 2001 PING":                           "at most 2000 commands",
		"MULTI; 20 SETRANGE k{i} 200000 x; EXEC":     "more than 1 MiB",
		"SETRANGE k 200000 x; MULTI; 20 GET k; EXEC": "more than 1 MiB",
		"MULTI; 2000 INCR k; EXEC":                   "",
	} {
		d, err := db.New(db.Options{Interval: -1})
		if err != nil {
			t.Fatal(err)
		}
		defer d.Close()
		p := NewPrompt(d, 1<<20)
		for line := range strings.SplitSeq(lines, "; ") {
			_, err = p.Run(t.Context(), p.Parse(line))
		}
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", lines, err, want)
		}
		if used := p.client.stats().Memory; used > 1<<20 {
			t.Errorf("%s takes %d bytes", lines, used)
		}
	}
}
