package convert

import (
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
	"github.com/redisds/redisds/stream"
)

// maxPayload is the lowest that a server's proto-max-bulk-len can be.
const maxPayload = 1 << 20

// stream sends a stream that has been loaded. The groups are sent with RESTORE if
// they fit, because no other command restores them exactly. The entries follow with
// XADD, because servers disagree on the bytes of a node. The commands need only
// Redis 6.2, unless the stream has counters that need a later release.
func (c *converter) stream(w *respWriter, rec *rdb.Record) error {
	s := rec.Value.(*object.Stream)
	parts, target := s.Parts(), rdb.Redis62
	if c.Version() > 9 && (len(parts.Groups) > 0 || parts.EntriesAdded != int64(s.Len()) || parts.MaxDeletedID != stream.ID{}) {
		target = rdb.Redis72
		if c.Version() == redis70.Version() {
			target = redis70
		}
		c.facts["the counters of a stream need "+target.String()+" or later: for an older server, convert to its release first"] = true
		if repairCounters(&parts, s.Len()) {
			c.NoteOn(rec, "the stream's counters were impossible, and have been repaired")
		}
	}
	hasCounters := target != rdb.Redis62
	payload, err := dumpGroups(parts.Groups, parts.EntriesAdded, target)
	if err != nil {
		return err
	}
	if len(payload) <= maxPayload {
		w.send("RESTORE", rec.Key, "0", string(payload), "REPLACE")
	} else {
		c.facts["some streams have too many pending entries for one RESTORE, so their consumers count as just seen"] = true
		w.send("DEL", rec.Key)
		for _, g := range parts.Groups {
			sendGroup(w, rec.Key, g)
		}
	}
	for entry := range s.All() {
		w.begin(2*len(entry.Fields), "XADD", rec.Key, entry.ID.String())
		for _, f := range entry.Fields {
			w.word(f.Name)
			w.word(f.Value)
		}
	}
	if hasCounters {
		w.send("XSETID", rec.Key, parts.LastID.String(), "ENTRIESADDED", present.Itoa(parts.EntriesAdded), "MAXDELETEDID", parts.MaxDeletedID.String())
	} else {
		w.send("XSETID", rec.Key, parts.LastID.String())
	}
	for _, g := range parts.Groups {
		switch {
		case !hasCounters: // a newer server guessed the group's progress while the stream was empty
			w.send("XGROUP", "SETID", rec.Key, string(g.Name), g.LastID.String())
		case len(payload) > maxPayload:
			w.send("XGROUP", "SETID", rec.Key, string(g.Name), g.LastID.String(), "ENTRIESREAD", present.Itoa(max(g.EntriesRead, stream.Unknown)))
		}
	}
	return nil
}

var redis70, _ = rdb.ParseTarget("redis-7.0")

// sendGroup builds a group by commands, and leaves the stream empty. XCLAIM can
// make an entry pending only if it exists, and a pending entry may have been
// deleted. So each gets a placeholder entry, which is trimmed afterwards.
func sendGroup(w *respWriter, key string, g stream.GroupParts) {
	group := string(g.Name)
	w.send("XGROUP", "CREATE", key, group, g.LastID.String(), "MKSTREAM")
	owners := make(map[stream.ID]string, len(g.Pending))
	for _, consumer := range g.Consumers {
		name := string(consumer.Name)
		w.send("XGROUP", "CREATECONSUMER", key, group, name)
		for _, id := range consumer.Pending {
			owners[id] = name
		}
	}
	for _, p := range g.Pending { // in order of ID, as XADD needs
		id := p.ID.String()
		w.send("XADD", key, id, "", "")
		w.send("XCLAIM", key, group, owners[p.ID], "0", id, "TIME", present.Itoa(p.Delivered.UnixMilli()), "RETRYCOUNT", present.Itoa(p.Deliveries), "FORCE", "JUSTID")
	}
	w.send("XTRIM", key, "MAXLEN", "0")
	w.send("XSETID", key, "0-0")
}

// repairCounters repairs the counters that a server would load from a file, but
// that commands refuse or change. It reports whether it changed any.
func repairCounters(p *stream.Parts, entries int) (repaired bool) {
	if p.EntriesAdded < int64(entries) {
		p.EntriesAdded, repaired = int64(entries), true
	}
	if p.MaxDeletedID.Compare(p.LastID) > 0 {
		p.MaxDeletedID, repaired = p.LastID, true
	}
	for i, g := range p.Groups {
		if g.EntriesRead > p.EntriesAdded {
			p.Groups[i].EntriesRead, repaired = p.EntriesAdded, true
		}
	}
	return repaired
}

// dumpGroups returns the payload of a stream that has groups and no entries.
func dumpGroups(groups []stream.GroupParts, entriesAdded int64, target rdb.Target) ([]byte, error) {
	s, err := object.AssembleStream(nil, stream.Parts{Groups: groups, EntriesAdded: entriesAdded})
	if err != nil {
		return nil, err
	}
	return rdb.Dump(s, rdb.Options{Target: target})
}
