package playground

import (
	"fmt"
	"html"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/layout"
)

// A sight is a field, node or title as a reader sees it. It knows nothing of IDs and states.
type sight struct {
	part, name, text string
	home             string // of an entry of a hash table: the table's size and the bucket
	data             []layout.Datum
	role             layout.Role
	marked           bool
}

var tableSize = regexp.MustCompile(`\d+ buckets?`)

func sightsOf(d layout.Diagram) (all []sight) {
	all = append(all, sight{name: "title", text: d.Title, marked: d.TitleMarked}, sight{name: "notes", text: fmt.Sprint(d.Notes), marked: d.NotesMarked})
	for _, f := range d.Fields {
		all = append(all, sight{d.Name, f.Name, fmt.Sprintf("%s %x", f.Value, f.Bytes), "", f.Data, f.Role, f.Marked})
	}
	var add func(nodes []layout.Node, home string)
	add = func(nodes []layout.Node, home string) {
		for _, n := range nodes {
			all = append(all, sight{d.Name, n.Name, n.Text + n.Label, home, n.Data, n.Role, n.Marked})
			add(n.Children, "")
		}
	}
	for _, row := range d.Rows {
		home := ""
		if row.Nodes[0].Role == layout.RoleBucket {
			home = tableSize.FindString(d.Title) + " " + row.Nodes[0].Text
		}
		add(row.Nodes, home)
	}
	add(d.Tree, "")
	for _, part := range d.Parts {
		all = append(all, sightsOf(part)...)
	}
	return all
}

func marksOf(d layout.Diagram) []sight {
	return slices.DeleteFunc(sightsOf(d), func(s sight) bool { return !s.marked })
}

func (s *session) wholeSights(key string) (all []sight, encoding string) {
	s.prompt.Inspect(func(tx *db.Tx) {
		if v, found := tx.Peek(key); found {
			all, encoding = sightsOf(memoryView(v).whole()), v.Encoding().String()
		}
	})
	return slices.DeleteFunc(all, func(s sight) bool { return s.name == "lru" }), encoding
}

// In these commands OLD is an element that may exist, NEW one that does not, and # a number.
var writes = map[string][]string{
	"RPUSH k e{i}":    {"LPUSH k NEW", "RPUSH k NEW", "LPOP k", "RPOP k", "RPOPLPUSH k k", "LSET k # NEW", "LREM k 0 OLD", "LINSERT k BEFORE OLD NEW", "LLEN k"},
	"HSET k e{i} v":   {"HSET k OLD NEW", "HSET k NEW NEW", "HDEL k OLD", "HGET k OLD"},
	"SADD k e{i}":     {"SADD k NEW", "SADD k OLD", "SREM k OLD"},
	"SADD k {i}":      {"SADD k -#", "SREM k #"},
	"ZADD k {i} e{i}": {"ZADD k # NEW", "ZADD k # OLD", "ZREM k OLD"},
	"APPEND k 1e{i}":  {"SETBIT k #1 1", "SETRANGE k # NEW", "APPEND k NEW"},
	"PFADD k {i}":     {"PFADD k NEW"},
	"XADD k {i} f v":  {"XADD k * f NEW", "XDEL k #", "XGROUP CREATE k NEW 0", "XSETID k 9999999999999-#"},
}

func TestAWriteMarksSomethingAndOnlyWhatChanged(t *testing.T) {
	t.Parallel()
	fills := slices.Sorted(maps.Keys(writes))
	ctx := t.Context()
	rapid.Check(t, func(t *rapid.T) {
		fill, size := rapid.SampledFrom(fills).Draw(t, "fill"), rapid.SampledFrom([]int{2, 7, 40, 130}).Draw(t, "size")
		s, err := newSession(ctx, setup{Profile: rapid.SampledFrom(profile.All).Draw(t, "profile").Name})
		if err != nil {
			t.Fatal(err)
		}
		defer s.db.Close()
		if rapid.Bool().Draw(t, "low thresholds") {
			for _, threshold := range s.thresholds() {
				if threshold.Name != "hll-sparse-max-bytes" { // a dense sketch is slow to draw whole, so it has a test of its own
					s.admin.Do(ctx, "CONFIG", "SET", threshold.Name, "5")
				}
			}
		}
		run := func(text string, drawn bool) {
			if err := s.runLine(ctx, line{text, 1_700_000_000_000}, drawn); err != nil {
				t.Fatal(err)
			}
		}
		run(fmt.Sprint(size, " ", fill), false)
		after, nextEncoding := s.wholeSights("k")
		for step := range 4 {
			n := strconv.Itoa(rapid.IntRange(1, size).Draw(t, "n"))
			command := strings.NewReplacer("OLD", "e"+n, "NEW", fmt.Sprint("new", step), "#", n).
				Replace(rapid.SampledFrom(writes[fill]).Draw(t, "command"))
			before, encoding := after, nextEncoding
			old, _ := s.admin.Do(ctx, "GET", "k").Text()
			run(command, true)
			after, nextEncoding = s.wholeSights("k")
			if after == nil || encoding != nextEncoding {
				continue
			}
			f := s.frames[len(s.frames)-1]
			marks := marksOf(f.memory)
			same := slices.EqualFunc(before, after, func(a, b sight) bool { return a.text == b.text && slices.Equal(a.data, b.data) })
			if visible := slices.ContainsFunc(marks, func(m sight) bool { return m.role != layout.RoleLeftOut }); visible == same || same && len(marks) > 0 {
				t.Fatalf("after %s, the value is the same: %t, but the picture is\n%v", command, same, f.memory)
			}
			for _, m := range marks {
				var at int
				if _, err := fmt.Sscanf(m.text, "from its byte %d", &at); err == nil {
					if m.data != nil && strings.HasPrefix(old[min(at, len(old)):], m.data[0].Bytes) {
						t.Fatalf("%s marks the same bytes at %d:\n%v", command, at, f.memory)
					}
				} else if !didChange(m, before, after, command+" "+s.results[len(s.results)-1].Reply) {
					t.Fatalf("%s marks %+v, which did not change:\n%v", command, m, f.memory)
				}
			}
		}
	})
}

var numbered = regexp.MustCompile(`^\D+\d+ `)

// ownerOf returns "member 3 " for all that belongs to that member, including its score.
func ownerOf(s sight) string {
	owner := numbered.FindString(s.name + " ")
	return strings.Replace(strings.Replace(owner, "score", "member", 1), "value", "field", 1)
}

// didChange reports whether a mark is justified. said is the command and its reply.
func didChange(m sight, before, after []sight, said string) bool {
	words := strings.Fields(strings.ReplaceAll(said, `"`, ""))
	// group returns what is seen of the entry, tower or bucket that m belongs to.
	group := func(all []sight) (texts []string) {
		owner := ownerOf(m)
		for _, s := range all {
			if m.home != "" && s.home == m.home || m.home == "" && s.part == m.part && (s.name == m.name || owner != "" && ownerOf(s) == owner) {
				texts = append(texts, fmt.Sprintf("%s %#v", s.text, s.data))
			}
		}
		return texts
	}
	switch {
	case m.role == layout.RoleLeftOut:
		return true
	case len(m.data) > 0 && slices.Contains(words, m.data[0].Bytes):
		return true
	case m.home != "" && len(m.data) > 0: // another key is marked only if it has moved
		return !slices.ContainsFunc(before, func(s sight) bool { return s.home == m.home && slices.Equal(s.data, m.data) })
	case strings.HasPrefix(m.name, "node ") && m.text == m.name: // the box of a quicklist's node stands for its bytes
		return partText(before, m.name) != partText(after, m.name)
	case m.part != "" && ownerOf(m) == "": // a new node may have the number and the header of an old node
		return partText(before, m.part) != partText(after, m.part)
	}
	return !slices.Equal(group(before), group(after))
}

func partText(all []sight, part string) string {
	return fmt.Sprint(slices.DeleteFunc(slices.Clone(all), func(s sight) bool { return s.part != part }))
}

func lastFrame(t *testing.T, release string, lines ...string) frame {
	t.Helper()
	r := history(release, lines...)
	r.Step = -1 // so that only the last line is drawn
	s, err := new(Handler).sessionFor(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return s.frames[len(lines)]
}

func TestThePictureGoesToTheChange(t *testing.T) {
	for _, c := range []struct{ release, lines, want string }{
		{"7.2", "HSET h a 1 b 2; HSET h a 2 b 1", "value 0 encoding, value 1 encoding"},
		{"7.2", "RPUSH l a b c; RPOPLPUSH l l", "entry 0 encoding, entry 0 data, entry 0 back-length"},
		{"7.2", "RPUSH l b a a; LSET l 0 a", "entry 0 data"},
		{"7.2", "RPUSH l x x; RPUSH l x", "size, count, entry 2 encoding, entry 2 data, entry 2 back-length"},
		{"3.0", "600 RPUSH l e{i}; LSET l 300 x", "node 300"},
		{"7.2", "100 HSET h f{i} v; HSET h f50 w", "value 49 data"},
		{"7.2", "SETBIT k 2000 1; SETBIT k 1002 1", "data"},
		{"7.2", "RPUSH a x; RPUSH b y; COPY a b REPLACE", "entry 0 data"},
		{"7.2", "MSET a 1 b 1 c 1 d 1 e x; MSET a 1 b 1 c 1 d 1 e y", "data"},
		{"7.2", "300 XADD s {i} f v; XDEL s 150", `node "\x00\x00\x00\x00\x00\x00\x00e\x00\x00\x00\x00\x00\x00\x00\x00", master live, master deleted, record 49 flags`},
	} {
		var names []string
		f := lastFrame(t, c.release, strings.Split(c.lines, "; ")...)
		for _, m := range marksOf(f.memory) {
			names = append(names, m.name)
		}
		if got := strings.Join(names, ", "); got != c.want {
			t.Errorf("%s marks %q, want %q:\n%v", c.lines, got, c.want, f.memory)
		}
	}
}

func TestAChangeFarIntoAValueIsShownInEachView(t *testing.T) {
	t.Parallel()
	for lines, want := range map[string]string{
		"600 HSET h f{i} v; 600 HGET h f1; HSET h f300 changed": "changed",
		"5000 RPUSH l e{i}; LSET l 2500 changed":                "changed",
		"600 ZADD z {i} m{i}; ZADD z 300 changed":               "changed",
		"50 APPEND k 0123456789; SETRANGE k 256 changed":        "changed",
		"SETBIT k 2000 1; SETBIT k 1002 1":                      "0000000000200000",
	} {
		for _, release := range []string{"7.2", "valkey-9.1"} {
			f := lastFrame(t, release, strings.Split(lines, "; ")...)
			if !slices.ContainsFunc(marksOf(f.memory), func(m sight) bool { return strings.Contains(m.text, want) }) {
				t.Errorf("%s does not mark %s:\n%v", lines, want, f.memory)
			}
			if !slices.ContainsFunc(marksOf(f.dump), func(m sight) bool { return m.name != "checksum" && m.role != layout.RoleLeftOut }) {
				t.Errorf("%s marks no byte of the value:\n%v", lines, f.dump)
			}
		}
	}
}

func TestAStepLooksTheSameWhicheverStepWasShownFirst(t *testing.T) {
	lines := strings.Split("RPUSH a x; RPUSH b y; COPY a b REPLACE; PING; # a comment; SADD s 1; SADD s 2; DEL a; LPUSH b z; PING; # the end", "; ")
	var used Handler
	for step := len(lines) - 1; step >= 0; step-- {
		r := history("7.2", lines...)
		r.Step = step
		got, err := used.run(t.Context(), r)
		if err != nil {
			t.Fatal(err)
		}
		var typed Handler
		var want scene
		for n := range step + 1 {
			want, _ = typed.run(t.Context(), history("7.2", lines[:n+1]...))
		}
		if got.SVG != want.SVG || got.Caption == "" {
			t.Errorf("going back to %q does not give the picture that typing it gave", lines[step])
		}
	}
}

func TestTheKeyspaceMarksOnlyTheKeyThatChanged(t *testing.T) {
	f := lastFrame(t, "7.2", "SET a v EX 100", "100 SET k{i} v", "EXPIRE k77 5")
	marks := marksOf(f.keyspace)
	if len(marks) != 1 || marks[0].text != "in 5s" {
		t.Errorf("the marks are %+v in\n%v", marks, f.keyspace)
	}
}

func TestAWriteToADenseSketchMarksOneGroup(t *testing.T) {
	f := lastFrame(t, "7.2", "CONFIG SET hll-sparse-max-bytes 0", "PFADD k a", "PFADD k b")
	marks := slices.DeleteFunc(marksOf(f.memory), func(m sight) bool { return m.part != "sketch" })
	if len(marks) != 1 || marks[0].role != layout.RoleData {
		t.Errorf("the marks are %+v", marks)
	}
}

func TestChoosingADatabaseMarksNothing(t *testing.T) {
	f := lastFrame(t, "7.2", "MSET k v other v", "SELECT 1", "SET k w", "SELECT 0")
	if marks := slices.Concat(marksOf(f.memory), marksOf(f.dump), marksOf(f.keyspace)); f.key == nil || len(marks) > 0 {
		t.Errorf("the key %q is drawn, with the marks %+v", f.key, marks)
	}
}

func TestMembersWithACommonStartLookDifferent(t *testing.T) {
	for _, lines := range [][]string{
		{"200 SADD ids user:profile:{i}"},
		{"200 SADD ids a:very:long:prefix:that:every:member:has:{i}:and:a:long:suffix:as:well"},
		{"CONFIG SET set-max-listpack-entries 0", "SADD s 北京航空航天大学 北京航空航天学院"},
	} {
		d := lastFrame(t, "7.2", lines...).memory
		for text, node := range map[string]string{d.SVG(): `>(&quot;[^<]*)</text>`, d.String(): `\[("[^]]*)\]`} {
			var faces []string
			for _, match := range regexp.MustCompile(node).FindAllStringSubmatch(text, -1) {
				faces = append(faces, match[1])
			}
			if n := len(faces); n < 2 || len(slices.Compact(slices.Sorted(slices.Values(faces)))) < n {
				t.Errorf("%s is drawn as %q", lines, faces)
			}
		}
		for _, s := range sightsOf(d) {
			if s.data != nil && len(s.data[0].Bytes) > 14 && !strings.Contains(d.SVG(), "<title>&quot;"+s.data[0].Bytes+"&quot;</title>") {
				t.Errorf("pointing does not show all of %q", s.data[0].Bytes)
			}
		}
	}
}

var opens = regexp.MustCompile(`class="opens" data-of="([^"]*)" data-from="(\d+)" data-to="(\d+)"`)

// openAll clicks on whatever can be opened, until nothing can, and returns the last image.
func openAll(t *testing.T, image func(open []layout.Span) string) string {
	t.Helper()
	var open []layout.Span
	for {
		svg, known := image(open), len(open)
		for _, match := range opens.FindAllStringSubmatch(svg, -1) {
			from, _ := strconv.Atoi(match[2])
			to, _ := strconv.Atoi(match[3])
			span := layout.Span{Of: html.UnescapeString(match[1]), From: from, To: to}
			if slices.Contains(open[:known], span) {
				t.Fatalf("a click does not open %+v", span)
			}
			open = append(open, span)
		}
		if len(open) == known {
			return svg
		}
	}
}

func TestWhateverIsLeftOutCanBeOpened(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ release, lines string }{
		{"7.2", "70 RPUSH k e{i}x"},
		{"3.0", "CONFIG SET list-max-ziplist-entries 4; 70 RPUSH k e{i}x"},
		{"7.2", "CONFIG SET list-max-listpack-size 4; CONFIG SET list-compress-depth 1; 70 RPUSH k e{i}xxxxxxxxxxxxxxxx"},
		{"6.2", "70 SADD k e{i}x"},
		{"7.2", "CONFIG SET zset-max-listpack-entries 0; 70 ZADD k {i} e{i}x"},
		{"valkey-9.1", "CONFIG SET zset-max-listpack-entries 0; 70 ZADD k {i} e{i}x"},
		{"7.2", "CONFIG SET stream-node-max-entries 6; 70 XADD k {i} f e{i}x; 5 XGROUP CREATE k g{i} 0; XREADGROUP GROUP g5 c COUNT 9 STREAMS k >"},
	} {
		var h Handler
		for _, view := range []string{"memory", "dump"} {
			r := history(c.release, append(strings.Split(c.lines, "; "), "DEL k")...)
			r.View, r.Step = view, r.Step-1
			svg := openAll(t, func(open []layout.Span) string {
				r.Open = open
				s, err := h.run(t.Context(), r)
				if err != nil {
					t.Fatal(err)
				}
				return s.SVG
			})
			for i := 1; i <= 70; i++ {
				if !strings.Contains(svg, fmt.Sprintf("&quot;e%dx", i)) {
					t.Fatalf("the view %s of %s never shows element %d", view, c.lines, i)
				}
			}
		}
	}
}

func TestWhateverATourLeavesOutCanBeOpened(t *testing.T) {
	for topic, input := range map[string]string{
		"adlist": "a b c d e f g h i", "btree": "1..70", "hll": "1..30", "rax": "a b c d e f g h i j k l", "rehash": "0 64 128 192 256 320",
		"sds": strings.Repeat("x", 40), "stream": "a b c d e f g", "encodings": strings.Repeat("x", 40),
	} {
		openAll(t, func(open []layout.Span) string {
			l, err := tourSteps(request{Topic: topic, Text: input, Width: 800, Open: open})
			if err != nil || l.Problem != "" {
				t.Fatal(err, l.Problem)
			}
			return fmt.Sprint(l.Steps)
		})
	}
}
