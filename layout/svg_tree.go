package layout

import "slices"

const (
	treeNodeWidth = 190 // at which the text of a node is wrapped
	levelGap      = 34  // between a node and its children
	indent        = 30  // of a child in an outline
)

// tree draws a tree with its root at the top. If that would be too wide, it draws
// an outline, with each child beneath and to the right of its parent.
func (p *painter) tree(root Node, width int) figure {
	if holdsChildren(root) {
		return p.container(root, width)
	}
	f, _ := p.topDown(root)
	if f.width <= width {
		return f
	}
	return p.outline(root, width)
}

// holdsChildren reports whether n's children are its contents, like the elements in a leaf
// of a B+ tree. No link leads to them.
func holdsChildren(n Node) bool {
	return slices.ContainsFunc(n.Children, func(child Node) bool { return child.Attached })
}

// container draws a node with its contents as cells beneath its text.
func (p *painter) container(n Node, width int) figure {
	var cells []figure
	for _, child := range n.Children {
		cells = append(cells, p.treeNode(child, treeNodeWidth))
	}
	const unwrapped = 3 // so that "first, ... 59 more, last" stays on one line
	if len(cells) <= unwrapped {
		width = unwrapped * (treeNodeWidth + captionPad)
	}
	contents := flow(cells, max(width-2*captionPad, treeNodeWidth), 0, 0)
	text := textBlock(n.Text, "plain", max(contents.width, treeNodeWidth-2*boxPad))
	var f figure
	top := text.height + 2*captionPad
	f.rect(0, 0, max(contents.width, text.width)+2*captionPad, top+contents.height+captionPad, p.classOf(n.Role, n.Marked))
	f.place(text, captionPad, captionPad)
	f.place(contents, captionPad, top)
	return annotate(f, n)
}

// treeNode draws one node, with its text wrapped to the given width.
func (p *painter) treeNode(n Node, width int) figure {
	if holdsChildren(n) {
		return p.container(n, width)
	}
	var f figure
	role := n.Role
	if n.Bare && !n.Attached {
		role = RoleUnused
	}
	text := textBlock(n.Text, "plain", width-2*boxPad)
	f.rect(0, 0, text.width+2*boxPad, max(text.height, lineHeight)+10, p.classOf(role, n.Marked))
	f.place(text, boxPad, 5)
	return annotate(f, n)
}

// topDown draws n above its children, and returns where the middle of n is.
func (p *painter) topDown(n Node) (f figure, middle int) {
	box := p.treeNode(n, treeNodeWidth)
	if n.Target == TargetNextPart {
		box.pointer = treePointer{point{dotInset, box.height / 2}, true}
	}
	if len(n.Children) == 0 || holdsChildren(n) {
		return box, box.width / 2
	}
	var children figure
	var tops []int // the middle of each child
	for _, child := range n.Children {
		sub, at := p.topDown(child)
		x := children.width
		if len(tops) > 0 {
			x += gap
		}
		children.place(sub, x, 0)
		if child.Label != "" {
			children.text(x+at+captionPad+1, -lineHeight-4, readable(child.Label), "label")
		}
		tops = append(tops, x+at)
	}
	centre := (tops[0] + tops[len(tops)-1]) / 2
	shift := max(box.width/2-centre, 0)
	middle = centre + shift
	top := box.height + levelGap
	f.place(box, middle-box.width/2, 0)
	f.place(children, shift, top)
	for _, x := range tops {
		bend := box.height + 10
		f.arrow(point{middle, box.height}, point{middle, bend}, point{x + shift, bend}, point{x + shift, top})
	}
	return f, middle
}

// outline draws n, and then each child on a line of its own.
func (p *painter) outline(n Node, width int) figure {
	const rail = 12 // where the links run down
	f := p.treeNode(n, max(width, treeNodeWidth))
	if n.Target == TargetNextPart { // the links of the outline are on the left
		f.pointer = treePointer{point{f.width - dotInset, f.height / 2}, false}
	}
	if holdsChildren(n) {
		return f
	}
	start := point{rail, f.height}
	for _, child := range n.Children {
		y := f.height + 6
		if child.Label != "" {
			f.text(indent, y, readable(child.Label), "label")
			y += lineHeight
		}
		f.place(p.outline(child, width-indent), indent, y)
		f.arrow(start, point{rail, y + rowHeight/2}, point{indent, y + rowHeight/2})
	}
	return f
}
