package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/rdb"
)

const oneKey = `{"db":0,"key":"k","type":"string","encoding":"raw","value":"v"}` + "\n"

func TestAnOutputIsCompressedAsItsNameSays(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"a.rdb.gz", "a.rdb.zst", "a.rdb.lz4"} {
		path := filepath.Join(dir, name)
		_, _, errConvert := runRDB([]byte(oneKey), "convert", "-", path, "--to", "7.2")
		file, _ := os.ReadFile(path)
		got, _, err := runRDB(file, "json", "-")
		if errConvert != nil || err != nil || got != oneKey || strings.HasPrefix(string(file), "REDIS") {
			t.Errorf("%s: errors %v and %v, got %s from %q", name, errConvert, err, got, file)
		}
	}
	path := filepath.Join(dir, "a.rdb.xz")
	_, _, err := runRDB([]byte(oneKey), "convert", "-", path, "--to", "7.2")
	if _, errStat := os.Stat(path); err == nil || errStat == nil {
		t.Errorf("an xz file was written; error = %v", err)
	}
}

func TestOnlyALogMayBeEmpty(t *testing.T) {
	for name, isValid := range map[string]bool{"appendonly.aof": true, "dump.rdb": false} {
		path := filepath.Join(t.TempDir(), name)
		os.WriteFile(path, nil, 0o600)
		if out, _, err := runRDB(nil, "check", path); (err == nil) != isValid || strings.Contains(out, "OK: 0 keys") != isValid {
			t.Errorf("%s: error = %v, output = %s", name, err, out)
		}
	}
}

func TestEveryFlagTakesBothSpellingsOfARelease(t *testing.T) {
	for _, p := range profile.All {
		target, _ := rdb.ParseTarget(p.Name)
		_, number, _ := strings.Cut(target.String(), "-")
		for _, name := range []string{target.String(), number, number + ".1"} {
			if cfg, err := profile.Parse(name); err != nil || rdb.TargetOf(cfg) != target {
				t.Errorf("%s: error = %v", name, err)
			}
			for _, line := range []string{"convert - - --to", "keys - --server", "check - --profile"} {
				if _, _, err := runRDB([]byte(oneKey), append(strings.Fields(line), name)...); err != nil {
					t.Errorf("%s %s: %v", line, name, err)
				}
			}
		}
	}
	for _, name := range []string{"redis-7.0", "redis-7.3", "redis-9", "valkey-9.2", "redis-7.20", ""} {
		if _, err := profile.Parse(name); err == nil {
			t.Errorf("%q is taken for a profile", name)
		}
	}
}

func TestSalvageRemembersOnlySoManyDamagedKeys(t *testing.T) {
	file := "REDIS0004" + strings.Repeat("\x00\x01k\x01v", 1501) + "\x00\x01z\x01v\xff"
	out, notes, err := runRDB([]byte(file), "json", "-", "--salvage")
	named := strings.Count(notes, "duplicate key")
	if err != nil || strings.Count(out, "\n") != 2 || named != 1000 || !strings.Contains(notes, "500 more keys") || !strings.Contains(notes, "1500 damaged keys") {
		t.Errorf("error = %v, with %d keys named and the output %s", err, named, out)
	}
}
