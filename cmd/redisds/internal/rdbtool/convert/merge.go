package convert

import (
	"fmt"
	"slices"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// A Winner says which of two keys of the same name a conversion keeps.
type Winner uint8

// The first key is the one from the earlier source. Two keys of one source can
// collide if their databases are renumbered. The first is then the earlier in the
// file.
const (
	Neither Winner = iota // it is an error
	First
	Last
)

// ParseWinner returns the Winner for "error", "first" or "last".
func ParseWinner(name string) (Winner, error) {
	i := slices.Index([]string{"error", "first", "last"}, name)
	if i < 0 {
		return 0, fmt.Errorf("the choices are error, first and last, not %q", name)
	}
	return Winner(i), nil
}

// A merger decides which records of several sources go into one output, and in
// which database. It always keeps the first key that it meets, so for [Last] it
// reads the sources in reverse.
type merger struct {
	Conversion
	sources []source.Source // in the order of reading
	current int             // an index into sources

	owners    map[source.KeyID]origin
	functions map[string]string
	modules   map[string]int // for each module, the source whose data is kept
	keptKey   bool           // the last key was kept
	dropped   int
}

// An origin is where a key came from.
type origin struct{ source, db int32 }

func newMerger(sources []source.Source, how Conversion) *merger {
	m := &merger{Conversion: how, sources: slices.Clone(sources), owners: map[source.KeyID]origin{}, functions: map[string]string{}, modules: map[string]int{}}
	if how.OnDuplicate == Last {
		slices.Reverse(m.sources)
	}
	return m
}

// each calls convert for every source, with a source that gives only the records
// that are kept.
func (m *merger) each(convert func(source.Source) error) error {
	for i, src := range m.sources {
		m.current = i
		err := m.findLast(src)
		if len(m.sources) > 1 || len(m.Renumber) > 0 {
			src.Admit = m.admit
		}
		if err == nil {
			err = convert(src)
		}
		if err != nil {
			return source.Located(src.Name, err)
		}
	}
	return nil
}

// findLast reads a source once in advance if two of its own keys may collide and
// the later one must win.
func (m *merger) findLast(src source.Source) error {
	if m.OnDuplicate != Last || len(m.Renumber) == 0 || src.Again == nil {
		return nil
	}
	src.File, src.Note = src.Again(), nil
	in, err := src.Open()
	if err != nil {
		return err
	}
	return in.EachKey(func(rec *rdb.Record) error {
		id, from := m.renumber(rec)
		if owner, ok := m.owners[id]; !ok || owner.source == from.source {
			m.owners[id] = from
		}
		return nil
	})
}

// renumber moves a key to its new database.
func (m *merger) renumber(rec *rdb.Record) (source.KeyID, origin) {
	from := origin{int32(m.current), int32(rec.Database)}
	if to, ok := m.Renumber[rec.Database]; ok {
		rec.Database = to
	}
	return source.IDOf(rec.Database, rec.Key), from
}

// admit reports whether a record is kept. It may change the record's database.
func (m *merger) admit(rec *rdb.Record) (bool, error) {
	switch rec.Kind {
	case rdb.KindKey:
		var err error
		m.keptKey, err = m.admitKey(rec)
		return m.keptKey, err
	case rdb.KindMemberDeadline:
		m.renumber(rec)
		return m.keptKey, nil
	case rdb.KindFunction:
		return m.admitFunction(rec)
	case rdb.KindModuleAux:
		return m.admitModule(rec)
	case rdb.KindAux:
		return m.current == 0 || rec.Name == "lua", nil // a cached script
	}
	return rec.Kind != rdb.KindSlotSizes, nil // slot sizes would be wrong after a merge
}

func (m *merger) admitKey(rec *rdb.Record) (bool, error) {
	id, from := m.renumber(rec)
	owner, seen := m.owners[id]
	switch {
	case !seen:
		m.owners[id] = from
		return true, nil
	case owner == from: // from findLast, or from a damaged file, which the converter refuses
		return true, nil
	case m.OnDuplicate == Neither && owner.source == from.source:
		return false, conflict("%sit comes from both database %d and database %d", source.KeyIn(rec), owner.db, from.db)
	case m.OnDuplicate == Neither:
		return false, conflict("%sit is also in %s", source.KeyIn(rec), m.sources[owner.source].Name)
	case m.OnDuplicate == Last && owner.source == from.source && m.sources[m.current].Again == nil:
		return false, source.Mark(fmt.Errorf("%sit comes from two databases, and to keep the last, the input must be a file and not a pipe", source.KeyIn(rec)))
	}
	m.dropped++
	return false, nil
}

// admitFunction keeps one copy of each library. Identical copies, such as the nodes
// of a cluster have, are not a conflict.
func (m *merger) admitFunction(rec *rdb.Record) (bool, error) {
	kept, seen := m.functions[rec.Name]
	if !seen {
		m.functions[rec.Name] = rec.Text
	} else if kept != rec.Text && m.OnDuplicate == Neither {
		return false, conflict("%s differs from that in an earlier input", source.Describe(rec))
	}
	return !seen, nil
}

// admitModule keeps a module's own data from only one source, because it is not
// decoded and so cannot be merged. A source may have it twice: before its keys, and after.
func (m *merger) admitModule(rec *rdb.Record) (bool, error) {
	first, seen := m.modules[rec.Name]
	switch {
	case !seen || first == m.current || m.DropModules:
		m.modules[rec.Name] = m.current
		return true, nil
	case m.OnDuplicate == Neither:
		return false, conflict("%s is also in %s", source.Describe(rec), m.sources[first].Name)
	}
	m.sources[m.current].Notef("left out: %s, which another input has too", source.Describe(rec))
	return false, nil
}

func conflict(format string, args ...any) error {
	return source.Mark(fmt.Errorf(format+" (--on-duplicate first or last says which to keep)", args...))
}
