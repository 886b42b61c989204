//go:build linux

// Command commands measures the commands of "redisds serve" beside the server that its
// profile imitates, and prints Markdown tables. Run it in the directory above its own:
//
//	go run ./commands [flags] [section ...]
//
// With no section, it runs them all:
//
//	rows     the processor time of both servers for every data command, in pipelines
//	calls    the common commands through a Session, a Tx and package object
//	clients  redis-benchmark without a pipeline
//	memory   the peak memory of both servers
//
// A row is named by its type, its value and its commands, as in
// "hash, listpack hash of 20: HGET $k $m". This profiles HGET on every hash:
//
//	go run ./commands -only ': HGET ' -time 500ms -cpuprofile cpu.prof rows
//
// The default rounds are short, and their median can leave out a collection that comes
// less often than every other round. So confirm a figure with a longer -time.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/redisds/redisds/object"
)

// A profile is a release that our server imitates.
type profile struct {
	name, peer string
	config     func() *object.Config
}

var profiles = []profile{
	{"7.2", "redis-7.2", object.Redis72},
	{"7.4", "redis-7.4", object.Redis74},
	{"8.8", "redis-8.8", object.Redis88},
	{"valkey-9.1", "valkey-9.1", object.Valkey91},
}

type options struct {
	profile
	sizes
	only          *regexp.Regexp
	rounds, depth int
	time          time.Duration
	cpuProfile    string
}

type section struct {
	name, title string
	run         func(*bench) error
}

var sections = []section{
	{"rows", "Processor time of a pipelined command", (*bench).rows},
	{"calls", "Calls in one process", (*bench).calls},
	{"clients", "redis-benchmark without a pipeline", (*bench).clients},
	{"memory", "Peak memory", (*bench).memory},
}

func main() {
	o := options{profile: profiles[0], sizes: defaultSizes}
	flag.Func("profile", "imitate and compare with this `release`: 7.2 (the default), 7.4 or valkey-9.1", func(name string) error {
		i := slices.IndexFunc(profiles, func(p profile) bool { return p.name == name || p.peer == name })
		if i < 0 {
			return errors.New("no such profile")
		}
		o.profile = profiles[i]
		return nil
	})
	only := flag.String("only", "", "run only the rows whose name fits this `regexp`")
	flag.IntVar(&o.rounds, "rounds", 3, "runs of each row on each server; the median counts")
	flag.DurationVar(&o.time, "time", 15*time.Millisecond, "the processor time of one run of a row; redis-benchmark's runs grow with it")
	flag.IntVar(&o.depth, "pipeline", 100, "commands that are sent before their replies are read")
	flag.Float64Var(&o.scale, "size", o.scale, "multiply the size of each value by this `factor`, as far as its encoding allows")
	flag.IntVar(&o.width, "width", o.width, "`bytes` in each element of a collection, from 10 to 64")
	flag.IntVar(&o.spread, "spread", o.spread, "a small value gets as many keys as hold this `number` of elements")
	flag.StringVar(&o.cpuProfile, "cpuprofile", "", "write a CPU profile of our server, in the sections rows and clients, to this `file`")
	flag.Parse()
	if err := run(o, *only, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "commands:", err)
		os.Exit(1)
	}
}

func run(o options, only string, names []string) (err error) {
	if o.rounds < 1 || o.time <= 0 || o.depth < 1 || !(o.scale > 0) || o.spread < 1 {
		return errors.New("-rounds, -time, -pipeline, -size and -spread must be positive")
	}
	if o.width < 10 || o.width > 64 {
		return fmt.Errorf("-width %d: want 10 to 64", o.width)
	}
	o.only, err = regexp.Compile(only)
	if err != nil {
		return err
	}
	for _, name := range names {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			return fmt.Errorf("no section is called %q", name)
		}
	}
	b := &bench{options: o}
	b.dir, err = os.MkdirTemp("", "commands")
	if err != nil {
		return err
	}
	defer os.RemoveAll(b.dir)
	if err := b.build(); err != nil {
		return err
	}
	fmt.Printf("Profile %s beside %s, median of %d rounds\n", o.name, o.peer, o.rounds)
	for _, s := range sections {
		if len(names) == 0 || slices.Contains(names, s.name) {
			fmt.Printf("\n## %s\n", s.title)
			err = errors.Join(err, s.run(b))
		}
	}
	return errors.Join(err, b.mergeProfiles())
}

// printHeader starts a table whose first column is text, and whose others are numbers.
func printHeader(columns ...string) {
	fmt.Printf("\n| %s |\n|---|%s\n", strings.Join(columns, " | "), strings.Repeat("--:|", len(columns)-1))
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
