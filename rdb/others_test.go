package rdb

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// These tests cover what other servers and releases write, and what they refuse.

const noDeadline = "-62135596800000"

func aux(name, text string) string { return "\xfa" + str(name, text) }

// holds checks a file's keys with every way to read them.
func holds(t *testing.T, file []byte, want ...string) {
	t.Helper()
	records := mustLoad(t, file)
	if got := summary(records); !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	for _, consume := range []func(*Reader) error{(*Reader).Skip, (*Reader).Check} {
		if got, err := visitAll(bytes.NewReader(file), consume); err != nil || len(got) != len(records) {
			t.Errorf("%d records, want %d; error = %v", len(got), len(records), err)
		}
	}
	convertsFaithfully(t, file)
}

func TestHintsMayComeBetweenADeadlineAndItsKey(t *testing.T) {
	for _, hint := range []string{aux("mvcc-tstamp", "18"), "\x6b\x40\x43"} {
		file := fileOf(9, "\x79\x05", "\xfc"+ms(4e12), hint, "\x00"+str("a", "x"), hint, "\x00"+str("b", "y"))
		holds(t, file, "0 a 4000000000000 string x", "0 b "+noDeadline+" string y")
	}
}

func TestPayloadsOfOtherServers(t *testing.T) {
	for _, payload := range []string{
		"\x00\x05hello\xfa\x0bmvcc-tstamp\x131800000000000000000\t\x00J3Y\xd7?J\xe7\x01",
		"\x00\x05hello\x0e\x00\x00\x00\x00\x00\x00\x00\x00\x00",
	} {
		if got := contents(mustRestore(t, []byte(payload), nil)); got != "string hello" {
			t.Errorf("%q holds %s", payload, got)
		}
		if _, err := Explain([]byte(payload), layout.Options{}); err != nil {
			t.Errorf("%q: %v", payload, err)
		}
	}
	timed := payloadOf("\x02\x01"+str("m")+aux(auxMember, "m")+aux(auxMemberDeadline, "5"), 9)
	if _, err := Restore(timed, nil); err == nil || !strings.Contains(err.Error(), "a member deadline") {
		t.Errorf("error = %v", err)
	}
}

func TestAMemberDeadlineIsALoss(t *testing.T) {
	file := fileOf(9, "\xfe\x02", "\x02"+str("s")+"\x01"+str("m"), aux(auxMember, "m"), aux(auxMemberDeadline, "4000000000000"))
	rec := mustLoad(t, file)[1]
	if got := fmt.Sprint(rec.Kind, rec.Database, " ", rec.Key, rec.Type, rec.Name, rec.Deadline.UnixMilli()); got != "member deadline 2 ssetm4000000000000" {
		t.Errorf("got %s", got)
	}
	var loss *Loss
	if _, err := convert(file, Options{Target: Redis88}); !errors.As(err, &loss) || loss.Key != "s" || loss.Database != 2 {
		t.Errorf("error = %v", err)
	}
}

func TestPadding(t *testing.T) {
	file, log := string(fileOf(9, "\x00"+str("k", "v"))), string(fileOf(9, aux("aof-preamble", "1")))
	toBlock := func(s string) string { return s + strings.Repeat("x", 4096-len(s)) }
	for _, padded := range []string{toBlock(file), toBlock(file + "*x"), file + "\x00", file + "\n", file + "Transfer finished.\r\n", file + "\xff\x01", file + strings.Repeat("\x00", 3*windowSize)} {
		r, _ := NewReader(strings.NewReader(padded))
		r.Next()
		r.Next()
		if !r.Verified() || r.Padding() != int64(len(padded)-len(file)) {
			t.Errorf("%.40q: Verified = %t, and %d bytes of padding", padded, r.Verified(), r.Padding())
		}
	}
	for input, want := range map[string]string{
		toBlock(file + "*1\r\n$4\r\n"):                            "append-only log",
		toBlock(file + "\x00\x00*1\r\n$4\r\n"):                    "append-only log",
		toBlock(file + "#TS:1\r\n"):                               "append-only log",
		toBlock(log):                                              "bytes follow",
		toBlock(file + file):                                      "bytes follow",
		file + strings.Repeat("\x00", 2*windowSize) + "*1\r\n":    "append-only log",
		file + "+2\r\n$3\r\nDEL":                                  "append-only log",
		"REDIS0009\xff" + ms(0) + "\x00" + str("k", "v") + "\xff": "bytes follow",
	} {
		if _, err := visitAll(strings.NewReader(input), load); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q: error = %v, want %q", input, err, want)
		}
	}
}

// template7 defines a hash template, and templateHashes has one hash in each form.
var (
	template7      = "\xf2\x07\x03" + str("1", "b", "aa")
	templateHashes = []string{
		"\x1e" + lp("7", "x", "2", "z"),
		"\x20\x07" + str("x", "2", "z"),
		"\x1d\x00" + lp("1", "b", "aa") + lp("0", "x", "2", "z"),
		"\x1d\x01\x03" + str("1", "b", "aa") + lp("0", "x", "2", "z"),
		"\x1f\x00" + lp("1", "b", "aa") + str("x", "2", "z"),
		"\x1f\x01\x03" + str("1", "b", "aa", "x", "2", "z"),
	}
)

func TestHashTemplates(t *testing.T) {
	const want = "hash 1=x aa=z b=2"
	for _, body := range templateHashes {
		file := fileOf(15, template7, body[:1]+str("h")+body[1:], "\x00"+str("k", "v"))
		holds(t, file, "0 h "+noDeadline+" "+want, "0 k "+noDeadline+" string v")
		r, _ := NewReader(bytes.NewReader(file))
		r.Next()
		payload, _ := r.Payload()
		if _, err := Explain(payload, layout.Options{}); err != nil || contents(mustRestore(t, payload, nil)) != want {
			t.Errorf("the payload of %q is %q; error = %v", body, payload, err)
		}
		for i := range len(file) { // no damage may cause a panic
			for _, b := range []byte{0, 1, 0x7f, 0xff} {
				damaged := slices.Clone(file)
				damaged[i] = b
				visitAll(bytes.NewReader(damaged), load)
			}
		}
	}
	for records, want := range map[string]string{
		template7 + template7:                                       "template 7 occurs twice",
		"\xf2\x01\x00":                                              "no fields",
		"\xf2\x01\x02" + str("a", "a"):                              "out of order",
		"\x20" + str("h") + "\x07":                                  "no hash template 7",
		template7 + "\x1e" + str("h") + lp("7", "x"):                "1 values for the 3 fields",
		template7 + "\x1e" + str("h") + lp():                        "do not begin with the ID",
		template7 + "\x1e" + str("h") + lp("7", "w", "x", "y", "z"): "4 values for the 3 fields",
		"\x1f" + str("h") + "\x02":                                  "unknown form 2",
	} {
		if _, err := visitAll(bytes.NewReader(fileOf(15, records)), load); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error = %v, want %q", records, err, want)
		}
	}
}

func TestExpiredFieldsDoNotComeBack(t *testing.T) {
	file := fileOf(12,
		"\x19"+str("some")+ms(5)+lp("old", "1", "5", "new", "2", "4000000000000", "plain", "3", "0"),
		"\xfc"+ms(4e12)+"\x19"+str("none")+ms(5)+lp("old", "1", "5"),
		"\x00"+str("k", "v"))
	var losses []string
	out, err := convert(file, Options{Target: Redis72, Now: time.Now, OnLoss: func(l *Loss) { losses = append(losses, l.Key+": "+l.What) }})
	if err != nil || !slices.Equal(losses, []string{"some: 1 field deadline"}) {
		t.Errorf("losses = %q, error = %v", losses, err)
	}
	holds(t, out, "0 some "+noDeadline+" hash new=2 plain=3", "0 k "+noDeadline+" string v")
}

func TestAHashWithItsOwnDeadlinesSuitsEveryTarget(t *testing.T) {
	cfg := object.Redis74()
	cfg.Now = epoch
	h := object.NewHash(cfg)
	h.Set("f", "v")
	h.Expire("f", time.UnixMilli(5)) // this has not passed, by the hash's clock
	for _, target := range Targets() {
		lost := false
		payload := mustDump(t, h, Options{Target: target, OnLoss: func(*Loss) { lost = true }})
		if got := contents(mustRestore(t, payload, cfg)); got != "hash f=v" || lost != (target.Version() < sinceTimedHashes) {
			t.Errorf("%v: got %s, with a loss: %t", target, got, lost)
		}
	}
}

func TestEmptyStreamNodesAreDroppedOnlyWhereRefused(t *testing.T) {
	s := object.NewStream(nil)
	s.AddID(stream.ID{Ms: 1}, object.Field{Name: "a"})
	s.AddID(stream.ID{Ms: 2}, object.Field{Name: "a"})
	s.Delete(stream.ID{Ms: 2})
	s.TrimBefore(stream.ID{Ms: 2}, stream.TrimOptions{})
	s.CreateGroup("g", stream.ID{}, 50)
	var file bytes.Buffer
	w := NewWriter(&file, Options{})
	w.Write(&Record{Key: "x", Value: s})
	w.Close()
	if got := mustLoad(t, file.Bytes())[0].Warnings; len(got) != 2 {
		t.Errorf("warnings = %q", got)
	}
	state := func(v object.Value) string {
		p := v.(*object.Stream).Parts()
		return fmt.Sprint(len(p.Nodes), " nodes, read ", p.Groups[0].EntriesRead)
	}
	for target, want := range map[Target][2]string{
		Redis72: {"1 nodes, read 50", "1 nodes, read 2"},
		Redis88: {"0 nodes, read 2", "0 nodes, read 2"},
	} {
		copied, _ := convert(file.Bytes(), Options{Target: target})
		got := [2]string{state(mustRestore(t, mustDump(t, s, Options{Target: target}), nil)), state(mustLoad(t, copied)[0].Value)}
		if got != want {
			t.Errorf("%v: dumped and copied: %q, want %q", target, got, want)
		}
	}
}

// In Redis 6.2, XSETID can go below a node whose entries have all been deleted.
func TestAStreamSetBackBelowItsNode(t *testing.T) {
	node := func(elements string) string {
		return "\x0f" + str("x") + "\x01" + str(string(appendRawID(nil, stream.ID{Ms: 5}))) + lp(strings.Fields(elements)...)
	}
	holds(t, fileOf(9, node("0 1 1 a 0  3 0 0 v 4")+"\x00\x01\x00\x00"), "0 x "+noDeadline+" stream 0 1-0")
	holds(t, fileOf(9, node("2 1 1 a 0  3 0 0 v 4  2 -3 0 w 4  0 2 1 1 b u 6")+"\x02\x07\x01\x00"),
		"0 x "+noDeadline+" stream 2 7-1 {2-0 [{a w}]} {7-1 [{b u}]}")
}

func TestParseTargetTakesAnyRelease(t *testing.T) {
	for name, want := range map[string]string{
		"redis-3": "redis-3.0 6", "redis-3.2": "redis-3.2 7", "redis-4.0.14": "redis-4.0 8", "REDIS-5": "redis-5.0 9",
		"redis-7": "redis-7.0 10", "redis-7.3": "redis-7.2 11", "redis-8": "redis-8 12", "redis-8.2": "redis-8.2 12",
		"redis-8.6.2": "redis-8.6 13", "redis-8.10": "redis-8.8 14", "redis-9": "redis-8.8 14",
		"valkey-7": "valkey-7.2 11", "valkey-8": "valkey-8.0 11", "valkey-9.0": "valkey-9.0 80", "valkey-10.0": "valkey-9.2 81",
		"7.2": "redis-7.2 11", "6.2.14": "redis-6.2 9", "9.1": "valkey-9.1 80",
	} {
		if target, err := ParseTarget(name); err != nil || fmt.Sprint(target, " ", target.Version()) != want {
			t.Errorf("%s: got %v, version %d, want %s; error = %v", name, target, target.Version(), want, err)
		}
	}
	for _, name := range []string{"", "redis", "redis-", "redis-2.8", "valkey-7.0", "keydb-6", "redis-7.x", "redis-7.2.1.1", "redis--7", "8", "8.0", "7.3"} {
		if target, err := ParseTarget(name); err == nil {
			t.Errorf("%q is %v", name, target)
		}
	}
}

func TestEachTargetGetsItsOwnBacklen(t *testing.T) {
	s := object.NewStream(nil)
	s.AddID(stream.ID{Ms: 1}, object.Field{Name: "f", Value: strings.Repeat("x", 16378)})
	const long, short = "x\x00\xff\xff", "x\x7f\xff"
	for name, want := range map[string]string{"redis-8.6": long, "valkey-9.0": long, "redis-8.8": short, "valkey-9.1": short, "redis-8": "", "valkey-9": ""} {
		target, _ := ParseTarget(name)
		payload, err := Dump(s, Options{Target: target, NoCompression: true})
		if (err != nil) != (want == "") || !bytes.Contains(payload, []byte(want)) {
			t.Errorf("%s: no %q; error = %v", name, want, err)
		}
	}
}

func TestEnumsAreText(t *testing.T) {
	type both struct {
		Target Target
		Kind   Kind
	}
	for i, target := range append(Targets(), 0) {
		want, got := both{target, Kind(i % len(kinds.Names))}, both{Target: Redis30}
		text, _ := json.Marshal(want)
		if err := json.Unmarshal(text, &got); err != nil || got != want {
			t.Errorf("%v became %s and then %v; error = %v", want, text, got, err)
		}
	}
	if text, _ := json.Marshal(both{Redis72, KindModuleAux}); string(text) != `{"Target":"redis-7.2","Kind":"module aux"}` {
		t.Errorf("got %s", text)
	}
	for _, bad := range []both{{Target: 200}, {Kind: 200}} {
		if text, err := json.Marshal(bad); err == nil {
			t.Errorf("got %s", text)
		}
	}
	for _, bad := range []string{`{"Target":"x"}`, `{"Target":200}`, `{"Kind":"x"}`} {
		if json.Unmarshal([]byte(bad), new(both)) == nil {
			t.Errorf("%s is taken", bad)
		}
	}
}

// By the time that the hash is read, other bytes have replaced the template in the
// reader's buffer.
func TestATemplateOutlivesTheReadersBuffer(t *testing.T) {
	filler := strings.Repeat("\x00"+str("k", strings.Repeat("v", 60)), windowSize/30)
	r, err := NewReader(bytes.NewReader(fileOf(15, template7, filler, "\x20"+str("h")+"\x07"+str("x", "2", "z"))))
	var rec *Record
	for err == nil && (rec == nil || rec.Key != "h") {
		rec, err = r.Next()
	}
	if err == nil {
		err = r.Load(nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got := contents(rec.Value); got != "hash 1=x aa=z b=2" {
		t.Errorf("got %s", got)
	}
}
