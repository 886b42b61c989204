//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A bench is one run of this program.
type bench struct {
	options
	dir      string   // temporary
	profiles []string // a file for each server that was profiled
}

func (b *bench) binary() string { return filepath.Join(b.dir, "redisds") }

func goTool(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	var log strings.Builder
	cmd.Stderr = &log
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", strings.Join(args, " "), err, &log)
	}
	return strings.TrimSpace(string(out)), nil
}

// build compiles the tool of this checkout. The tool has no flag for a CPU profile, so an
// overlay adds a file to it if one is wanted.
func (b *bench) build() error {
	root, err := goTool("list", "-m", "-f", "{{.Dir}}", "github.com/redisds/redisds")
	if err != nil {
		return err
	}
	args := []string{"build", "-C", root, "-o", b.binary()}
	if b.cpuProfile != "" {
		overlay, err := json.Marshal(map[string]map[string]string{"Replace": {
			filepath.Join(root, "cmd/redisds/profiled.go"): filepath.Join(root, "bench/commands/testdata/profiled.go"),
		}})
		if err != nil {
			return err
		}
		file := filepath.Join(b.dir, "overlay.json")
		if err := os.WriteFile(file, overlay, 0o600); err != nil {
			return err
		}
		args = append(args, "-overlay", file)
	}
	_, err = goTool(append(args, "./cmd/redisds")...)
	return err
}

func (b *bench) mergeProfiles() error {
	if b.cpuProfile == "" {
		return nil
	}
	if len(b.profiles) == 0 {
		return errors.New("-cpuprofile: nothing ran in the sections rows and clients")
	}
	_, err := goTool(append([]string{"tool", "pprof", "-proto", "-output", b.cpuProfile}, b.profiles...)...)
	return err
}
