//go:build linux

package main

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

// clients runs redis-benchmark against each server in turn.
func (b *bench) clients() error {
	binary, err := oracle.Binary(b.profile.String())
	if err != nil {
		return err
	}
	tool := filepath.Join(filepath.Dir(binary), "redis-benchmark")
	printHeader("Command", "Ours, a second", b.profile.String(), "Ours / theirs")
	for _, command := range []string{"SET", "GET", "LPUSH", "ZADD"} {
		if !b.only.MatchString(command) {
			continue
		}
		err := b.withServers(nil, func(p pair) error {
			if err := feed(benchmarkKeys, p.clients()...); err != nil {
				return err
			}
			if err := p.startProfile(); err != nil {
				return err
			}
			var rates [2][]float64
			for range b.rounds {
				for i, side := range p.sides {
					rate, err := b.rate(tool, side.socket, command)
					if err != nil {
						return err
					}
					rates[i] = append(rates[i], rate)
				}
			}
			ours, theirs := median(rates[0]), median(rates[1])
			fmt.Printf("| %s | %.0f | %.0f | %.2fx |\n", command, ours, theirs, ours/theirs)
			return nil
		})
		if err != nil {
			return err
		}
	}
	return nil
}

const benchmarkKeyCount = 100_000

// benchmarkKeys yields the commands that make the keys which redis-benchmark gets.
func benchmarkKeys(yield func([]string) bool) {
	for i := range benchmarkKeyCount {
		if !yield([]string{"SET", fmt.Sprintf("key:%012d", i), "xxx"}) {
			return
		}
	}
}

// rate returns the requests per second of one run, with redis-benchmark's 50 clients.
func (b *bench) rate(tool, socket, command string) (float64, error) {
	requests := max(2*b.time.Microseconds(), 1000)
	out, err := exec.Command(tool, "-s", socket, "-t", command, "-n", fmt.Sprint(requests), "-r", strconv.Itoa(benchmarkKeyCount), "--csv").Output()
	if err != nil {
		return 0, fmt.Errorf("redis-benchmark: %w", err)
	}
	rows, err := csv.NewReader(bytes.NewReader(out)).ReadAll()
	if err != nil || len(rows) < 2 || len(rows[1]) < 2 {
		return 0, fmt.Errorf("redis-benchmark printed %q for %s", out, command)
	}
	return strconv.ParseFloat(rows[1][1], 64)
}
