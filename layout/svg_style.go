package layout

import (
	"fmt"
	"slices"
	"strings"
)

// A colour is how the boxes of some roles look.
type colour struct {
	class, meaning string
	light, dark    string
	roles          []Role
}

// palette is in the order of the legend.
var palette = [...]colour{
	{"size", "size or count", "#cfe3fb", "#1f4068", []Role{RoleSize}},
	{"kind", "type or encoding", "#e6d8fa", "#49347a", []Role{RoleKind}},
	{"data", "data", "#cdeed6", "#1c4b31", []Role{RoleData}},
	{"way", "link", "#fde6b3", "#5f4612", []Role{RoleLink, RoleBucket}},
	{"other", "bookkeeping", "#e2e5e9", "#363d47", []Role{RoleBookkeeping}},
	{"unused", "unused or left out", "#ffffff", "#0d1117", []Role{RoleUnused, RoleLeftOut}},
}

// class returns the style of r's colour.
func (r Role) class() string {
	for _, c := range palette {
		if slices.Contains(c.roles, r) {
			return c.class
		}
	}
	return RoleData.class()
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
		for _, look := range palette {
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
