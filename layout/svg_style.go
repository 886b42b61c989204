package layout

import (
	"fmt"
	"slices"
	"strings"
)

// A role is what a field or a node is for. It decides the colour.
type role uint8

const (
	roleSize role = iota
	roleKind
	roleData
	roleLink
	roleOther
	roleUnused
)

// roles has the colours of each role. A name that ends in one of its words has that role.
var roles = [...]struct {
	class, meaning string
	light, dark    string
	words          string
}{
	roleSize:   {"size", "size or count", "#cfe3fb", "#1f4068", "size count len length alloc free width live deleted names fields nodes entries groups consumers"},
	roleKind:   {"kind", "type or encoding", "#e6d8fa", "#49347a", "type encoding flags version container magic tag tags opcode"},
	roleData:   {"data", "data", "#cdeed6", "#1c4b31", ""},
	roleLink:   {"way", "link", "#fde6b3", "#5f4612", "ptr level backward bucket back-length prevlen tail elements node child root next"},
	roleOther:  {"other", "bookkeeping", "#e2e5e9", "#363d47", "end NUL checksum lru deadline cache cardinality"},
	roleUnused: {"unused", "unused or left out", "#ffffff", "#0d1117", "spare out unread unused empty padding"},
}

// roleOf finds the role of a field or node from the last word of its name that is
// not a number or data. So "entry 3 encoding" is an encoding, and "bucket 5" a link.
func roleOf(name string) role {
	name, _, _ = strings.Cut(name, `"`)
	name = strings.TrimRight(name, " -0123456789")
	word := name[strings.LastIndexByte(name, ' ')+1:]
	for r, look := range roles {
		if slices.Contains(strings.Fields(look.words), word) {
			return role(r)
		}
	}
	return roleData
}

// styleSheet returns the CSS of an image. Its rules apply only inside the image, so
// that the image can be part of a page.
func styleSheet() string {
	var b strings.Builder
	rule := func(selector, format string, args ...any) {
		fmt.Fprintf(&b, ".diagram %s{%s}\n", selector, fmt.Sprintf(format, args...))
	}
	colours := func(paper, ink, faint, border, mark string, dark bool) {
		rule(".paper", "fill:%s", paper)
		rule("text,.diagram .tip", "fill:%s", ink)
		rule(".small,.diagram .note", "fill:%s", faint)
		rule(".link", "stroke:%s", ink)
		rule(".box,.diagram .frame,.diagram .rule", "stroke:%s", border)
		for _, look := range roles {
			fill := look.light
			if dark {
				fill = look.dark
			}
			rule("."+look.class, "fill:%s", fill)
		}
		rule(".marked", "stroke:%s", mark)
	}
	rule("text", `font:12px ui-monospace,Menlo,Consolas,"DejaVu Sans Mono",monospace;white-space:pre`)
	rule(".small,.diagram .label", "font-size:10px")
	rule(".title", "font-weight:bold")
	rule(".link,.diagram .frame,.diagram .rule,.diagram .outline,.diagram .area", "fill:none")
	rule(".area", "pointer-events:all")
	rule(".outline", "pointer-events:none")
	rule(".frame", "stroke-opacity:.5;rx:6px")
	rule(".unused", "stroke-dasharray:3 2")
	rule(".marked", "stroke-width:2.5;stroke-dasharray:none")
	colours("#ffffff", "#1f2328", "#555e68", "#7d8792", "#d1242f", false)
	b.WriteString("@media (prefers-color-scheme:dark){\n")
	colours("#0d1117", "#e6edf3", "#a5afba", "#768390", "#ff7b72", true)
	b.WriteString("}\n")
	return b.String()
}
