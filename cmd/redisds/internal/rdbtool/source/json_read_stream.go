package source

// A stream has the form of [stream.Stream.MarshalJSON]. It is not read by that type's
// UnmarshalJSON, because people edit these files: a mistyped name must be an error, and an
// entry that is added by hand must move the counters.
//
// Files from the first release have each field as an object, and the pending entries under
// the group, each with its "consumer". Those are read too.

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/present"
	"github.com/redisds/redisds/object"
	"github.com/redisds/redisds/stream"
)

type jsonStream struct {
	LastID       streamID `json:"last_id"`
	FirstID      streamID `json:"first_id"` // ignored: the entries decide it
	MaxDeletedID streamID `json:"max_deleted_id"`
	EntriesAdded *int64   `json:"entries_added"`
	Entries      []struct {
		ID     streamID    `json:"id"`
		Fields entryFields `json:"fields"`
	} `json:"entries"`
	Groups      []jsonGroup         `json:"groups"`
	Idempotency *stream.Idempotency `json:"idempotency"`
}

type jsonGroup struct {
	Name        present.Text `json:"name"`
	LastID      streamID     `json:"last_id"`
	EntriesRead *int64       `json:"entries_read"`
	Consumers   []struct {
		Name    present.Text  `json:"name"`
		Seen    millis        `json:"seen_ms"`
		Active  millis        `json:"active_ms"`
		Pending []jsonPending `json:"pending"`
	} `json:"consumers"`
	Released []jsonPending `json:"released"`
	Pending  []struct {
		jsonPending
		Consumer present.Text `json:"consumer"`
	} `json:"pending"`
}

type jsonPending struct {
	ID         streamID `json:"id"`
	Delivered  millis   `json:"delivered_ms"`
	Deliveries int64    `json:"deliveries"`
}

func (p jsonPending) pending() stream.Pending {
	return stream.Pending{ID: p.ID.id, Delivered: p.Delivered.Time, Deliveries: p.Deliveries}
}

type entryFields []object.Field

func (fields *entryFields) UnmarshalJSON(data []byte) error {
	var objects []jsonField
	if present.Unmarshal(data, &objects) != nil {
		var texts []present.Text
		if err := present.Unmarshal(data, &texts); err != nil {
			return err
		}
		objects = make([]jsonField, (len(texts)+1)/2)
		for i := 1; i < len(texts); i += 2 {
			objects[i/2] = jsonField{&texts[i-1], &texts[i]}
		}
	}
	for _, f := range objects {
		if f.Field == nil || f.Value == nil {
			return errors.New("each field of an entry needs a name and a value")
		}
		*fields = append(*fields, object.Field{Name: string(*f.Field), Value: string(*f.Value)})
	}
	return nil
}

type streamID struct{ id stream.ID }

func (s *streamID) UnmarshalText(p []byte) (err error) {
	s.id, err = stream.ParseID(string(p))
	if err != nil {
		return fmt.Errorf("%.48q is not a stream ID", p)
	}
	return nil
}

func decodeStream(data []byte) (*object.Stream, error) {
	var j *jsonStream
	if err := present.Unmarshal(data, &j); err != nil {
		return nil, err
	}
	if j == nil {
		return nil, errors.New("a stream cannot be null")
	}
	entries := object.NewStream(nil)
	for _, e := range j.Entries {
		if len(e.Fields) == 0 {
			return nil, fmt.Errorf("entry %v has no fields", e.ID.id)
		}
		if err := entries.AddID(e.ID.id, e.Fields...); err != nil {
			return nil, fmt.Errorf("entry %v: %w", e.ID.id, err)
		}
	}
	// An entry that was added by hand moves the last ID and the count, as XADD does.
	parts := entries.Parts()
	parts.MaxDeletedID = j.MaxDeletedID.id
	if j.LastID.id.Compare(parts.LastID) > 0 {
		parts.LastID = j.LastID.id
	}
	if j.EntriesAdded != nil {
		parts.EntriesAdded = max(parts.EntriesAdded, *j.EntriesAdded)
	}
	for _, g := range j.Groups {
		group, err := g.parts()
		if err != nil {
			return nil, err
		}
		parts.Groups = append(parts.Groups, group)
	}
	if j.Idempotency == nil {
		return object.AssembleStream(nil, parts)
	}
	if err := checkIdempotency(j.Idempotency); err != nil {
		return nil, err
	}
	parts.Idempotency = j.Idempotency
	return object.AssembleStream(WholeStreams, parts)
}

// WholeStreams is a Config under which a stream keeps all that a file has. Its clock stands
// at the start of 1970, so that no idempotency key expires.
var WholeStreams = func() *object.Config {
	cfg := object.Redis88()
	cfg.Now = func() time.Time { return time.UnixMilli(0) }
	return cfg
}()

// checkIdempotency refuses what would make a stream forget keys as it is assembled.
func checkIdempotency(all *stream.Idempotency) error {
	if all.Seconds <= 0 || all.MaxKeys <= 0 {
		return errors.New(`"idempotency" needs "seconds" and "max_keys", both above 0`)
	}
	names := map[string]bool{}
	for _, p := range all.Producers {
		if names[string(p.Name)] {
			return fmt.Errorf("producer %.64q occurs twice", p.Name)
		}
		own := map[string]bool{}
		for _, k := range p.Keys {
			own[string(k.Key)] = true
		}
		if len(own) < len(p.Keys) || int64(len(own)) > all.MaxKeys {
			return fmt.Errorf(`producer %.64q has a key twice, or more keys than "max_keys"`, p.Name)
		}
		names[string(p.Name)] = true
	}
	return nil
}

func needsRedis8(s *object.Stream) bool {
	p := s.BorrowParts()
	return p.Idempotency != nil || slices.ContainsFunc(p.Groups, func(g stream.GroupParts) bool { return len(g.Released) > 0 })
}

func hasOwnSettings(s *object.Stream) bool {
	own, defaults := s.Borrow().Idempotency(), new(stream.Stream).Idempotency()
	return own.Seconds != defaults.Seconds || own.MaxKeys != defaults.MaxKeys
}

func (g jsonGroup) parts() (stream.GroupParts, error) {
	parts := stream.GroupParts{Name: []byte(g.Name), LastID: g.LastID.id, EntriesRead: stream.Unknown}
	if g.EntriesRead != nil {
		parts.EntriesRead = *g.EntriesRead
	}
	add := func(consumer int, p jsonPending) {
		parts.Pending = append(parts.Pending, p.pending())
		parts.Consumers[consumer].Pending = append(parts.Consumers[consumer].Pending, p.ID.id)
	}
	index := map[present.Text]int{}
	for i, c := range g.Consumers {
		index[c.Name] = i
		parts.Consumers = append(parts.Consumers, stream.ConsumerParts{Name: []byte(c.Name), Seen: c.Seen.Time, Active: c.Active.Time})
		for _, p := range c.Pending {
			add(i, p)
		}
	}
	for _, p := range g.Pending {
		i, ok := index[p.Consumer]
		if !ok {
			return parts, fmt.Errorf("group %.64q has no consumer %.64q", string(g.Name), string(p.Consumer))
		}
		add(i, p.jsonPending)
	}
	for _, p := range g.Released {
		parts.Pending, parts.Released = append(parts.Pending, p.pending()), append(parts.Released, p.ID.id)
	}
	slices.SortFunc(parts.Pending, func(a, b stream.Pending) int { return a.ID.Compare(b.ID) })
	return parts, nil
}
