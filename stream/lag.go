package stream

// position returns the number of entries that were ever added with IDs up to id,
// or Unknown. The stream's counters give that number only at the two ends of the
// stream. At the front, they give it only if no later entry has been deleted.
func (s *Stream) position(id ID) int64 {
	gone := s.entriesAdded - int64(s.length)
	switch {
	case s.entriesAdded == 0:
		return 0
	case id == s.lastID || s.length == 0 && id.less(s.lastID):
		return s.entriesAdded
	case s.lastID.less(id) || s.maxDeletedID != ID{} && !s.maxDeletedID.less(s.firstID):
		return Unknown
	case id != ID{} && id.less(s.maxDeletedID):
		return Unknown
	case id.less(s.firstID):
		return gone
	case id == s.firstID:
		return gone + 1
	}
	return Unknown
}

// entriesReadIsValid reports whether the group's count of entries read is still reliable.
// It is not if an entry ahead of the group was deleted, because that entry was
// added but will never be read.
func (g *Group) entriesReadIsValid() bool {
	s := g.stream
	deletedAhead := s.length > 0 && s.maxDeletedID != ID{} && !s.maxDeletedID.less(g.lastID)
	return g.entriesRead != Unknown && !deletedAhead
}

// advance moves the group on to the next entry, which has the given ID.
func (g *Group) advance(id ID) {
	// If the group is behind the first entry, a trim may have removed entries that
	// the group has not read.
	if g.entriesReadIsValid() && !g.lastID.less(g.stream.firstID) {
		g.entriesRead++
	} else {
		g.entriesRead = g.stream.position(id)
	}
	g.lastID = id
}

func (g *Group) lag() (lag int64, known bool) {
	s := g.stream
	switch {
	case s.entriesAdded == 0 || s.length == 0 && s.options.Model != Valkey91:
		return 0, true
	case s.options.Model != Valkey91 && g.lastID.less(s.firstID) && s.maxDeletedID.less(s.firstID):
		return int64(s.length), true
	case g.entriesReadIsValid():
		return s.entriesAdded - g.entriesRead, true
	}
	read := s.position(g.lastID)
	if read != Unknown {
		return s.entriesAdded - read, true
	}
	return 0, false
}
