package skiplist

// link inserts a new node at the position to which p leads.
func (l *List[S, M]) link(score S, member M, height int, p *path) {
	for level := l.Height(); level < height; level++ {
		l.nodes.raiseHead(link{head, uint32(l.len)})
		p[level] = position{head, 0}
	}
	n := l.nodes.add(height)
	*l.nodes.record(n) = record[S, M]{score: score, member: member, prev: p[0].node}
	for level, from := range p[:l.Height()] {
		over := l.nodes.link(from.node, level)
		if level < height { // n cuts the link in two
			before := p[0].passed - from.passed
			l.nodes.setLink(n, level, link{over.next, over.span - before})
			over = link{n, before}
		}
		over.span++
		l.nodes.setLink(from.node, level, over)
	}
	l.nodes.record(l.nodes.record(n).next).prev = n
	l.resized(p, +1)
}

// unlink takes n, to which p leads, out of the list. p then leads to the next node.
func (l *List[S, M]) unlink(n node, p *path) {
	for level, from := range p[:l.Height()] {
		over := l.nodes.link(from.node, level)
		if over.next == n { // join the links on each side of n
			after := l.nodes.link(n, level)
			over = link{after.next, over.span + after.span}
		}
		over.span--
		l.nodes.setLink(from.node, level, over)
	}
	l.nodes.record(l.nodes.record(n).next).prev = p[0].node
	l.nodes.lowerHead()
	l.nodes.free(n)
	l.resized(p, -1)
}

// resized records that a node was added (by is +1) or removed (by is -1) at the
// position to which p leads.
func (l *List[S, M]) resized(p *path, by int) {
	if int(p[0].passed) < l.sweep.done {
		l.sweep.done += by
	}
	l.len += by
	l.version++
}
