package stream

import (
	"bytes"
	"slices"

	"github.com/redisds/redisds/internal/mem/footprint"
)

// Idempotency is what a stream remembers so that a producer can send an entry twice, and have it
// added once: XADD's IDMP. The producer gives each entry a key of its own choice.
type Idempotency struct {
	Seconds int64 `json:"seconds"`  // how long a key is kept, from the time in its entry's ID
	MaxKeys int64 `json:"max_keys"` // the most keys of one producer; its oldest make room

	Producers  []Producer `json:"producers,omitempty"` // in order of name
	Added      int64      `json:"added"`               // how many keys were ever remembered
	Duplicates int64      `json:"duplicates"`          // how many were sent again
}

// A Producer is a name and the keys that were sent under it, oldest first.
type Producer struct {
	Name []byte           `json:"name"`
	Keys []IdempotencyKey `json:"keys"`
}

// An IdempotencyKey is a producer's key, and the ID that its entry got.
type IdempotencyKey struct {
	Key []byte `json:"key"`
	ID  ID     `json:"id"`
}

// A ledger is the Idempotency of a stream that has used it.
type ledger struct {
	Idempotency // without Producers

	producers map[string]*keyQueue
	nextSweep int64 // Unix milliseconds; as in Redis, keys expire once a second
	held      int
}

type keyQueue struct {
	keys []IdempotencyKey
	ids  map[string]ID
}

// These estimate the bytes of a producer and of a key, apart from their text.
const producerBytes, keyBytes = 400, 96

func newLedger(from Idempotency) *ledger {
	l := &ledger{Idempotency: from, producers: map[string]*keyQueue{}}
	for _, p := range from.Producers {
		for _, k := range p.Keys {
			l.add(p.Name, k)
		}
	}
	l.Producers = nil
	return l
}

// add stores a copy of a key, unless the producer has it already.
func (l *ledger) add(producer []byte, k IdempotencyKey) {
	q := l.producers[string(producer)]
	if q == nil {
		q = &keyQueue{ids: map[string]ID{}}
		l.producers[string(producer)] = q
		l.held += producerBytes + len(producer)
	}
	if _, known := q.ids[string(k.Key)]; known {
		return
	}
	q.keys, q.ids[string(k.Key)] = append(q.keys, IdempotencyKey{bytes.Clone(k.Key), k.ID}), k.ID
	l.held += keyBytes + 2*len(k.Key)
	l.dropOldest(q, int(max(int64(len(q.keys))-l.MaxKeys, 0)))
}

func (l *ledger) dropOldest(q *keyQueue, n int) {
	for _, k := range q.keys[:n] {
		delete(q.ids, string(k.Key))
		l.held -= keyBytes + 2*len(k.Key)
	}
	clear(q.keys[:n])
	q.keys = q.keys[n:]
}

// expired returns how many of a producer's oldest keys a sweep would drop now.
func (l *ledger) expired(q *keyQueue, now int64) (n int) {
	for now >= l.nextSweep && n < len(q.keys) && l.Seconds < now/1000 && q.keys[n].ID.Ms <= uint64(now-1000*l.Seconds) {
		n++
	}
	return n
}

func (l *ledger) memoryUsage() int {
	if l == nil {
		return 0
	}
	return footprint.Of(l) + l.held
}

// editLedger returns the ledger, which it makes if necessary, without its expired keys.
func (s *Stream) editLedger() *ledger {
	if s.ledger == nil {
		s.ledger = newLedger(s.Idempotency())
	}
	l, now := s.ledger, s.options.now()
	if now < l.nextSweep {
		return l
	}
	for name, q := range l.producers {
		l.dropOldest(q, l.expired(q, now))
		if len(q.keys) == 0 {
			delete(l.producers, name)
			l.held -= producerBytes + len(name)
		}
	}
	l.nextSweep = now + 1000
	return l
}

// Idempotency returns a copy of the keys that the stream remembers, and their limits, in
// O(n log n). Both limits are 100 until they are set.
func (s *Stream) Idempotency() Idempotency {
	if s.ledger == nil {
		return Idempotency{Seconds: 100, MaxKeys: 100}
	}
	all, now := s.ledger.Idempotency, s.options.now()
	for name, q := range s.ledger.producers {
		p := Producer{Name: []byte(name)}
		for _, k := range q.keys[s.ledger.expired(q, now):] {
			p.Keys = append(p.Keys, IdempotencyKey{bytes.Clone(k.Key), k.ID})
		}
		if p.Keys != nil {
			all.Producers = append(all.Producers, p)
		}
	}
	slices.SortFunc(all.Producers, func(a, b Producer) int { return bytes.Compare(a.Name, b.Name) })
	return all
}

// SetIdempotency sets the limits of [Idempotency], as XCFGSET does, in O(1). A limit that is not
// positive stays as it is. If one changes, the stream forgets every key.
func (s *Stream) SetIdempotency(seconds, maxKeys int64) {
	limits := s.editLedger().Idempotency
	if seconds > 0 {
		limits.Seconds = seconds
	}
	if maxKeys > 0 {
		limits.MaxKeys = maxKeys
	}
	if limits.Seconds != s.ledger.Seconds || limits.MaxKeys != s.ledger.MaxKeys {
		s.ledger = newLedger(limits)
	}
}

// Duplicate returns the ID of the entry that a producer has sent with a key, if the stream
// remembers one, in amortised O(1). It counts each duplicate, and so is a write.
func (s *Stream) Duplicate(producer, key []byte) (id ID, found bool) {
	id, found = s.editLedger().find(producer, key)
	if found {
		s.ledger.Duplicates++
	}
	return id, found
}

func (l *ledger) find(producer, key []byte) (id ID, found bool) {
	if q := l.producers[string(producer)]; q != nil {
		id, found = q.ids[string(key)]
	}
	return id, found
}

// Remember records the ID of the entry that a producer has sent with a key, as XIDMPRECORD does,
// in amortised O(1). It reports false, and changes nothing, if the key has another ID.
func (s *Stream) Remember(producer, key []byte, id ID) bool {
	l := s.editLedger()
	if old, found := l.find(producer, key); found {
		return old == id
	}
	l.add(producer, IdempotencyKey{key, id})
	l.Added++
	return true
}
