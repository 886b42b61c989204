package db

import (
	"github.com/redisds/redisds/db/internal/store"
)

const poolSize = 16

// A pool holds the best keys to evict among all that have been sampled.
type pool struct {
	policy     Policy // the one that the priorities were computed under
	len        int
	candidates [poolSize]candidate // sorted, with the lowest priority first
}

// A candidate is the place of a key that was sampled. The key is evicted only if one of
// that priority is still there, so a key that has been used since is spared.
type candidate struct {
	priority int64
	at       store.Ref
	database uint16
	shard    uint8
}

// offer adds the samples of a shard that are better than the pool's worst.
func (p *pool) offer(uc usageClock, shard int, samples []store.Entry) {
	if p.policy != uc.settings.Policy {
		p.policy, p.len = uc.settings.Policy, 0
	}
	for _, e := range samples {
		if priority := uc.priority(e.Record()); p.len < poolSize || priority < p.candidates[poolSize-1].priority {
			p.insert(candidate{priority, e.At, uint16(e.Database()), uint8(shard)})
		}
	}
}

func (p *pool) insert(c candidate) {
	p.len = min(p.len+1, poolSize)
	i := p.len - 1
	for ; i > 0 && p.candidates[i-1].priority > c.priority; i-- {
		p.candidates[i] = p.candidates[i-1]
	}
	p.candidates[i] = c
	if i > 0 && p.candidates[i-1] == c { // the key was sampled before
		p.len = i + copy(p.candidates[i:], p.candidates[i+1:p.len])
	}
}

// take removes the best candidates, as many as fit in best, and returns them.
func (p *pool) take(best []candidate) []candidate {
	n := copy(best, p.candidates[:p.len])
	p.len = copy(p.candidates[:], p.candidates[n:p.len])
	return best[:n]
}
