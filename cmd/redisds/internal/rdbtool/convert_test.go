package rdbtool

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/convert"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// converted returns the output of a conversion, and its notes followed by its error.
func converted(file []byte, how convert.Conversion) (output, notes string) {
	var out, said strings.Builder
	_, err := convertOne(source.Source{File: bytes.NewReader(file), Note: func(note string) { fmt.Fprintln(&said, note) }}, &out, how)
	return out.String(), fmt.Sprint(said.String(), err)
}

// commandsIn returns each command as a line of text. It fails if the last command is incomplete.
func commandsIn(t *testing.T, output string) (lines []string) {
	t.Helper()
	number := func() int {
		line, rest, _ := strings.Cut(output, "\r\n")
		n, err := strconv.Atoi(line[min(1, len(line)):])
		if err != nil || line[0] == '$' && len(rest) < n+2 {
			t.Fatalf("the output ends inside a command, after %d whole ones", len(lines))
		}
		output = rest
		return n
	}
	for output != "" {
		words := make([]string, number())
		for i := range words {
			n := number()
			words[i], output = output[:n], output[n+2:]
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

func fileOfRecords(records ...rdb.Record) []byte {
	var file bytes.Buffer
	w := rdb.NewWriter(&file, rdb.Options{Target: rdb.Valkey91, NoCompression: true})
	for _, rec := range records {
		w.Write(&rec)
	}
	w.Close()
	return file.Bytes()
}

func listOfLength(n int) *object.List {
	l := object.NewList(nil)
	for range n {
		l.PushBack(strings.Repeat("e", 1000))
	}
	return l
}

func TestCommandsEndAfterTheLastWholeKey(t *testing.T) {
	var records []rdb.Record
	for i := range 8 {
		records = append(records, rdb.Record{Key: present.Itoa(i), Value: listOfLength(100), Deadline: time.UnixMilli(4e12)})
	}
	file := fileOfRecords(records...)
	size := len(file) / len(records)
	for whole := range records {
		output, notes := converted(file[:whole*size+size*3/4], convert.Conversion{})
		lines := commandsIn(t, output)
		ends := slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return !strings.HasPrefix(line, "PEXPIREAT") })
		if len(ends) != whole || whole > 0 && lines[len(lines)-1] != ends[whole-1] || !strings.Contains(notes, "unexpected EOF") {
			t.Errorf("cut after %d keys: %d are sent in %d commands; %s", whole, len(ends), len(lines), notes)
		}
	}
}

func TestALargeKeyThatProvesDamagedIsDeletedAndNamed(t *testing.T) {
	file := fileOfRecords(rdb.Record{Key: "big", Value: listOfLength(2000)})
	output, notes := converted(file[:len(file)-100], convert.Conversion{})
	if lines := commandsIn(t, output); lines[len(lines)-1] != "DEL big" || !strings.Contains(notes, `key "big" in database 0: only part`) {
		t.Errorf("the last command is %.20q; %s", lines[len(lines)-1], notes)
	}
}

func TestConversions(t *testing.T) {
	const array = "\x1c\x01a\x01\x00\x00\x00\x01x"
	key := func(name string) string { return "\x00" + str(name+" v") }
	timed := func(name, entries string) string { return "\x19" + str(name) + zero + lp(entries) }
	member := func(name, ms string) string {
		return "\xfa" + str("keydb-subexpire-key "+name) + "\xfa" + str("keydb-subexpire-when "+ms)
	}
	var many string
	for i := range 30 {
		many += timed(present.Itoa(i), "f 1 4000000000000 g 2 4000000000000")
	}
	for _, test := range []struct {
		records  string
		how      convert.Conversion
		commands string // unless there is a target
		note     string
	}{
		{key("k") + array + key("l"), convert.Conversion{}, "SELECT 0;SET k v", "resp cannot hold an array"},
		{key("k") + "\xfe\x14" + key("k"), convert.Conversion{}, "SELECT 0;SET k v", "database 20, and a server that lacks it"},
		{"\xfe\x01" + key("k"), convert.Conversion{}, "", "give --databases"},
		{key("k"), convert.Conversion{Renumber: map[int]int{0: 9}}, "", "give --databases"},
		{"\xfe\x14" + key("k"), convert.Conversion{Renumber: map[int]int{20: 0}}, "SELECT 0;SET k v", "<nil>"},
		{"\xfe\x14" + key("k"), convert.Conversion{Target: rdb.Redis72}, "", "at least 21 databases\n<nil>"},
		{key("k") + "\xfe\x10" + key("k"), convert.Conversion{Databases: 16}, "SELECT 0;SET k v", "database 16, but the server has only 16"},
		{"\xfe\x0f" + key("k"), convert.Conversion{Databases: 16}, "SELECT 15;SET k v", "at least 16 databases\n<nil>"},
		{"\xfe\x01" + key("k"), convert.Conversion{Target: rdb.Redis72, Databases: 1}, "", "only 1 database"},
		{key("k") + key("l") + key("k"), convert.Conversion{}, "SELECT 0;SET k v;SET l v", `key "k": duplicate key`},
		{key("k") + key("l") + key("k"), convert.Conversion{Target: rdb.Redis72}, "", `key "k": duplicate key`},
		{timed("h", "f 1 5 g 2 0") + timed("i", "f 1 5"), convert.Conversion{}, "SELECT 0;DEL h;HMSET h g 2;DEL i", "expired were left out"},
		{timed("h", "f 1 70368744177664"), convert.Conversion{}, "SELECT 0;DEL h;HMSET h f 1;HPEXPIREAT h 70368744177663 FIELDS 1 f", "year 4199"},
		{
			"\x10" + str("h") + lp("f 1 g 2") + member("f", "5") + member("g", "4000000000000"), convert.Conversion{},
			"SELECT 0;DEL h;HMSET h f 1 g 2;HDEL h f;HPEXPIREAT h 4000000000000 FIELDS 1 g", "<nil>",
		},
		{"\x14" + str("s") + lp("m") + member("m", "4000000000000"), convert.Conversion{}, "SELECT 0;DEL s;SADD s m", "cannot hold 1 member deadline"},
		{
			many, convert.Conversion{Target: rdb.Redis72, AllowLoss: true}, "",
			"key \"4\" in database 0: left out: 2 field deadlines, which redis-7.2 cannot hold\nleft out in total: 60 field deadlines, in 30 keys\n",
		},
	} {
		output, notes := converted(fileOf(test.records), test.how)
		if !strings.Contains(notes, test.note) {
			t.Errorf("%.40q: no %q in:\n%s", test.records, test.note, notes)
		}
		if test.how.Target != 0 {
			continue
		}
		if got := strings.Join(commandsIn(t, output), ";"); got != test.commands {
			t.Errorf("%.40q:\ngot  %s\nwant %s", test.records, got, test.commands)
		}
	}
}

func TestPaddingIsNotedOnce(t *testing.T) {
	for name, command := range commands {
		var notes strings.Builder
		src := source.Source{File: bytes.NewReader(append(slices.Clone(smallFile), 0, 0)), Note: func(note string) { notes.WriteString(note) }}
		if err := command(src, new(strings.Builder)); err != nil || strings.Count(notes.String(), "2 bytes of padding") != 1 {
			t.Errorf("%s: notes = %q, error = %v", name, notes.String(), err)
		}
	}
}
