package rax

import (
	"encoding/hex"
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestNodeCountMatchesRedis(t *testing.T) {
	data, err := os.ReadFile("testdata/node-counts.txt")
	if err != nil {
		t.Fatal(err)
	}
	var tree *Tree[int]
	for i, line := range strings.Split(strings.TrimSpace(string(data)), "\n") {
		if strings.HasPrefix(line, "#") {
			tree = New[int]()
			continue
		}
		var verb, text string
		var want int
		_, err := fmt.Sscan(line, &verb, &text, &want)
		key, hexErr := hex.DecodeString(text)
		if err != nil || hexErr != nil {
			t.Fatalf("line %d is unreadable: %q: %v, %v", i+1, line, err, hexErr)
		}
		if verb == "+" {
			tree.Set(key, i)
		} else {
			tree.Delete(key)
		}
		if got := tree.NodeCount(); got != want {
			t.Fatalf("line %d, %s: NodeCount = %d", i+1, line, got)
		}
	}
}

// draw writes a subtree in the notation of the package comment.
func (t *nodes) draw(r ref) string {
	n := t.node(r)
	picture := fmt.Sprintf("[%s]", n.text())
	if n.header().isRun() {
		picture = fmt.Sprintf("%q", n.text())
	}
	if t.slot(r) != noSlot {
		picture += "*"
	}
	for i := range n.header().degree() {
		if child := t.draw(n.link(i).get()); n.header().degree() == 1 {
			picture += " " + child
		} else {
			picture += " (" + child + ")"
		}
	}
	return picture
}

// replay adds each word of history as a key, or deletes it if it starts with -.
func replay(history string) *Tree[int] {
	tree := New[int]()
	for _, word := range strings.Fields(history) {
		if key, ok := strings.CutPrefix(word, "-"); ok {
			tree.Delete([]byte(key))
		} else {
			tree.Set([]byte(word), 0)
		}
	}
	return tree
}

// All stream IDs have the same length, so a server cannot show what happens when
// one key is a prefix of another. These shapes are derived from Redis's rules.
func TestShapes(t *testing.T) {
	for _, c := range []struct{ history, want string }{
		{"", `[]`},
		{"star start stone", `"st" [ao] ([r] [t]* []*) ("ne" []*)`},
		{"stream stamp", `"st" [ar] ("mp" []*) ("eam" []*)`},
		{"stream stamp -stamp", `"stream" []*`},
		{"stream stamp -stamp -stream", `[]`},
		{"stream dream", `[ds] ("ream" []*) ("tream" []*)`},
		{"stream streak", `"strea" [km] ([]*) ([]*)`},
		{"stream s", `[s] "tream"* []*`},
		{"stream str", `"str" "eam"* []*`},
		{"str stream", `"str" "eam"* []*`},
		{"stream str -stream", `"str" []*`},
		{"stream str -str", `"str" "eam" []*`},
		{"stream str -str strea -strea", `"stream" []*`},
		{"stream str strip", `"str" [ei]* ("am" []*) ([p] []*)`},
		{"stream str strip -strip", `"str" [e]* "am" []*`},
		{"stream str strip -strip -str", `"stream" []*`},
		{"stream s stamp -stamp", `[s] [t]* "ream" []*`},
	} {
		tree := replay(c.history)
		if got := tree.nodes.draw(tree.nodes.root.get()); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.history, got, c.want)
		}
	}
}

func TestRecordInPackageComment(t *testing.T) {
	tree := replay("stream stamp st")
	at, _ := tree.nodes.walk([]byte("st"))
	n := tree.nodes.node(at.get())
	got := fmt.Sprintf("% x .. % x", n[:6], n[14:n.header().recordSize()])
	if want := "09 00 00 00 61 72 .. 03 00 00 00"; got != want {
		t.Errorf("record is %s, want %s", got, want)
	}
}
