//go:build linux

package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/rdb"
)

// A row is one script on one value.
type row struct {
	kind, name string
	script     script
}

// A series is rows that run one after another on the same keys.
type series struct {
	value
	rows []row
}

// plan returns the rows that the options choose.
func (o options) plan() (all []series) {
	for _, v := range values(o.profile, o.sizes) {
		var shared []row
		for _, g := range table {
			if !v.hasAny(g.tags) || g.traits&onlyValkey != 0 && o.profile != rdb.Valkey91 || g.traits&onlyRedis88 != 0 && o.profile != rdb.Redis88 {
				continue
			}
			for line := range strings.Lines(strings.TrimSpace(g.scripts)) {
				r := row{g.kind, fmt.Sprintf("%s, %v: %s", g.kind, v, strings.TrimSpace(line)), parse(line)}
				switch {
				case !o.only.MatchString(r.name):
				case g.traits&replaces == 0:
					shared = append(shared, r)
				default:
					all, shared = append(all, series{v, append(shared, r)}), nil
				}
			}
		}
		if len(shared) > 0 {
			all = append(all, series{v, shared})
		}
	}
	return all
}

// A result is the nanoseconds of processor time for one command of a row.
type result struct {
	row
	ours, theirs, ratio float64
}

// rows goes on after a failure, which costs only the rest of its series.
func (b *bench) rows() (err error) {
	var results []result
	plan := b.plan()
	for i, s := range plan {
		fmt.Fprintf(os.Stderr, "%d/%d %v\n", i+1, len(plan), s.value)
		err = errors.Join(err, b.withServers(nil, func(p pair) error {
			k := newKeyspace(s.value, b.sizes)
			if err := k.load(p.clients()...); err != nil {
				return fmt.Errorf("loading %v: %w", s.value, err)
			}
			if err := p.startProfile(); err != nil {
				return err
			}
			for _, r := range s.rows {
				measured, err := b.measure(p, k, r)
				if err != nil {
					return fmt.Errorf("%s: %w", r.name, err)
				}
				results = append(results, measured)
			}
			return nil
		}))
	}
	b.printResults(results)
	return err
}

func (b *bench) measure(p pair, k *keyspace, r row) (result, error) {
	// Ever longer rounds warm both servers up, and find the steps that take b.time.
	steps := 1
	for {
		used, err := b.round(p, k, r, steps)
		if err != nil {
			return result{}, err
		}
		mean := (used[0] + used[1]) / 2
		if mean >= b.time/8 {
			steps = int(math.Ceil(float64(steps) * float64(b.time) / float64(mean)))
			break
		}
		steps *= 6
	}
	var ours, theirs, ratios []float64
	commands := float64(steps * len(r.script))
	for range b.rounds {
		used, err := b.round(p, k, r, steps)
		if err != nil {
			return result{}, err
		}
		ours, theirs = append(ours, float64(used[0])/commands), append(theirs, float64(used[1])/commands)
		ratios = append(ratios, float64(used[1])/float64(used[0]))
	}
	return result{r, median(ours), median(theirs), median(ratios)}, k.tidy(p.clients()...)
}

// round sends the same steps to our server and then to its peer, and returns the processor
// time of each. Our clock is read after the peer's turn, so it includes a collection that
// outlasts our last reply.
func (b *bench) round(p pair, k *keyspace, r row, steps int) (used [2]time.Duration, err error) {
	pipelines := slices.Collect(batches(k.steps(r.script, steps), b.depth))
	before, err := p.clocks()
	if err != nil {
		return used, err
	}
	var replied [2]int
	for i, side := range p.sides {
		for _, pipeline := range pipelines {
			size, err := side.send(pipeline, nil)
			if err != nil {
				return used, err
			}
			replied[i] += size
		}
	}
	if !roughlyEqual(replied[0], replied[1]) {
		return used, fmt.Errorf("our replies took %d bytes, and those of %s took %d", replied[0], b.profile, replied[1])
	}
	after, err := p.clocks()
	return [2]time.Duration{after[0] - before[0], after[1] - before[1]}, err
}

// roughlyEqual allows for random picks, idle times and the length of a scan.
func roughlyEqual(a, b int) bool { return 2*max(a, b) <= 3*min(a, b)+64 }

func (b *bench) printResults(results []result) {
	if len(results) == 0 {
		return
	}
	slices.SortStableFunc(results, func(a, b result) int { return cmp.Compare(a.ratio, b.ratio) })
	byKind := map[string][]float64{}
	var all []float64
	printHeader("Row", "Ours", b.profile.String(), "Theirs / ours")
	for _, r := range results {
		fmt.Printf("| `%s` | %.0f ns | %.0f ns | %.2fx |\n", r.name, r.ours, r.theirs, r.ratio)
		byKind[r.kind], all = append(byKind[r.kind], r.ratio), append(all, r.ratio)
	}
	printHeader("Type", "Rows", "Below 0.75x", "Worst", "Geometric mean")
	for _, kind := range slices.Sorted(maps.Keys(byKind)) {
		printSummary(kind, byKind[kind])
	}
	printSummary("all", all)
}

// printSummary takes ratios in ascending order.
func printSummary(kind string, ratios []float64) {
	slow, _ := slices.BinarySearch(ratios, 0.75)
	fmt.Printf("| %s | %d | %d | %.2fx | %.2fx |\n", kind, len(ratios), slow, ratios[0], geometricMean(ratios))
}

func geometricMean(ratios []float64) float64 {
	var sum float64
	for _, ratio := range ratios {
		sum += math.Log(ratio)
	}
	return math.Exp(sum / float64(len(ratios)))
}
