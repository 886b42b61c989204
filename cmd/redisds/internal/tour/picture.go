package tour

import (
	"fmt"
	"strings"

	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
)

// row returns a line of a table.
func row(cells ...string) (r layout.Row) {
	for _, text := range cells {
		r.Nodes = append(r.Nodes, draw.Caption(text))
	}
	return r
}

// labelled returns a line of a table whose names are on the left. The first cell is the name.
func labelled(cells ...string) layout.Row {
	return layout.Row{Label: cells[0], Nodes: row(cells[1:]...).Nodes}
}

// table returns a diagram whose first row names the columns.
func table(title string, columns ...string) layout.Diagram {
	return layout.Diagram{Title: title, Rows: []layout.Row{row(columns...)}}
}

// keyNode describes an entry that has only a key.
func keyNode(key string, _ struct{}) layout.Node { return draw.Element(key) }

// list returns "1, 2 and 3".
func list[T any](items []T) string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = fmt.Sprint(item)
	}
	last := len(words) - 1
	switch last {
	case -1:
		return "nothing"
	case 0:
		return words[0]
	default:
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
}
