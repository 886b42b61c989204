package conformance

import (
	"encoding/json"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/command"
	"github.com/redisds/redisds/db/script"
	"github.com/redisds/redisds/internal/testkit/oracle"
)

// A compatCase is a case of tair-opensource/compatibility-test-suite-for-redis.
type compatCase struct {
	Name    string
	Command []string
	Result  []json.RawMessage
	Tags    string
	Skipped bool
	Binary  bool `json:"command_binary"`
	Sort    bool `json:"sort_result"`
}

func TestCompatibilitySuite(t *testing.T) {
	data, err := os.ReadFile(oracle.SharedFiles(t, "compat/cts.json")[0])
	if err != nil {
		t.Fatal(err)
	}
	var cases []compatCase
	if err := json.Unmarshal(data, &cases); err != nil {
		t.Fatal(err)
	}
	inScope := 0
	for _, c := range cases {
		if c.Tags != "cluster" && !c.Skipped && c.run(t) {
			inScope++
		}
	}
	if inScope < 327 {
		t.Errorf("%d cases were in scope, want 327", inScope)
	}
}

// run runs the case, and reports whether all its commands are in scope.
func (c compatCase) run(t *testing.T) (inScope bool) {
	d, err := db.New(db.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	session := command.NewSession(d)
	session.UseScripts(script.New(script.Options{}))
	s := embedded(t, session)
	for i, line := range c.Command {
		got := s(c.split(line)...)
		if strings.Contains(got.head, "outside the scope") {
			return false
		}
		if got, want := c.show(got), c.showJSON(c.Result[i]); got != want {
			t.Errorf("%s: %s\n got %s\nwant %s", c.Name, line, got, want)
		}
	}
	return true
}

// split cuts at spaces outside double quotes.
func (c compatCase) split(line string) (args []string) {
	for i, part := range strings.Split(line, `"`) {
		if i%2 == 1 {
			args = append(args, part)
		} else {
			args = append(args, strings.Fields(part)...)
		}
	}
	for i := range args {
		if c.Binary {
			args[i], _ = strconv.Unquote(`"` + args[i] + `"`)
		}
	}
	return args
}

func (c compatCase) list(items []string) string {
	if c.Sort {
		slices.Sort(items)
	}
	return "[" + strings.Join(items, " ") + "]"
}

func (c compatCase) show(r reply) string {
	switch marker := r.head[0]; {
	case r.head == "$-1" || r.head == "*-1":
		return "null"
	case marker == '$':
		return strconv.Quote(r.text)
	case marker == '+':
		return strconv.Quote(r.head[1:])
	case marker != '*':
		return r.head[1:]
	}
	var items []string
	for _, item := range r.items {
		items = append(items, c.show(item))
	}
	return c.list(items)
}

func (c compatCase) showJSON(raw json.RawMessage) string {
	var text string
	if raw[0] == '"' && json.Unmarshal(raw, &text) == nil {
		return strconv.Quote(text)
	}
	var elements []json.RawMessage
	if raw[0] != '[' || json.Unmarshal(raw, &elements) != nil {
		return string(raw)
	}
	var items []string
	for _, element := range elements {
		items = append(items, c.showJSON(element))
	}
	return c.list(items)
}
