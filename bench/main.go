// Command bench measures redisds beside what a Go programmer would pick instead,
// and prints the tables of results.md. Run it in its own directory:
//
//	go run . [flags] [section ...]
//
// The sections are speed, small, tables, memory, return, growth, holds, hits, rdb and scripts.
// With none, it runs them all.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
)

type options struct {
	n, rounds int
	sizes     bool
	only      *regexp.Regexp
	chart     string
}

type section struct {
	name, title string
	run         func(options) error
}

var sections = []section{
	{"speed", "Speed", speed},
	{"small", "Speed at a thousand elements", speedWhenSmall},
	{"tables", "hashtable with each kind of key", tables},
	{"memory", "Memory beside the servers", memoryBesideServers},
	{"return", "Memory comes back", memoryComesBack},
	{"growth", "Growth and pauses", growth},
	{"holds", "The longest wait of another caller", holds},
	{"hits", "Hit ratios", hitRatios},
	{"rdb", "RDB files", rdbFiles},
	{"scripts", "Lua scripts", scripts},
}

func main() {
	var o options
	flag.IntVar(&o.n, "n", 1_000_000, "elements in each structure")
	flag.IntVar(&o.rounds, "rounds", 3, "runs of each contender at each size; the median counts")
	flag.BoolVar(&o.sizes, "sizes", true, "in the speed section, give maps and trees the median of 0.7n, n and 1.3n elements")
	flag.StringVar(&o.chart, "chart", "", "draw the speed section in this SVG `file`")
	only := flag.String("only", "", "run only the rows whose name and peer fit this `regexp`")
	profile := flag.String("cpuprofile", "", "write a CPU profile to this `file`")
	flag.Parse()
	if err := run(o, *only, *profile, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(o options, only, profile string, names []string) (err error) {
	if o.n < 100 || o.rounds < 1 {
		return errors.New("-n must be at least 100, and -rounds positive")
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
	if profile != "" {
		f, err := os.Create(profile)
		if err != nil {
			return err
		}
		defer f.Close()
		if err := pprof.StartCPUProfile(f); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}

	fmt.Printf("%s %s/%s, %d cores, %d elements, median of %d rounds\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), o.n, o.rounds)
	for _, s := range sections {
		if len(names) > 0 && !slices.Contains(names, s.name) {
			continue
		}
		fmt.Printf("\n## %s\n", s.title)
		if err := s.run(o); err != nil {
			return err
		}
	}
	return nil
}

// printHeader starts a table. Its first few columns are text, and the others are numbers.
func printHeader(textColumns int, columns ...string) {
	printRow(columns...)
	fmt.Println("|" + strings.Repeat("---|", textColumns) + strings.Repeat("--:|", len(columns)-textColumns))
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// rdbFiles runs a separate program. That program measures the peak memory of its child
// processes, and a child's peak starts at the memory of its parent.
func rdbFiles(o options) error {
	if err := (match{peerName: redis72}).missing(); err != nil {
		fmt.Fprintln(os.Stderr, "skipping:", err)
		return nil
	}
	cmd := exec.Command("go", "run", "./rdb", "-rounds", fmt.Sprint(o.rounds))
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	return cmd.Run()
}
