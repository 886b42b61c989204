package store

import (
	"fmt"
	"maps"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/redisds/redisds/db/internal/stored"
	"github.com/redisds/redisds/internal/algo/wyhash"
	"github.com/redisds/redisds/internal/mem/footprint"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/sds"
)

type address struct {
	database int
	name     string
}

type contents struct {
	text     string
	deadline int64
	usage    uint32
}

type testShard struct{ Shard }

func newShard() *testShard {
	s, seed := new(testShard), wyhash.NewTextSeed()
	s.Init(&seed, 0)
	return s
}

func (s *testShard) key(at address) Key { return Key{at.database, at.name, s.seed.Text(at.name)} }

// put stores a text that starts with "body" as a body.
func (s *testShard) put(at address, c contents) error {
	var v stored.Value
	v.SetText(c.text)
	if strings.HasPrefix(c.text, "body") {
		v = stored.Value{Type: object.TypeString, Form: stored.FormBody, Body: sds.New([]byte(c.text))}
	}
	return s.Put(s.key(at), s.Find(s.key(at)), &v, c.deadline, c.usage)
}

func (s *testShard) delete(at address) {
	if e := s.Find(s.key(at)); e.Found() {
		s.Delete(s.key(at), e)
	}
}

func valueOf(e Entry) (v stored.Value) {
	e.Load(&v)
	return v
}

func contentsOf(r Record, v stored.Value) contents {
	return contents{strings.Clone(v.String()), r.Deadline(), r.Usage()}
}

const databases = 3

type machine struct {
	*testShard
	t     *rapid.T
	model map[address]contents

	snapshots   []*Snapshot
	want, saved map[address]contents
}

func TestShardMatchesModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := &machine{testShard: newShard(), t: t, model: map[address]contents{}}
		t.Repeat(map[string]func(*rapid.T){
			"put":      func(*rapid.T) { m.putRun() },
			"put more": func(*rapid.T) { m.putRun() },
			"delete": func(*rapid.T) {
				m.forRun(func(at address) { m.delete(at); delete(m.model, at) })
			},
			"deadline": func(*rapid.T) { m.setDeadlines() },
			"edit":     func(*rapid.T) { m.forRun(m.editInPlace) },
			"replace":  func(*rapid.T) { m.flushOrSwap() },
			"tidy":     func(*rapid.T) { m.Tidy() },
			"save":     func(*rapid.T) { m.save() },
			"sample":   func(*rapid.T) { m.sample() },
			"":         func(*rapid.T) { m.compare() },
		})
		for m.want != nil {
			m.save()
		}
	})
}

func (m *machine) forRun(edit func(address)) {
	database := rapid.IntRange(0, databases-1).Draw(m.t, "database")
	first, n := rapid.IntRange(0, 100).Draw(m.t, "first"), rapid.SampledFrom([]int{1, 10, 200}).Draw(m.t, "n")
	stride := rapid.IntRange(1, 2).Draw(m.t, "stride")
	for i := first; i < first+n; i += stride {
		name := strconv.Itoa(i)
		if i%97 == 96 {
			name += strings.Repeat("k", longKey-2)
		}
		edit(address{database, name})
	}
}

var anyDeadline = rapid.SampledFrom([]int64{NoDeadline, NoDeadline, 10, 20, 30})

func (m *machine) putRun() {
	size := rapid.SampledFrom([]int{0, 3, 100, 110, 400, stored.MaxInline + 1}).Draw(m.t, "size")
	prefix, deadline := rapid.SampledFrom([]string{"", "", "body"}).Draw(m.t, "prefix"), anyDeadline.Draw(m.t, "deadline")
	usage := rapid.Uint32().Draw(m.t, "usage")
	m.forRun(func(at address) {
		usage++
		m.model[at] = contents{prefix + strings.Repeat(strconv.Itoa(int(usage%10)), size), deadline, usage}
		if err := m.put(at, m.model[at]); err != nil {
			m.t.Fatal(err)
		}
	})
}

// setDeadlines stores values whose text is lent by the records that they replace.
func (m *machine) setDeadlines() {
	deadline := anyDeadline.Draw(m.t, "deadline")
	m.forRun(func(at address) {
		if e := m.Find(m.key(at)); e.Found() {
			var v stored.Value
			e.Load(&v)
			_ = m.Put(m.key(at), e, &v, deadline, e.Record().Usage())
			m.model[at] = contents{m.model[at].text, deadline, m.model[at].usage}
		}
	})
}

func (m *machine) editInPlace(at address) {
	e := m.Find(m.key(at))
	if !e.Found() || e.Record().Form() != stored.FormBody {
		return
	}
	v, c := valueOf(e), m.model[at]
	if e.Shared() {
		v.Body = v.Body.(*sds.String).Clone()
	}
	v.Body.(*sds.String).Append([]byte("+"))
	_ = m.Put(m.key(at), e, &v, c.deadline, c.usage)
	c.text += "+"
	m.model[at] = c
}

func (m *machine) flushOrSwap() {
	i, j := rapid.IntRange(0, databases-1).Draw(m.t, "i"), rapid.IntRange(0, databases-1).Draw(m.t, "j")
	if i == j {
		m.Flush(i)
	} else {
		m.Swap(i, j)
	}
	after := map[address]contents{}
	for at, c := range m.model {
		if at.database != i && at.database != j {
			after[at] = c
		} else if i != j {
			after[address{i + j - at.database, at.name}] = c
		}
	}
	m.model = after
}

// save starts a snapshot, or reads a little more of it.
func (m *machine) save() {
	if m.want == nil {
		m.snapshots, m.want, m.saved = m.Snapshots(), maps.Clone(m.model), map[address]contents{}
	}
	var b Batch
	for n := 0; n < 3 && len(m.snapshots) > 0; n++ {
		s := m.snapshots[0]
		if !s.Read(&b) {
			m.snapshots = m.snapshots[1:]
		}
		for r, v := range b.All {
			at := address{s.Database, strings.Clone(r.Name())}
			if _, ok := m.saved[at]; ok {
				m.t.Fatalf("%v is saved twice", at)
			}
			m.saved[at] = contentsOf(r, v)
		}
	}
	if len(m.snapshots) == 0 {
		if !maps.Equal(m.saved, m.want) {
			m.t.Fatalf("%d keys were saved, which differ from the %d of the instant", len(m.saved), len(m.want))
		}
		m.want = nil
	}
}

func (m *machine) sample() {
	d := Draw{rapid.IntRange(1, 8).Draw(m.t, "runs"), rapid.IntRange(1, 5).Draw(m.t, "length"), rapid.Bool().Draw(m.t, "volatile")}
	samples := m.Sample(nil, d)
	if (len(samples) > 0) != (m.Total(d.Volatile) > 0) || len(samples) > databases*d.Runs*d.Length {
		m.t.Fatalf("%d samples of %d keys", len(samples), m.Total(d.Volatile))
	}
	for _, e := range samples {
		if m.model[address{e.Database(), e.Record().Name()}] != contentsOf(e.Record(), valueOf(e)) || d.Volatile && !e.Record().Volatile() {
			m.t.Fatalf("%q is sampled", e.Record().Name())
		}
	}
	now, living := rapid.Int64Range(5, 35).Draw(m.t, "now"), false
	for at, c := range m.model {
		living = living || at.database == 0 && (c.deadline == NoDeadline || c.deadline >= now)
	}
	if e := m.Unexpired(0, now); e.Found() != living || living && e.Record().Expired(now) {
		m.t.Fatalf("an unexpired key is found: %t, want %t", e.Found(), living)
	}
}

func (m *machine) compare() {
	m.Settle()
	if err := m.Check(); err != nil {
		m.t.Fatal(err)
	}
	keys := 0
	for database := range databases {
		m.Each(database, func(e Entry) {
			keys++
			if got, want := contentsOf(e.Record(), valueOf(e)), m.model[address{database, e.Record().Name()}]; got != want {
				m.t.Fatalf("%.20q is %.80s, want %.80s", e.Record().Name(), fmt.Sprint(got), fmt.Sprint(want))
			}
		})
		if t := m.table(database); t != nil && t.sparse(idleAllowance+2*longKey) {
			m.t.Fatalf("%d bytes of holes beside %d of records", t.idle, t.live)
		}
	}
	if keys != len(m.model) || m.Total(false) != keys {
		m.t.Fatalf("%d keys, counted as %d, want %d", keys, m.Total(false), len(m.model))
	}
}

func TestWriteToAFullTableChangesNothing(t *testing.T) {
	defer func(n int) { maxPages = n }(maxPages)
	maxPages = 2
	s, old, n := newShard(), contents{text: "old"}, 0
	for s.put(address{0, fmt.Sprintf("%05d", n)}, old) == nil {
		n++
	}
	snapshot, first := s.Snapshots()[0], address{0, "00000"}
	for _, c := range []contents{{text: strings.Repeat("new", 50)}, {text: "old", deadline: 1}} {
		if err := s.put(first, c); err != ErrFull {
			t.Errorf("the error is %v", err)
		}
	}
	s.Settle()
	if e := s.Find(s.key(first)); contentsOf(e.Record(), valueOf(e)) != old || s.Check() != nil {
		t.Errorf("the key is %v: %v", valueOf(e), s.Check())
	}
	for b := new(Batch); snapshot.Read(b); {
		for range b.All {
			n--
		}
	}
	if n != 0 {
		t.Errorf("the snapshot lacks %d keys", n)
	}
}

func TestSteadyLoadAllocatesNothing(t *testing.T) {
	if footprint.Inflated() {
		t.Skip("this build copies")
	}
	s, keys := newShard(), make([]address, 20_000)
	for i := range keys {
		keys[i].name = fmt.Sprintf("%08d", i)
	}
	churn := func() {
		for i, at := range keys {
			s.delete(keys[(i+len(keys)/2)%len(keys)])
			_ = s.put(at, contents{text: "value", deadline: 1})
			s.Settle()
		}
	}
	churn()
	churn()
	if bytes := footprint.Allocated(churn); bytes > 12<<10 { // some overflow buckets, whose number depends on the seed
		t.Errorf("%d bytes were allocated", bytes)
	}
}

func TestSamplesReachEveryKeyOfManyDatabases(t *testing.T) {
	s, unseen := newShard(), map[address]bool{}
	for i := range 40 * fewTables * 2 {
		at := address{i % (2 * fewTables), strconv.Itoa(i)}
		unseen[at] = s.put(at, contents{text: strings.Repeat("v", i%50)}) == nil
	}
	for range 1000 {
		samples := s.Sample(nil, Draw{Runs: 2, Length: 2})
		if len(samples) > 4*fewTables {
			t.Fatalf("%d samples", len(samples))
		}
		for _, e := range samples {
			delete(unseen, address{e.Database(), e.Record().Name()})
		}
	}
	if len(unseen) > 0 {
		t.Errorf("%d keys were never sampled", len(unseen))
	}
}

func TestSnapshotEndsBesideABusyWriter(t *testing.T) {
	s, hot := newShard(), address{0, "hot"}
	_ = s.put(hot, contents{text: "old"})
	snapshot := s.Snapshots()[0]
	for b, reads := new(Batch), 0; snapshot.Read(b); reads++ {
		_ = s.put(hot, contents{text: "new"})
		if reads > 2 {
			t.Fatal("each write delays the snapshot")
		}
	}
}
