package draw

import (
	"slices"

	"github.com/redisds/redisds/layout"
)

// Changes is what differs between two pictures of one value. It can mark any picture of the
// later state, whatever that picture leaves out.
type Changes struct {
	// Open is what a picture must open to show the changes, or a few of them if there are many.
	Open []layout.Span

	nodes  map[layout.ID]bool
	bytes  []layout.Span
	places []layout.Span // of the nodes
	words  []string      // new titles and notes, if no field or node has changed
}

// Compare finds the fields and nodes of after that are new or different. An element that
// has only changed its number, because another was inserted ahead of it, is not. A
// bucket has changed if an entry was deleted from it.
//
// Both pictures should be drawn with the option All. If before leaves something out, what it
// lacks may be old, so only things with a key that it does show are compared.
func Compare(before, after layout.Diagram) Changes {
	old, now := inventoryOf(before), inventoryOf(after)
	pair(old, now)
	c := Changes{nodes: map[layout.ID]bool{}}
	var sights [][]layout.Span
	for _, t := range now.things {
		if t.isBucket || old.partial && (t.partner == nil || t.id.List != "") {
			continue
		}
		changed, inside := c.compare(t)
		if changed {
			sights = append(sights, append(inside, t.places...))
		}
	}
	var survivor *thing // the last so far
	for _, t := range old.things {
		switch {
		case t.partner != nil:
			survivor = t.partner
		case now.partial:
		case t.bucket != nil && t.bucket.partner != nil:
			c.addNode(t.bucket.id, t.bucket.partner)
			sights = append(sights, t.bucket.partner.places)
		case !t.isBucket && survivor != nil:
			sights, survivor = append(sights, survivor.places), nil
		}
	}
	if !c.Any() {
		c.words = slices.DeleteFunc(now.words, func(text string) bool { return text == "" || slices.Contains(old.words, text) })
	}
	const mostSights = 16
	if len(sights) > mostSights {
		sights = [][]layout.Span{sights[0], sights[len(sights)-1]}
	}
	if len(old.things) > 0 { // a new value is drawn as usual
		c.Open = slices.Concat(sights...)
	}
	return c
}

// compare notes the pieces of t that have changed. inside is the places to open within long fields.
func (c *Changes) compare(t *thing) (changed bool, inside []layout.Span) {
	var old []piece
	if t.partner != nil {
		old = t.partner.pieces
	}
	for i, p := range t.pieces {
		if i >= len(old) || old[i].id.Piece != p.id.Piece {
			i = slices.IndexFunc(old, func(q piece) bool { return q.id.Piece == p.id.Piece })
		}
		if i >= 0 && old[i].state == p.state {
			continue
		}
		changed = true
		switch {
		case p.bytes.Len() == 0:
			c.addNode(p.id, t)
		case i >= 0 && p.role == layout.RoleData && len(p.state) > shownBytes:
			inside = append(inside, c.compareBlocks(old[i].state, p)...)
		default:
			c.bytes = append(c.bytes, p.bytes)
		}
	}
	return changed, inside
}

func (c *Changes) addNode(id layout.ID, t *thing) {
	c.nodes[id], c.places = true, append(c.places, t.places...)
}

// compareBlocks notes the blocks of a long field that have changed. It returns the first and
// the last of those that a picture would not show.
func (c *Changes) compareBlocks(old string, p piece) []layout.Span {
	var runs, hidden []layout.Span
	for from := 0; from < len(p.state); from += blockBytes {
		to := min(from+blockBytes, len(p.state))
		if to <= len(old) && old[from:to] == p.state[from:to] {
			continue
		}
		block, last := layout.Span{Of: p.bytes.Of, From: p.bytes.From + from, To: p.bytes.From + to}, len(runs)-1
		if last >= 0 && runs[last].To == block.From {
			runs[last].To = block.To
		} else {
			runs = append(runs, block)
		}
		if from >= shownBytes {
			hidden = append(hidden[:min(len(hidden), 1)], block)
		}
	}
	if len(runs) == 0 || runs[0] == p.bytes { // it was cut short, or all of it is new
		runs, hidden = []layout.Span{p.bytes}, nil
	}
	c.bytes = append(c.bytes, runs...)
	return hidden
}

// Any reports whether anything has changed.
func (c Changes) Any() bool { return len(c.nodes)+len(c.bytes)+len(c.words) > 0 }

// Mark marks what has changed in d. What stands for things that are left out is marked if
// one of them has changed.
func (c Changes) Mark(d *layout.Diagram) {
	d.TitleMarked = slices.Contains(c.words, d.Title)
	d.NotesMarked = slices.ContainsFunc(d.Notes, func(note string) bool { return slices.Contains(c.words, note) })
	for i, f := range d.Fields {
		d.Fields[i].Marked = slices.ContainsFunc(c.bytes, layout.Span{Of: d.Name, From: f.Offset, To: f.Offset + f.Size}.Overlaps)
	}
	for _, row := range d.Rows {
		c.markNodes(row.Nodes)
	}
	c.markNodes(d.Tree)
	for i := range d.Parts {
		c.Mark(&d.Parts[i])
	}
}

func (c Changes) markNodes(nodes []layout.Node) {
	for i, n := range nodes {
		nodes[i].Marked = c.nodes[n.ID] || n.Role == layout.RoleLeftOut && slices.ContainsFunc(c.places, n.Opens.Overlaps)
		c.markNodes(n.Children)
	}
}

// Draw returns a picture of the later state that shows the changes, and whatever else is to be open.
func (c Changes) Draw(picture func(layout.Options) layout.Diagram, open ...layout.Span) layout.Diagram {
	d := picture(layout.Options{Open: slices.Concat(c.Open, open)})
	c.Mark(&d)
	return d
}
