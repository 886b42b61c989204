//go:build unix

// Command rdb measures "redisds rdb" beside redis-check-rdb and a server's own
// load, on a file that the server has written, and prints a Markdown table.
//
//	go run ./rdb [-mb size] [-rounds count] [-server name] [-keep dir]
package main

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

func main() {
	var b bench
	flag.IntVar(&b.megabytes, "mb", 100, "rough size of the file; a second one is a tenth of it")
	flag.IntVar(&b.rounds, "rounds", 5, "runs of each contender; the median counts")
	flag.StringVar(&b.server, "server", "redis-7.2", "the server that writes and loads the files")
	flag.StringVar(&b.dir, "keep", "", "leave the files in this `directory`, and reuse them")
	flag.Parse()
	if err := b.run(); err != nil {
		fmt.Fprintln(os.Stderr, "rdb:", err)
		os.Exit(1)
	}
}

type bench struct {
	megabytes, rounds int
	server, dir       string
	bin               string // the directory of the server's programs
}

func (b *bench) run() error {
	if b.megabytes < 10 || b.rounds < 1 {
		return fmt.Errorf("-mb must be at least 10, and -rounds positive")
	}
	binary, err := oracle.Binary(b.server)
	if err != nil {
		return err
	}
	b.bin = filepath.Dir(binary)
	if b.dir == "" {
		b.dir, err = os.MkdirTemp("", "bench")
		if err != nil {
			return err
		}
		defer os.RemoveAll(b.dir)
	}
	tool := filepath.Join(b.dir, "redisds")
	if err := build(tool); err != nil {
		return err
	}
	fmt.Printf("%s %s/%s, files from %s, median of %d rounds\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, b.server, b.rounds)
	fmt.Println("| File | What | Time | CPU | Peak memory | Peer's time / ours | Peer's CPU / ours |\n|--:|---|--:|--:|--:|--:|--:|")
	for _, megabytes := range []int{b.megabytes / 10, b.megabytes} {
		if err := b.measure(tool, megabytes); err != nil {
			return err
		}
	}
	return nil
}

// build builds the tool in its own module, which alone has its dependencies.
func build(tool string) error {
	root, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/redisds/redisds").Output()
	if err != nil {
		return err
	}
	_, err = timed("go", "build", "-C", string(root[:len(root)-1]), "-o", tool, "./cmd/redisds")
	return err
}

type contender struct {
	name string
	peer int // the index of the contender that it is compared with, or -1
	run  func() (cost, error)
}

func (b *bench) contenders(tool, file string) []contender {
	program := func(args ...string) func() (cost, error) {
		return func() (cost, error) { return timed(args...) }
	}
	all := []contender{
		{"redis-check-rdb", -1, program(filepath.Join(b.bin, "redis-check-rdb"), file)},
		{"check", 0, program(tool, "rdb", "check", file)},
		{"the server's load", -1, func() (cost, error) { return b.load(file) }},
	}
	for _, target := range []string{"valkey-9.1", "redis-7.2", "redis-6.2", "redis-3.0", "resp"} {
		all = append(all, contender{"convert to " + target, 2,
			program(tool, "rdb", "convert", file, filepath.Join(b.dir, "out"), "--to", target, "--allow-loss", "--force")})
	}
	check := all[1].run
	checkTwice := func() (cost, error) {
		one, err := check()
		return cost{2 * one.wall, 2 * one.cpu, one.peak}, err
	}
	return append(all,
		contender{"check of two files", -1, checkTwice},
		contender{"diff of two files", len(all), program(tool, "rdb", "diff", file, file)})
}

func (b *bench) measure(tool string, megabytes int) error {
	file := filepath.Join(b.dir, fmt.Sprintf("%s-%d.rdb", b.server, megabytes))
	if _, err := os.Stat(file); err != nil {
		if err := b.save(file, megabytes); err != nil {
			return err
		}
	}
	info, err := os.Stat(file)
	if err != nil {
		return err
	}
	all := b.contenders(tool, file)
	costs := make([][]cost, len(all))
	for range b.rounds { // in turn, so that a slow period of the machine affects all
		for i, c := range all {
			one, err := c.run()
			if err != nil {
				return err
			}
			costs[i] = append(costs[i], one)
		}
	}
	for i, c := range all {
		ours, ratios := median(costs[i]), " | "
		if c.peer >= 0 {
			peer := median(costs[c.peer])
			ratios = fmt.Sprintf("%.1fx | %.1fx", peer.wall.Seconds()/ours.wall.Seconds(), peer.cpu.Seconds()/ours.cpu.Seconds())
		}
		fmt.Printf("| %.0f MB | %s | %.2f s | %.2f s | %.0f MB | %s |\n",
			float64(info.Size())/1e6, c.name, ours.wall.Seconds(), ours.cpu.Seconds(), float64(ours.peak)/1e6, ratios)
	}
	return nil
}

func median(costs []cost) cost {
	return cost{
		middle(costs, func(c cost) time.Duration { return c.wall }),
		middle(costs, func(c cost) time.Duration { return c.cpu }),
		middle(costs, func(c cost) int64 { return c.peak }),
	}
}

func middle[T cmp.Ordered](costs []cost, of func(cost) T) T {
	var values []T
	for _, c := range costs {
		values = append(values, of(c))
	}
	slices.Sort(values)
	return values[len(values)/2]
}
