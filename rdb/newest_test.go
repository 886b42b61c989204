package rdb

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/redisds/redisds/layout"
)

var pathHash = "\x17" + str("p") + "\x02" + str("/a") + "\x02" + str("f", "1", "g", "2") + str("/b") + "\x01" + str("f", "3")

func TestAPathHashIsWalkedAndCopiedOnlyToValkey92(t *testing.T) {
	file := fileOf(81, pathHash)
	r, _ := NewReader(iotest.OneByteReader(bytes.NewReader(file)))
	rec, _ := r.Next()
	var fields []string
	err := r.Walk(func(e *Element) { fields = append(fields, fmt.Sprintf("%s %s=%s", e.Path, e.Text, e.Value)) })
	if err != nil || rec.Type != "path-hash" || rec.Len != 2 || !slices.Equal(fields, []string{"/a f=1", "/a g=2", "/b f=3"}) {
		t.Errorf("error = %v, record = %+v, fields = %q", err, rec, fields)
	}
	copied, err := convert(file, Options{Target: mustParseTarget(t, "valkey-9.2")})
	if err != nil || !bytes.Equal(copied, fileOf(81, "\xfe\x00", pathHash)) || !bytes.HasPrefix(copied, []byte("VALKEY081")) {
		t.Errorf("error = %v, file = %q", err, copied)
	}
	for _, name := range []string{"valkey-9.1", "valkey-9", "redis-8.8"} {
		_, err := convert(file, Options{Target: mustParseTarget(t, name)})
		if !errors.As(err, new(*Loss)) || !strings.Contains(err.Error(), "a path hash") {
			t.Errorf("%s: error = %v", name, err)
		}
	}
}

func TestWhatVersion17AddsIsNamedAsALoss(t *testing.T) {
	const after = "0 k " + noDeadline + " string v"
	for _, test := range []struct{ record, loss, kept string }{
		{"\x21" + str("x") + "\x09" + str("blob"), "a compressed bitmap", ""},
		{"\x24" + str("x") + "\x05", "a rate limiter", ""},
		{"\x22" + str("x") + ms(5) + lp("a", "5", "b", "0"), memberDeadlines, "set a b"},
		{"\x23" + str("x") + ms(5) + "\x02\x01" + str("a") + "\x00" + str("b"), memberDeadlines, "set a b"},
		{"\xf1\x00" + str("x", "y"), noEvictMark, "string y"},
	} {
		file := fileOf(17, test.record, "\x00"+str("k", "v"))
		var losses []string
		copied, err := convert(file, Options{Target: Redis88, OnLoss: func(l *Loss) { losses = append(losses, l.Key+": "+l.What) }})
		if err != nil || !slices.Equal(losses, []string{"x: " + test.loss}) {
			t.Errorf("%q: error = %v, losses = %q", test.record, err, losses)
		}
		if test.kept == "" {
			holds(t, copied, after)
		} else {
			holds(t, copied, "0 x "+noDeadline+" "+test.kept, after)
		}
		r, _ := NewReader(bytes.NewReader(file))
		r.Next()
		payload, _ := r.Payload()
		if _, err := Explain(payload, layout.Options{}); err != nil {
			t.Errorf("%q: %v", payload, err)
		}
		if _, err := Restore(payload, nil); test.loss != noEvictMark && !strings.Contains(fmt.Sprint(err), test.loss) {
			t.Errorf("%q is restored with error %v", payload, err)
		}
	}
}

func TestRest(t *testing.T) {
	good, after := string(fileOf(11, "\x00"+str("k", "v"))), strings.Repeat("*1\r\n", windowSize)
	for file, want := range map[string]error{good: io.EOF, good[:len(good)-1] + "x": ErrChecksum, "REDIS0004\xff": io.EOF} {
		r, err := NewReader(strings.NewReader(file + after))
		r.StopAtChecksum = true
		if rest, _ := r.Rest(); rest != nil {
			t.Error("there is a rest before the end")
		}
		for err == nil {
			_, err = r.Next()
		}
		rest, offset := r.Rest()
		if got, _ := io.ReadAll(rest); !errors.Is(err, want) || offset != int64(len(file)) || string(got) != after {
			t.Errorf("%q: error = %v, and %d bytes from offset %d", file, err, len(got), offset)
		}
	}
}

func TestTryCheckGoesOnAfterDamageInsideAValue(t *testing.T) {
	r, _ := NewReader(bytes.NewReader(fileOf(11, "\x02"+str("bad")+"\x02"+str("m", "m"), "\x02"+str("good")+"\x02"+str("m", "n"), "\x00"+str("cut")+"\x3f")))
	for _, want := range []string{`rdb: offset 17: key "bad": "m" occurs twice <nil>`, "<nil> <nil>", `<nil> rdb: offset 36: key "cut": unexpected EOF`} {
		r.Next()
		if got := fmt.Sprintln(r.TryCheck()); !strings.HasPrefix(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
