// Command weight measures what an import adds to a program: the processor time to build
// it, and the bytes of its executable. It builds the programs in testdata, and prints a
// Markdown table. Run it in the directory above its own:
//
//	go run ./weight [-rounds count]
package main

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// Each of these names a program in testdata.
const (
	base = "base"
	peer = "otter"
)

var imports = []string{peer, "hashtable", "object", "db"}

func main() {
	rounds := flag.Int("rounds", 3, "builds of each program; the median counts")
	flag.Parse()
	if err := run(max(*rounds, 1)); err != nil {
		fmt.Fprintln(os.Stderr, "weight:", err)
		os.Exit(1)
	}
}

func run(rounds int) error {
	dir, err := os.MkdirTemp("", "weight")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	baseCache := filepath.Join(dir, "cache")
	plain, err := build(source(base), dir, "GOCACHE="+baseCache)
	if err != nil {
		return err
	}

	times, added := map[string][]time.Duration{}, map[string]int64{}
	for range rounds {
		for _, name := range imports {
			c, err := buildOnCopy(baseCache, source(name))
			if err != nil {
				return err
			}
			times[name], added[name] = append(times[name], c.cpu), c.bytes-plain.bytes
		}
	}

	fmt.Println("| Import | Processor time to build | Over otter's | Bytes added |")
	fmt.Println("|---|--:|--:|--:|")
	for _, name := range imports {
		seconds := median(times[name])
		fmt.Printf("| %s | %.1f s | %.2fx | %d KB |\n", name, seconds, seconds/median(times[peer]), added[name]/1000)
	}
	return nil
}

func source(name string) string { return "./weight/testdata/" + name }

func median(times []time.Duration) float64 {
	return slices.Sorted(slices.Values(times))[len(times)/2].Seconds()
}

type cost struct {
	cpu   time.Duration // of the go command and all that it runs
	bytes int64         // of the executable
}

// buildOnCopy builds a program with a copy of a build cache, and so leaves the cache as it is.
func buildOnCopy(cache, program string) (cost, error) {
	dir, err := os.MkdirTemp("", "weight")
	if err != nil {
		return cost{}, err
	}
	defer os.RemoveAll(dir)
	copied := filepath.Join(dir, "cache")
	if err := os.CopyFS(copied, os.DirFS(cache)); err != nil {
		return cost{}, err
	}
	return build(program, dir, "GOCACHE="+copied)
}

// build compiles and links a program into dir, with env added to the environment.
func build(program, dir string, env ...string) (cost, error) {
	executable := filepath.Join(dir, "program")
	cmd := exec.Command("go", "build", "-o", executable, program)
	cmd.Env = append(os.Environ(), env...)
	if out, err := cmd.CombinedOutput(); err != nil {
		return cost{}, fmt.Errorf("building %s: %w\n%s", program, err, out)
	}
	info, err := os.Stat(executable)
	if err != nil {
		return cost{}, err
	}
	return cost{cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), info.Size()}, nil
}
