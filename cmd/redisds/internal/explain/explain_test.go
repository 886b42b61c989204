package explain

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/internal/testkit/drawtest"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/sds"
)

func dump(t drawtest.T, v object.Value) []byte {
	payload, err := rdb.Dump(v, rdb.Options{})
	if err != nil {
		t.Fatalf("%v", err)
	}
	return payload
}

func utf16LE(text string) (wide string) {
	for _, c := range []byte(text) {
		wide += string([]byte{c, 0})
	}
	return "\xff\xfe" + wide
}

func TestEveryWayToGiveAPayload(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.SliceOf(rapid.SampledFrom([]byte("ax0 \"'\\\n\r#\x00\xff"))).Draw(t, "text")
		payload := dump(t, object.NewString(nil, string(text)))
		quoted := string(sds.AppendQuoted(nil, payload))
		bare, cut := quoted[1:len(quoted)-1], rapid.IntRange(1, len(quoted)-1).Draw(t, "cut")
		for _, input := range []string{
			string(payload), string(payload) + "\n", string(payload) + "\r\n",
			quoted, bare + "\n", "\ufeff" + quoted + "\r\n", utf16LE(quoted + "\r\n"), "“" + bare + "”",
			"127.0.0.1:6379> DUMP \"my key\"\n" + quoted + "\n127.0.0.1:6379> ",
			"```\n1) \x1b[32m" + quoted + "\x1b[0m\n```",
			"RESTORE k 0 " + quoted + " REPLACE",
			quoted[:cut] + "\r\n" + quoted[cut:],
			"b'" + strings.NewReplacer(`\\`, `\\`, `\"`, `"`, `'`, `\'`).Replace(bare) + "'",
			hex.EncodeToString(payload) + "\n", fmt.Sprintf("% X", payload), fmt.Sprintf("%#x", payload), fmt.Sprintf("# mine\n% #x", payload),
		} {
			got, err := FromInput([]byte(input))
			if err != nil {
				t.Fatalf("FromInput(%q): %v", input, err)
			}
			if !bytes.Equal(got, payload) {
				t.Fatalf("FromInput(%q) = %q, want %q", input, got, payload)
			}
		}
		got, err := FromText(quoted[:max(cut, len(`"\x00`))])
		if err != nil {
			t.Fatalf("cut at %d: %v", cut, err)
		}
		if !bytes.HasPrefix(payload, got) {
			t.Fatalf("cut at %d: got %q, want a prefix of %q", cut, got, payload)
		}
	})
}

func TestWhatIsNoPayload(t *testing.T) {
	quote := func(text string) string { return string(sds.AppendQuoted(nil, dump(t, object.NewString(nil, text)))) }
	for input, want := range map[string]string{
		"": "empty", "\n": "empty", "(nil)\n": "no such key", "0b0": "3 hex digits", "0b0g": `'g' in "0b0g"`,
		"REDIS0011\xff": "FILE KEY", "\x1f\x8b\x08\x00": "FILE KEY", quote("a") + "\n" + quote("b"): "more than one",
	} {
		if _, err := FromInput([]byte(input)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("FromInput(%q): error = %v, want %q", input, err, want)
		}
	}
}

func TestJSONTilesRandomValues(t *testing.T) {
	text := rapid.OneOf(rapid.StringN(0, 6, -1), rapid.Map(rapid.Int64(), func(n int64) string { return strconv.FormatInt(n, 10) }),
		rapid.Map(rapid.IntRange(0, 300), func(n int) string { return strings.Repeat("\xff", n) }))
	rapid.Check(t, func(t *rapid.T) {
		cfg := rapid.SampledFrom([]func() *object.Config{object.Redis30, object.Redis62, object.Redis72}).Draw(t, "profile")()
		cfg.ListFill = 3
		list, hash, set, zset := object.NewList(cfg), object.NewHash(cfg), object.NewSet(cfg), object.NewZSet(cfg)
		texts := rapid.SliceOfN(text, 1, 40).Draw(t, "texts")
		for i, s := range texts {
			list.PushBack(s)
			hash.Set(s, texts[0])
			set.Add(s)
			zset.Add(s, float64(i)/4)
		}
		for _, v := range []object.Value{list, hash, set, zset, object.NewString(cfg, texts[0])} {
			var out bytes.Buffer
			var fields []layout.Field
			payload := dump(t, v)
			if err := Print(&out, payload, Options{Format: JSON}); err != nil {
				t.Fatal(err)
			}
			if err := json.Unmarshal(out.Bytes(), &fields); err != nil {
				t.Fatalf("%v in %s", err, &out)
			}
			drawtest.Tiles(t, fields, payload)
			if strings.Contains(out.String(), `"left out"`) {
				t.Fatalf("something is left out of %s", &out)
			}
		}
	})
}

func TestPrintKey(t *testing.T) {
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{})
	w.Write(&rdb.Record{Kind: rdb.KindAux, Name: "ctime", Text: "0"})
	for db, text := range []string{"first", "second"} {
		if err := w.Write(&rdb.Record{Database: db, Key: "k", Value: object.NewString(nil, text)}); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	cut := bytes.Index(file.Bytes(), []byte("ond"))
	for _, test := range []struct {
		size      int
		key       string
		databases []int
		want      string
	}{
		{file.Len(), "k", nil, `"first"`},
		{file.Len(), "k", []int{1}, `"second"`},
		{file.Len(), "k", []int{2}, "there is one in database 1"},
		{file.Len(), "other", nil, `no key "other"`},
		{file.Len(), "", nil, `no key ""`},
		{cut, "k", nil, `"first"`},
		{cut, "k", []int{1}, `"sec"; damaged: unexpected`},
	} {
		var out strings.Builder
		err := PrintKey(&out, source.Source{File: bytes.NewReader(file.Bytes()[:test.size])}, test.key, test.databases, Options{})
		if got := strings.Join(strings.Fields(fmt.Sprint(&out, err)), " "); !strings.Contains(got, test.want) {
			t.Errorf("%+v: got %s", test, got)
		}
	}
}

func FuzzFromInput(f *testing.F) {
	for _, seed := range []string{`"\x00\x01a`, "0b 0x1", "\xff\xfe0\x000\x00", `b'\t"'`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		if payload, err := FromInput(input); err == nil {
			var out bytes.Buffer
			_ = Print(&out, payload, Options{Format: JSON}) // a damaged payload still prints JSON
			if !json.Valid(out.Bytes()) {
				t.Fatalf("not JSON: %s", &out)
			}
		}
	})
}
