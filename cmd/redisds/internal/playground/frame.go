package playground

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
)

// A frame is the state after one line. It is kept so that the reader can go back to it.
type frame struct {
	named []string // the first key that the line names, or else that of the line before
	drawn bool     // if it is not set, the fields below are empty

	key                    []string // the key that is drawn, if there is one
	memory, dump, keyspace layout.Diagram
	changes                changes
	buttons                []keyButton
	caption                string
	thresholds             []setting
}

// changes are what a line has changed in each view.
type changes struct{ memory, dump, keyspace draw.Changes }

// A keyButton is a key that the reader can choose to draw.
type keyButton struct {
	Label string
	Key   string // quoted, because JSON cannot hold every name
	Drawn bool
}

// wholes are the two pictures of a value, with nothing left out.
type wholes struct{ memory, dump layout.Diagram }

func wholesOf(v object.Value) *wholes {
	dump, _ := dumpView(v)
	return &wholes{memoryView(v).whole(), dump.whole()}
}

// wholesBefore draws the first few candidates that are keys, and any more that are small,
// before a command runs. It has nil for the other keys among them.
func wholesBefore(tx *db.Tx, candidates []string) map[string]*wholes {
	const most, small = 4, 1 << 10
	all := map[string]*wholes{}
	for _, key := range candidates {
		v, found := tx.Peek(key)
		switch _, seen := all[key]; {
		case !found || seen:
		case len(all) < most || v.MemoryUsage() <= small:
			all[key] = wholesOf(v)
		default:
			all[key] = nil
		}
	}
	return all
}

// firstKey returns the first of the candidates that is a key, if any is.
func firstKey(tx *db.Tx, candidates []string) []string {
	for _, key := range candidates {
		if _, found := tx.Peek(key); found {
			return []string{key}
		}
	}
	return nil
}

// pick returns the first of the candidates that a command has changed, and its changes. If
// there is none, it returns the first that is a key.
func pick(tx *db.Tx, candidates []string, before map[string]*wholes) ([]string, changes) {
	seen := map[string]bool{}
	for _, candidate := range candidates {
		v, found := tx.Peek(candidate)
		if !found || seen[candidate] {
			continue
		}
		seen[candidate] = true
		old, existed := before[candidate]
		if !existed {
			old = &wholes{}
		}
		if old != nil {
			now := wholesOf(v)
			found := changes{memory: draw.Compare(old.memory, now.memory), dump: draw.Compare(old.dump, now.dump)}
			if found.memory.Any() || found.dump.Any() {
				return []string{candidate}, found
			}
		}
	}
	return firstKey(tx, candidates), changes{}
}

// newFrame draws the keyspace, and a key if one is given and exists.
func newFrame(tx *db.Tx, key []string, c changes, open []layout.Span) frame {
	f := frame{drawn: true, changes: c, keyspace: keyspaceView(tx).draw(c.keyspace, open), caption: draw.Count(tx.Len(), "key")}
	for _, key := range key {
		v, found := tx.Peek(key)
		if !found {
			continue
		}
		dump, dumpSize := dumpView(v)
		f.key, f.memory, f.dump = []string{key}, memoryView(v).draw(c.memory, open), dump.draw(c.dump, open)
		size, _ := tx.MemoryUsage(key)
		f.caption = fmt.Sprintf("%s is a %v, encoded as %v. The key and its value take %s of Go's heap",
			labelOf(key), v.Type(), v.Encoding(), draw.Count(size, "byte"))
		if dumpSize > 0 {
			f.caption += fmt.Sprintf(". Its DUMP payload takes %d", dumpSize)
		}
		f.caption += "."
	}
	const mostButtons = 12
	keys, _ := tx.Scan(0, object.ScanOptions{Count: mostButtons})
	slices.Sort(keys)
	for _, key := range slices.Compact(keys[:min(len(keys), mostButtons)]) {
		f.buttons = append(f.buttons, keyButton{labelOf(key), strconv.Quote(key), slices.Contains(f.key, key)})
	}
	return f
}

// labelOf quotes the start of a key, without escaping letters of any script.
func labelOf(key string) string {
	const most = 40
	start := fmt.Sprintf("%.*s", most, key)
	if start != key {
		return strconv.Quote(start) + "..."
	}
	return strconv.Quote(key)
}

// picture returns the diagram for one of the page's views.
func (f frame) picture(view string) layout.Diagram {
	switch {
	case view == "keyspace" || f.key == nil:
		return f.keyspace
	case view == "dump":
		return f.dump
	}
	return f.memory
}
