package rax

import (
	"fmt"
	"maps"
	"strings"
	"testing"
)

func TestStringMethods(t *testing.T) {
	var tree Tree[int]
	if !tree.SetString("a", 1) || !tree.SetIfAbsentString("abc", 2) || tree.SetIfAbsentString("a", 9) || !tree.SetString("b", 3) {
		t.Fatal("a Set reports the wrong result")
	}
	prefix, v, ok := tree.LongestPrefixString("abcd")
	got := fmt.Sprintln(prefix, v, ok, string(tree.SeekString(Greater, "a").Key()),
		maps.Collect(tree.FromString("ab")), maps.Collect(tree.PrefixesString("abc")))
	if want := "abc 2 true abc map[abc:2 b:3] map[a:1 abc:2]\n"; got != want {
		t.Errorf("got %swant %s", got, want)
	}
	v, ok = tree.GetString("b")
	if v != 3 || !ok || !tree.DeleteString("b") || tree.DeleteString("b") {
		t.Errorf("GetString = %d, %t, and the tree is %v", v, ok, &tree)
	}
}

func TestDeletePrefixGivesMemoryBack(t *testing.T) {
	const n = 20_000
	var tree Tree[int]
	for i := range n {
		tree.SetString(fmt.Sprintf("%d/%d%s", min(i%100, 1), i, strings.Repeat("x", i%50)), i)
	}
	before := tree.MemoryUsage()
	deleted := tree.DeletePrefixString("1/")
	if deleted != n*99/100 || tree.MemoryUsage() > before/20 {
		t.Errorf("deleting %d keys went from %d bytes to %d", deleted, before, tree.MemoryUsage())
	}
	if err := tree.check(); err != nil {
		t.Error(err)
	}
}
