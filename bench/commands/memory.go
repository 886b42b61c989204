//go:build linux

package main

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"strconv"
)

// A burden is commands whose peak memory is measured.
type burden struct {
	name             string
	args             []string // of both servers
	prepare, measure iter.Seq[[]string]
}

// burdens returns commands that are made as they are sent, so they take no memory here.
func burdens(scale float64) []burden {
	scaled := func(n int) int { return max(int(float64(n)*scale), 1) }
	repeat := func(n int, command func(i int) []string) iter.Seq[[]string] {
		return func(yield func([]string) bool) {
			for i := range n {
				if !yield(command(i)) {
					return
				}
			}
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	text := noise(r, 64<<10)
	name := func(i int) string { return fmt.Sprintf("m%012d", i) } // 15 bytes in a listpack
	key := func(keys int) string { return "key:" + strconv.Itoa(r.IntN(keys)) }
	elements, fields, megabytes := scaled(1_000_000), scaled(200_000), scaled(50)
	nothing := repeat(0, nil)
	limited := []string{"--maxmemory", "100mb", "--maxmemory-policy", "allkeys-lru"}
	return []burden{
		{fmt.Sprintf("LRANGE 0 -1 of a %.0f MB list", float64(elements)*15/1e6), nil,
			repeat(elements, func(i int) []string { return []string{"RPUSH", "k", name(i)} }), one("LRANGE", "k", "0", "-1")},
		{fmt.Sprintf("HGETALL of %d fields", fields), nil,
			repeat(fields, func(i int) []string { return []string{"HSET", "k", name(i), name(-i)} }), one("HGETALL", "k")},
		{fmt.Sprintf("SET of %d MB", megabytes), nil, nothing,
			repeat(1, func(int) []string { return []string{"SET", "k", noise(r, megabytes<<20)} })},
		{fmt.Sprintf("RPUSH of %d elements", elements), nil, nothing,
			repeat(1, func(int) []string {
				words := []string{"RPUSH", "k"}
				for i := range elements {
					words = append(words, name(i))
				}
				return words
			})},
		{"100mb limit, SETs of 64 bytes", limited, nothing,
			repeat(2_500_000, func(int) []string { return []string{"SET", key(1e7), text[:64]} })},
		// Each power of two is as likely as any other. The mean is 8 KB.
		{"100mb limit, SETs of 16 bytes to 64 KB", limited, nothing,
			repeat(100_000, func(int) []string { return []string{"SET", key(1e5), text[:int(math.Exp2(4+12*r.Float64()))]} })},
	}
}

// memory prints the peak of each server's resident memory, and its rise above what was
// resident before the measured commands.
func (b *bench) memory() error {
	printHeader("Load", "Our peak", b.profile.String(), "Ours / theirs", "Our rise", b.profile.String(), "Ours / theirs")
	for _, load := range burdens(b.scale) {
		if !b.only.MatchString(load.name) {
			continue
		}
		err := b.withServers(load.args, func(p pair) error {
			if err := feed(load.prepare, p.clients()...); err != nil {
				return err
			}
			for _, side := range p.sides {
				if err := side.resetPeak(); err != nil {
					return err
				}
			}
			before, err := p.peaks()
			if err != nil {
				return err
			}
			if err := feed(load.measure, p.clients()...); err != nil {
				return err
			}
			peak, err := p.peaks()
			if err != nil {
				return err
			}
			cells := func(ours, theirs float64) string {
				return fmt.Sprintf("%.1f MB | %.1f MB | %.2fx", ours, theirs, ours/theirs)
			}
			fmt.Printf("| %s | %s | %s |\n", load.name, cells(peak[0], peak[1]), cells(peak[0]-before[0], peak[1]-before[1]))
			return nil
		})
		if err != nil {
			return fmt.Errorf("%s: %w", load.name, err)
		}
	}
	return nil
}
