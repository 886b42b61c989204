package rdbtool

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/convert"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/diff"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/lossless"
	"github.com/redisds/redisds/rdb"
)

const (
	firstReleased  = `{"id":"2-0","delivered_ms":0,"deliveries":1}`
	secondReleased = `{"id":"1-0","delivered_ms":0,"deliveries":3}`
	producers      = `"producers":[{"name":"cA==","keys":[{"key":"aw==","id":"1-0"}]}],`
	// The producer's key has long expired, which must not drop it.
	redis8Stream = `{"db":0,"key":"s","type":"stream","value":{"entries":[{"id":"1-0","fields":["f","v"]},{"id":"2-0","fields":["f","v"]}],` +
		`"last_id":"2-0","first_id":"1-0","max_deleted_id":"0-0","entries_added":2,` +
		`"groups":[{"name":"g","last_id":"2-0","entries_read":2,"released":[` + firstReleased + `,` + secondReleased + `]}],` +
		`"idempotency":{"seconds":7,"max_keys":5,` + producers + `"added":1,"duplicates":4}}}` + "\n"
)

func TestJSONHoldsAStreamOfRedis8(t *testing.T) {
	file, _ := converted([]byte(redis8Stream), convert.Conversion{Target: rdb.Redis88})
	if strings.Contains(file, lossless.StreamAux) {
		t.Error("the converted file has the snapshot's aux field")
	}
	// No server's format has both this stream and the field deadline of everyType.
	for input, want := range map[string]string{file: redis8Stream, everyType + redis8Stream: everyType + redis8Stream} {
		if got, notes, err := jsonOf(source.Source{File: strings.NewReader(input)}); err != nil || got != want || notes != "" {
			t.Errorf("error = %v, notes = %q, got\n%s", err, notes, got)
		}
	}
}

func TestBadIdempotencyInJSONIsRefused(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{`"max_keys":5,`, ``, "both above 0"},
		{`"max_keys"`, `"maxkeys"`, "unknown field"},
		{`"keys":[`, `"keys":[{"key":"aw==","id":"2-0"},`, "a key twice"},
		{`5,"producers":[{"name":"cA==","keys":[`, `1,"producers":[{"name":"cA==","keys":[{"key":"bA==","id":"2-0"},`, "more keys"},
		{`"producers":[`, `"producers":[{"name":"cA=="},`, "occurs twice"},
		{secondReleased, firstReleased, "pending twice"},
	} {
		_, _, err := jsonOf(source.Source{File: strings.NewReader(strings.Replace(redis8Stream, test.old, test.new, 1))})
		if err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: error = %v", test.want, err)
		}
	}
}

func TestDiffComparesWhatRedis8KeepsInAStream(t *testing.T) {
	for _, test := range []struct{ old, new, want string }{
		{`"duplicates":4`, `"duplicates":5`, ""},
		{`"seconds":7`, `"seconds":8`, "changed 0 s value"},
		{`"max_keys":5`, `"max_keys":6`, "changed 0 s value"},
		{`"cA=="`, `"cQ=="`, "changed 0 s value"},
		{`"aw=="`, `"bA=="`, "changed 0 s value"},
		{`"deliveries":3`, `"deliveries":4`, "changed 0 s groups"},
		{firstReleased + `,` + secondReleased, secondReleased + `,` + firstReleased, "changed 0 s groups"},
	} {
		_, got, err := diffOf(redis8Stream, strings.Replace(redis8Stream, test.old, test.new, 1))
		if got = strings.TrimPrefix(got, "change database key what "); err != nil || got != test.want {
			t.Errorf("%s: got %q, error = %v", test.new, got, err)
		}
	}
	a, b := sourceOf(strings.NewReader(redis8Stream)), sourceOf(strings.NewReader(strings.Replace(redis8Stream, producers, "", 1)))
	a.ExpiresAfter, b.ExpiresAfter = time.UnixMilli(7001), time.UnixMilli(7001)
	a.Note = func(note string) { t.Errorf("note: %s", note) }
	if d, err := diff.Diff(a, b, io.Discard); err != nil || d.Any() {
		t.Errorf("with an expired key: %+v, error = %v", d, err)
	}
}

func TestAConversionNamesWhatAStreamLoses(t *testing.T) {
	file, _ := converted([]byte(redis8Stream), convert.Conversion{Target: rdb.Redis88})
	for _, input := range []string{redis8Stream, file, logOf("XADD s 1 f v; XCFGSET s IDMP-MAXSIZE 7")} {
		for _, target := range []rdb.Target{0, rdb.Redis62, rdb.Valkey91} {
			_, notes := converted([]byte(input), convert.Conversion{Target: target, AllowLoss: true})
			wants := []string{"idempotency settings", "released by XNACK", "idempotency keys"}
			if input[0] == '*' {
				wants = wants[:1]
			}
			for _, want := range wants {
				if !strings.Contains(notes, want) {
					t.Errorf("%.9q to %v: no word of %q in:\n%s", input, target, want, notes)
				}
			}
		}
	}
}
