package playground

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/hyperloglog"
	"github.com/redisds/redisds/internal/draw"
	"github.com/redisds/redisds/layout"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/rdb"
)

// A frame is the state after one line. It is kept so that the reader can go back to it.
type frame struct {
	key []string // the key that is drawn, if there is one
	pictures
	keyspace   layout.Diagram
	buttons    []keyButton
	caption    string
	thresholds []setting
}

// A keyButton is a key that the reader can choose to draw.
type keyButton struct {
	Label string
	Key   string // quoted, because JSON cannot hold every name
	Drawn bool
}

// pictures are the two ways to see a value.
type pictures struct {
	memory, dump layout.Diagram
	dumpSize     int // 0 if the value was not dumped
}

func picturesOf(v object.Value) pictures {
	// A payload takes time in proportion to the value, and it is made for every line.
	const largestDumped = 256 << 10
	p := pictures{memory: layoutOf(v)}
	if v.MemoryUsage() > largestDumped {
		p.dump.Notes = []string{"This value is too large to dump after each command. The view \"In memory\" still works."}
		return p
	}
	payload, err := rdb.Dump(v, rdb.Options{})
	if err == nil {
		p.dumpSize = len(payload)
		p.dump, err = rdb.Explain(payload, layout.Options{})
	}
	if err != nil {
		p.dump.Notes = append(p.dump.Notes, err.Error())
	}
	return p
}

// layoutOf draws a value. If it is a string that holds a HyperLogLog, that is drawn too.
func layoutOf(v object.Value) layout.Diagram {
	const largestSketch = 32 << 10
	d := v.Layout()
	s, isString := v.(*object.String)
	if !isString || s.Len() > largestSketch {
		return d
	}
	sketch, err := hyperloglog.Parse([]byte(s.String()))
	if err == nil {
		d.Parts = append(d.Parts, sketch.Layout())
	}
	return d
}

// picturesBefore draws the first few candidates that are keys, before a command runs.
func picturesBefore(tx *db.Tx, candidates []string) map[string]pictures {
	const most = 4
	all := map[string]pictures{}
	for _, key := range candidates {
		_, drawn := all[key]
		v, found := tx.Peek(key)
		if found && !drawn && len(all) < most {
			all[key] = picturesOf(v)
		}
	}
	return all
}

// newFrame draws the first of the candidates that is a key, and marks what is new in it.
func newFrame(tx *db.Tx, candidates []string, before map[string]pictures) frame {
	f := frame{keyspace: tx.Layout(), caption: draw.Count(tx.Len(), "key")}
	for _, key := range candidates {
		v, found := tx.Peek(key)
		if !found {
			continue
		}
		f.key, f.pictures = []string{key}, picturesOf(v)
		draw.MarkChanges(before[key].memory, f.memory)
		draw.MarkChanges(before[key].dump, f.dump)
		size, _ := tx.MemoryUsage(key)
		f.caption = fmt.Sprintf("%s is a %v, encoded as %v. The key and its value take %s of Go's heap",
			labelOf(key), v.Type(), v.Encoding(), draw.Count(size, "byte"))
		if f.dumpSize > 0 {
			f.caption += fmt.Sprintf(", and the value %d as a DUMP payload", f.dumpSize)
		}
		f.caption += "."
		break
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
