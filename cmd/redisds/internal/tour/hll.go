package tour

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/redisds/redisds/hyperloglog"
	"github.com/redisds/redisds/internal/algo/hll"
	"github.com/redisds/redisds/internal/draw"
)

func tellHLL(p *page) {
	tryHLL(p, []string{"ada", "bob", "ada", "eve", "1..100000"})
	p.say(`The lesson: a HyperLogLog keeps no elements, only the rarest hash that each register has seen. Rare hashes
		turn up only among many elements, so together the registers tell how many there were. The usual error is 0.81%%.
		While most registers are 0, the sparse form stores them as runs, in far less than the 12 KiB of the dense form.`)
}

func tryHLL(p *page, words []string) {
	p.say(`A HyperLogLog estimates how many distinct elements it has seen. 14 bits of an element's hash choose one of
		16384 registers. The other bits end in some number of zeros. The register keeps the greatest such number, plus
		one. A new sketch is sparse: it stores runs of equal registers. XZERO and ZERO are runs of zeros, and VAL is a run
		of another value. A > marks what each step changes.`)
	s, seen := hyperloglog.New(), map[string]bool{}
	p.draw(s.Layout())
	for _, word := range words {
		elements := []string{word}
		if strings.Contains(word, "..") {
			elements = nil
			first, last := numberRange(p, word)
			for n := first; n <= last; n++ {
				elements = append(elements, strconv.Itoa(n))
			}
		}
		p.step(fmt.Sprintf("PFADD %.40s", word))
		changed, known := false, len(seen)
		p.drawChange(s.LayoutWith, func() {
			for _, e := range elements {
				changed = s.Add([]byte(e)) || changed
				seen[e] = true
			}
		})
		if hll.IsDense(s.Bytes()) {
			p.say(`The sketch is dense. Each register takes 6 bits, so a group of three bytes holds four registers.`)
		}
		switch fresh := len(seen) - known; {
		case fresh == 0:
			p.say(`No register changed. An element always has the same hash, so it cannot count twice.`)
		case !changed:
			p.say(`The sketch has missed %s. Each register that was chosen already held a number at least as great.
				The estimate allows for such misses.`, draw.Count(fresh, "new element"))
		}
		p.say(`The estimate is %d, and the true count is %d. The sketch takes %d bytes.`, s.Count(), len(seen), len(s.Bytes()))
	}
}
