package stream

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/redisds/redisds/internal/container"
)

// MarshalText returns id as "ms-seq". The error is always nil.
func (id ID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// UnmarshalText reads an ID as [ParseID] does. After an error, id is unchanged.
func (id *ID) UnmarshalText(text []byte) error {
	parsed, err := ParseID(string(text))
	if err == nil {
		*id = parsed
	}
	return err
}

type entryJSON struct {
	ID     ID               `json:"id"`
	Fields []container.Text `json:"fields"`
}

func (e Entry) toJSON() entryJSON {
	j := entryJSON{ID: e.ID, Fields: make([]container.Text, 0, 2*e.Len())}
	for name, value := range e.Fields {
		j.Fields = append(j.Fields, container.Text(name.String()), container.Text(value.String()))
	}
	return j
}

func (s *Stream) addJSON(e entryJSON) error {
	fields := make([][]byte, len(e.Fields))
	for i, text := range e.Fields {
		fields[i] = []byte(text)
	}
	if err := s.AddID(e.ID, fields...); err != nil {
		return fmt.Errorf("%w (entry %v)", err, e.ID)
	}
	return nil
}

// String returns a text such as 5-3["a":"1" "b":"x"], for package fmt. It shows
// at most the first 16 fields.
func (e Entry) String() string {
	return container.ShowPairs(e.ID.String(), e.Len(), func(yield func(name, value string) bool) {
		for name, value := range e.Fields {
			if !yield(name.String(), value.String()) {
				return
			}
		}
	})
}

// MarshalJSON writes {"id":"5-3","fields":["name","value",...]}. The fields are
// an array because their order matters and a name may repeat. A name or value
// that is not UTF-8 is written as {"base64":"..."}.
func (e Entry) MarshalJSON() ([]byte, error) { return json.Marshal(e.toJSON()) }

// UnmarshalJSON reads what [Entry.MarshalJSON] wrote. The entry then holds its
// own fields. After an error, or if data is null, it is unchanged.
func (e *Entry) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	var j entryJSON
	if err := json.Unmarshal(data, &j); err != nil {
		return fmt.Errorf("stream: %w", err)
	}
	var own Stream
	if len(j.Fields) > 0 {
		if err := own.addJSON(j); err != nil {
			return err
		}
	}
	*e, _ = own.Get(j.ID)
	return nil
}

type streamJSON struct {
	Entries      []entryJSON  `json:"entries"`
	LastID       *ID          `json:"last_id"`
	FirstID      ID           `json:"first_id"`
	MaxDeletedID ID           `json:"max_deleted_id"`
	EntriesAdded *int64       `json:"entries_added"`
	Groups       []groupJSON  `json:"groups,omitempty"`
	Idempotency  *Idempotency `json:"idempotency,omitempty"`
}

type groupJSON struct {
	Name        container.Text `json:"name,omitempty"`
	LastID      ID             `json:"last_id"`
	EntriesRead *int64         `json:"entries_read"`
	Consumers   []consumerJSON `json:"consumers,omitempty"`
	Released    []pendingJSON  `json:"released,omitempty"`
}

type consumerJSON struct {
	Name    container.Text `json:"name"`
	Seen    int64          `json:"seen_ms"`
	Active  *int64         `json:"active_ms,omitempty"`
	Pending []pendingJSON  `json:"pending,omitempty"`
}

type pendingJSON struct {
	ID         ID    `json:"id"`
	Delivered  int64 `json:"delivered_ms"`
	Deliveries int64 `json:"deliveries"`
}

// String returns a text such as stream[5-3["a":"1"] 6-0["a":"2"]], for package
// fmt. It shows at most the first 16 entries, and no groups.
func (s Stream) String() string {
	return container.ShowTexts("stream", s.length, s.All(), Entry.String)
}

// MarshalJSON writes an object with the stream's entries (see [Entry.MarshalJSON]),
// its counters, and its groups with their consumers and pending entries. Times are
// Unix milliseconds.
func (s Stream) MarshalJSON() ([]byte, error) {
	j := streamJSON{
		Entries: make([]entryJSON, 0, s.length), LastID: &s.lastID,
		FirstID: s.firstID, MaxDeletedID: s.maxDeletedID, EntriesAdded: &s.entriesAdded,
	}
	for e := range s.All() {
		j.Entries = append(j.Entries, e.toJSON())
	}
	for name, g := range tree(&s.groups).All() {
		j.Groups = append(j.Groups, g.toJSON(name))
	}
	if s.ledger != nil {
		keys := s.Idempotency()
		j.Idempotency = &keys
	}
	return json.Marshal(j)
}

// UnmarshalJSON replaces the entries, counters and groups with those that
// [Stream.MarshalJSON] wrote, and checks them as [Assemble] does. Only "entries" is
// required. The stream keeps its [Options], and its old groups are deleted. After
// an error, or if data is null, it is unchanged.
func (s *Stream) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	var j streamJSON
	if err := json.Unmarshal(data, &j); err != nil {
		return fmt.Errorf("stream: %w", err)
	}
	parts, err := j.parts(s.options)
	if err != nil {
		return err
	}
	read, err := Assemble(parts, s.options)
	if err != nil {
		return err
	}
	for name := range s.Groups() {
		s.DeleteGroup(name)
	}
	read.version = s.version + 1
	*s = *read
	for _, g := range s.Groups() {
		g.stream = s
	}
	return nil
}

func (j *streamJSON) parts(o Options) (Parts, error) {
	if j.Entries == nil {
		return Parts{}, errors.New(`stream: the JSON has no array "entries"`)
	}
	s := New(o)
	for _, e := range j.Entries {
		if err := s.addJSON(e); err != nil {
			return Parts{}, err
		}
	}
	p := s.BorrowParts()
	p.FirstID, p.MaxDeletedID, p.Idempotency = j.FirstID, j.MaxDeletedID, j.Idempotency
	if j.LastID != nil {
		p.LastID = *j.LastID
	}
	if j.EntriesAdded != nil {
		p.EntriesAdded = *j.EntriesAdded
	}
	for _, g := range j.Groups {
		p.Groups = append(p.Groups, g.parts())
	}
	return p, nil
}

// String returns a text such as group[last:5-3 consumers:2 pending:7], for
// package fmt.
func (g Group) String() string {
	return fmt.Sprintf("group[last:%v consumers:%d pending:%d]", g.lastID, tree(&g.consumers).Len(), tree(&g.pending).Len())
}

// MarshalJSON writes the group as [Stream.MarshalJSON] does, but without its name.
func (g Group) MarshalJSON() ([]byte, error) { return json.Marshal(g.toJSON(nil)) }

// UnmarshalJSON returns an error unless data is null, because a group cannot exist
// apart from its stream. Use [Stream.UnmarshalJSON], which restores the groups too.
func (g *Group) UnmarshalJSON(data []byte) error {
	if container.IsNull(data) {
		return nil
	}
	return errors.New("stream: a Group cannot be read from JSON alone; unmarshal its Stream")
}

func (g *Group) toJSON(name []byte) groupJSON {
	j := groupJSON{Name: container.Text(name), LastID: g.lastID, EntriesRead: &g.entriesRead}
	for _, c := range tree(&g.consumers).All() {
		cj := consumerJSON{Name: container.Text(c.name), Seen: c.seen}
		if c.active != never {
			cj.Active = &c.active
		}
		for key := range tree(&c.pending).All() {
			d, _ := tree(&g.pending).Get(key)
			cj.Pending = append(cj.Pending, pendingJSON{idOf(key), d.time, d.count})
		}
		j.Consumers = append(j.Consumers, cj)
	}
	for _, id := range g.released() {
		d, _ := tree(&g.pending).Get(id.key())
		j.Released = append(j.Released, pendingJSON{id, d.time, d.count})
	}
	return j
}

func (j *groupJSON) parts() GroupParts {
	p := GroupParts{Name: []byte(j.Name), LastID: j.LastID, EntriesRead: Unknown}
	if j.EntriesRead != nil {
		p.EntriesRead = *j.EntriesRead
	}
	for _, cj := range j.Consumers {
		c := ConsumerParts{Name: []byte(cj.Name), Seen: time.UnixMilli(cj.Seen)}
		if cj.Active != nil {
			c.Active = time.UnixMilli(*cj.Active)
		}
		for _, e := range cj.Pending {
			c.Pending = append(c.Pending, e.ID)
			p.Pending = append(p.Pending, Pending{e.ID, time.UnixMilli(e.Delivered), e.Deliveries})
		}
		p.Consumers = append(p.Consumers, c)
	}
	for _, e := range j.Released {
		p.Released = append(p.Released, e.ID)
		p.Pending = append(p.Pending, Pending{e.ID, time.UnixMilli(e.Delivered), e.Deliveries})
	}
	return p
}
