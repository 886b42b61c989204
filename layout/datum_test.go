package layout

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestAnImageQuotesAnyScriptAsItself(t *testing.T) {
	for raw, want := range map[string]string{
		"张飞":                    `"张飞"`,
		"一二三四五六七八":              `"一二三四五"...`,
		"abcdefghije\u0301xyzw": "\"abcdefghije\u0301\"...",
		`\xe5\xbc`:              `"\\xe5\\xbc"`,   // the data has backslashes
		"\x00\xc8\x80":          `"\x00\xc8\x80"`, // binary, though it ends in a character
		"\u202e":                `"\xe2\x80\xae"`, // it would reverse the text after it
		"\x00 ":                 `"\x00\x20"`,
		"שם":                    "\"שם\"\u200e",
	} {
		if got := (quoter{}).start(Datum{raw, 16}); got != want {
			t.Errorf("%q is drawn as %s, want %s", raw, got, want)
		}
	}
}

func TestDifferentDataNeverLookTheSame(t *testing.T) {
	piece := rapid.SampledFrom([]string{"a", "b", "user:profile:", "北京航空航天", "大", "学", "e\u0301", "\x00", "\xe5", strings.Repeat("x", 40)})
	datum := rapid.Map(rapid.SliceOfN(piece, 0, 6), func(pieces []string) string { return strings.Join(pieces, "") })
	rapid.Check(t, func(t *rapid.T) {
		all := rapid.SliceOfNDistinct(datum, 2, 30, rapid.ID).Draw(t, "data")
		q, seen := quoter{rapid.Bool().Draw(t, "ascii"), forksOf(slices.Clone(all))}, map[string]string{}
		for _, raw := range all {
			face := q.distinct(Datum{raw, 16})
			if other, found := seen[face]; found {
				t.Fatalf("%q and %q are both %s", raw, other, face)
			}
			seen[face] = raw
		}
	})
}

func TestWordingDoesNotDecideColoursOrArrows(t *testing.T) {
	named := func(name string) string {
		n := Node{Name: name, Text: "x"}
		return Diagram{Rows: []Row{{Nodes: []Node{n, n}}}, Parts: []Diagram{{Tree: []Node{n}}, {Title: "part"}}}.SVG()
	}
	for _, name := range []string{"size", "bucket 5", "leaf ptr"} {
		if named(name) != named("other") {
			t.Errorf("the name %q changes the image", name)
		}
	}
}
