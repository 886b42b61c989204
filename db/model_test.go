package db

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/robj"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

// An item is a value in the model. The text of a string is its elements, joined.
type item struct {
	typ      object.Type
	elements []string
	deadline time.Time
	stored   bool // if false, its key is missing, but the Tx has asked for it
	edited   bool // since its key was last looked up
}

type model struct {
	*fixture
	t       *rapid.T
	items   map[address]*item
	watch   Watch
	watched map[address]bool
	dirty   bool
	serial  int

	// These fields belong to the running Tx.
	tx       *Tx
	selected int
	held     []held
}

type held struct {
	object.Value
	*item
}

const modelDatabases = 3

var (
	anyDatabase = rapid.IntRange(0, modelDatabases-1)
	anyKey      = rapid.SampledFrom([]string{"a", "b", "c", "", "d", strings.Repeat("k", 1100)})
	anyType     = rapid.SampledFrom([]object.Type{object.TypeString, object.TypeList, object.TypeHash, object.TypeSet, object.TypeZSet, object.TypeStream})
	anyText     = rapid.SampledFrom([]string{"", "7", "text", strings.Repeat("m", 100), strings.Repeat("l", stored.MaxInline+1)})
	anyDelay    = rapid.SampledFrom([]time.Duration{0, time.Millisecond, 2 * time.Millisecond, time.Second})
)

func TestKeyspaceMatchesModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		cfg := rapid.SampledFrom([]func() *object.Config{object.Redis72, object.Redis62, object.Redis30, object.Valkey91}).Draw(t, "profile")()
		cfg.ListFill, cfg.SetMaxEntries, cfg.HashMaxEntries, cfg.ZSetMaxEntries = 2, 2, 2, 2
		m := &model{t: t, items: map[address]*item{}, watched: map[address]bool{}}
		m.fixture = newFixture(t, Options{Encoding: cfg, Databases: modelDatabases})
		t.Repeat(map[string]func(*rapid.T){
			"update":   func(*rapid.T) { m.transact(m.Update, false) },
			"view":     func(*rapid.T) { m.transact(m.View, false) },
			"panic":    func(*rapid.T) { m.transact(m.Update, true) },
			"set":      func(*rapid.T) { m.setString() },
			"get":      func(*rapid.T) { m.getString() },
			"wait":     func(*rapid.T) { m.passTime() },
			"maintain": func(*rapid.T) { m.Maintain() },
			"reload":   func(*rapid.T) { m.reload() },
			"":         func(*rapid.T) { m.compare() },
		})
	})
}

func (m *model) changed(at address) { m.dirty = m.dirty || m.watched[at] }

// lookup returns the item of a key that exists, or nil.
func (m *model) lookup(at address) *item {
	it := m.items[at]
	if it != nil && it.edited {
		was := it.stored
		it.edited, it.stored = false, it.typ == object.TypeString || it.typ == object.TypeStream || len(it.elements) > 0
		if was || it.stored {
			m.changed(at)
		}
	}
	if it == nil || !it.stored {
		return nil
	}
	return it
}

func (m *model) lookupAll() {
	for at := range m.items {
		m.lookup(at)
	}
}

func (m *model) remove(at address) (found bool) {
	found = m.lookup(at) != nil
	if found {
		m.changed(at)
	}
	delete(m.items, at)
	return found
}

func (m *model) store(at address, it *item) {
	m.remove(at)
	m.items[at], it.stored, it.edited = it, false, true
	m.lookup(at)
}

func (m *model) setString() {
	key, text, ttl := anyKey.Draw(m.t, "key"), anyText.Draw(m.t, "text"), anyDelay.Draw(m.t, "ttl")
	m.set(key, text, ttl)
	it := &item{typ: object.TypeString, elements: []string{text}}
	if ttl > 0 {
		it.deadline = m.time().Add(ttl)
	}
	m.store(address{0, key}, it)
}

func (m *model) getString() {
	key := anyKey.Draw(m.t, "key")
	got, err := m.Get(key)
	switch it := m.items[address{0, key}]; {
	case it == nil:
		equal(m.t, "Get of a missing key", err, ErrNotFound)
	case it.typ != object.TypeString:
		equal(m.t, "Get of a collection fails", errors.Is(err, ErrWrongType), true)
	default:
		m.must(err)
		equal(m.t, "Get", got, strings.Join(it.elements, ""))
	}
}

func (m *model) passTime() {
	m.advance(anyDelay.Draw(m.t, "delay"))
	for at, it := range m.items {
		if !it.deadline.IsZero() && m.time().After(it.deadline) {
			m.remove(at)
		}
	}
}

func (m *model) reload() {
	var file bytes.Buffer
	err := m.Save(&file)
	if m.settings.Load().profile == robj.Redis30 && errors.Is(err, errors.ErrUnsupported) {
		return // its files have no streams
	}
	m.must(err)
	m.must(m.Load(&file, LoadOptions{}))
	for at := range m.items {
		m.changed(at)
	}
}

func (m *model) transact(within func(func(*Tx) error) error, abort bool) {
	// The steps that make handles are the most frequent, so that a Tx gets more than fewHandles.
	steps := []func(address){
		m.open, m.open, m.open, m.open, m.add, m.add, m.add, m.take, m.take, m.putNew, m.putHeld,
		m.delete, m.move, m.expire, m.persist, m.turn, m.swap, m.flush, m.startWatch, m.startWatch, m.endWatch,
	}
	const aborted = "aborted"
	defer func() {
		if cause := recover(); cause != nil && cause != aborted {
			panic(cause)
		}
		m.lookupAll()
		maps.DeleteFunc(m.items, func(_ address, it *item) bool { return !it.stored })
	}()
	m.must(within(func(tx *Tx) error {
		m.tx, m.selected, m.held = tx, 0, nil
		if rapid.Bool().Draw(m.t, "borrow") {
			tx.Borrow()
		}
		for range rapid.SampledFrom([]int{1, 3, 10, 60}).Draw(m.t, "steps") {
			steps[rapid.IntRange(0, 99*len(steps)).Draw(m.t, "step")%len(steps)](address{m.selected, anyKey.Draw(m.t, "key")})
		}
		for _, h := range m.held {
			m.sameValue(h.Value, h.item)
		}
		if abort {
			panic(aborted)
		}
		return nil
	}))
}

func (m *model) open(at address) {
	var v object.Value
	var err error
	typ := anyType.Draw(m.t, "type")
	switch typ {
	case object.TypeString:
		v, err = m.tx.String(at.key)
	case object.TypeList:
		v, err = m.tx.List(at.key)
	case object.TypeHash:
		v, err = m.tx.Hash(at.key)
	case object.TypeSet:
		v, err = m.tx.Set(at.key)
	case object.TypeZSet:
		v, err = m.tx.ZSet(at.key)
	case object.TypeStream:
		v, err = m.tx.Stream(at.key)
	}
	it := m.lookup(at)
	equal(m.t, "wrong type", errors.Is(err, ErrWrongType), it != nil && it.typ != typ)
	if err != nil {
		return
	}
	it = m.items[at]
	if it == nil || it.typ != typ {
		it = &item{typ: typ}
		m.items[at] = it
	}
	m.sameValue(v, it)
	m.held = append(m.held, held{v, it})
}

func (m *model) pick() (h held, ok bool) {
	if len(m.held) == 0 {
		return h, false
	}
	return m.held[len(m.held)-1-rapid.IntRange(0, len(m.held)-1).Draw(m.t, "held")], true
}

func (m *model) add(address) {
	h, ok := m.pick()
	if !ok {
		return
	}
	m.serial++
	element := name("e", m.serial)
	edit(h.Value, element, false)
	h.elements, h.edited = append(h.elements, element), true
}

func (m *model) take(address) {
	h, ok := m.pick()
	if !ok || h.typ == object.TypeString || len(h.elements) == 0 {
		return
	}
	switch v := h.Value.(type) {
	case *object.List:
		v.PopFront()
	case *object.Hash:
		v.Delete(h.elements[0])
	case *object.Set:
		v.Remove(h.elements[0])
	case *object.ZSet:
		v.Remove(h.elements[0])
	case *object.Stream:
		v.TrimLen(v.Len()-1, stream.TrimOptions{})
	}
	h.elements, h.edited = h.elements[1:], true
}

func (m *model) putNew(at address) {
	text := anyText.Draw(m.t, "text")
	h := held{object.NewString(m.tx.Config(), text), &item{typ: object.TypeString, elements: []string{text}}}
	m.tx.Put(at.key, h.Value)
	m.store(at, h.item)
	m.held = append(m.held, h)
}

func (m *model) putHeld(at address) {
	h, ok := m.pick()
	if !ok {
		return
	}
	m.tx.Put(at.key, h.Value)
	m.remove(at)
	if slices.Contains(slices.Collect(maps.Values(m.items)), h.item) {
		h.item = &item{typ: h.typ, elements: slices.Clone(h.elements)}
	}
	h.deadline = time.Time{}
	m.store(at, h.item)
}

func (m *model) delete(at address) { equal(m.t, "Delete", m.tx.Delete(at.key), m.remove(at)) }

func (m *model) move(from address) {
	to := address{anyDatabase.Draw(m.t, "to"), anyKey.Draw(m.t, "newKey")}
	it := m.lookup(from)
	equal(m.t, "Move finds", m.tx.Move(from.key, to.database, to.key) == nil, it != nil)
	if it != nil && from != to {
		m.remove(from)
		m.store(to, it)
	}
}

func (m *model) expire(at address) {
	delay := anyDelay.Draw(m.t, "delay")
	it := m.lookup(at)
	equal(m.t, "Expire", m.tx.Expire(at.key, m.time().Add(delay)), it != nil)
	if delay == 0 {
		m.remove(at)
	} else if it != nil {
		it.deadline = m.time().Add(delay)
		m.changed(at)
	} else if empty := m.items[at]; empty != nil {
		empty.deadline = m.time().Add(delay)
	}
}

func (m *model) persist(at address) {
	it := m.lookup(at)
	had := it != nil && !it.deadline.IsZero()
	equal(m.t, "Persist", m.tx.Persist(at.key), had)
	if had {
		m.changed(at)
	}
	if it := m.items[at]; it != nil {
		it.deadline = time.Time{}
	}
}

func (m *model) turn(address) {
	m.selected = anyDatabase.Draw(m.t, "database")
	m.must(m.tx.Select(m.selected))
}

func (m *model) swap(address) {
	i, j := anyDatabase.Draw(m.t, "i"), anyDatabase.Draw(m.t, "j")
	m.must(m.tx.Swap(i, j))
	m.lookupAll() // even a swap of a database with itself stores the edits so far
	if i == j {
		return
	}
	swapped := map[address]*item{}
	for from, it := range m.items {
		to := from
		if from.database == i || from.database == j {
			to.database = i + j - from.database
			if it.stored {
				m.changed(from)
				m.changed(to)
			}
		}
		swapped[to] = it
	}
	m.items = swapped
}

func (m *model) flush(address) {
	all := rapid.IntRange(0, 3).Draw(m.t, "all") == 3
	if all {
		m.tx.FlushAll()
	} else {
		m.tx.Flush()
	}
	m.lookupAll() // a flush stores the edits so far, in every database
	for at := range m.items {
		if all || at.database == m.selected {
			m.remove(at)
		}
	}
}

func (m *model) startWatch(at address) {
	m.tx.Watch(&m.watch, at.key)
	if !m.watched[at] {
		m.lookup(at)
	}
	m.watched[at] = true
}

func (m *model) endWatch(address) {
	m.lookupAll()
	equal(m.t, "Unwatch", m.tx.Unwatch(&m.watch), m.dirty)
	m.watched, m.dirty = map[address]bool{}, false
}

func (m *model) sameValue(v object.Value, it *item) {
	equal(m.t, "type", v.Type(), it.typ)
	want := it.elements
	switch it.typ {
	case object.TypeString:
		want = []string{strings.Join(want, "")}
	case object.TypeHash, object.TypeSet, object.TypeZSet:
		want = slices.Sorted(slices.Values(want))
	}
	same(m.t, "elements", elementsOf(v), want...)
}

// compare does not look up expired keys, so that later steps still find such keys.
func (m *model) compare() {
	m.must(m.check())
	m.do(func(tx *Tx) {
		count := 0
		for index := range modelDatabases {
			m.must(tx.Select(index))
			for _, key := range allKeys(tx) {
				it := m.items[address{index, key}]
				equal(m.t, "the model has "+key, it != nil, true)
				v, _ := tx.Peek(key)
				m.sameValue(v, it)
				deadline, _ := tx.Deadline(key)
				equal(m.t, "the deadline is the model's", deadline.Equal(it.deadline), true)
				count++
			}
		}
		equal(m.t, "keys", count, len(m.items))
	})
}
