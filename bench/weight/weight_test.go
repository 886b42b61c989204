package main

import (
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/redisds/redisds/"

func TestSizesHaveNotGrownByAFifth(t *testing.T) {
	t.Chdir("..")
	page, err := os.ReadFile("../docs/performance.md")
	if err != nil {
		t.Fatal(err)
	}
	size := func(name string) int64 {
		c, err := build(source(name), t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		return c.bytes
	}
	plain := size(base)
	for _, name := range imports[1:] {
		row := regexp.MustCompile(`(?m)^\| ` + name + ` \|.*\| (\d+) KB \|`).FindSubmatch(page)
		if row == nil {
			t.Fatalf("docs/performance.md gives no size for %s", name)
		}
		stated, _ := strconv.ParseInt(string(row[1]), 10, 64)
		added := (size(name) - plain) / 1000
		if added > stated+stated/5 {
			t.Errorf("%s adds %d KB to a program, and docs/performance.md says %d KB", name, added, stated)
		}
	}
}

// compileNoStructure lists packages that use values, but no generic structure of their own.
var compileNoStructure = []string{module + "object", module + "rdb", source("object")}

// A slip in the rule of docs/architecture.md makes no program larger, only slower to build.
func TestStructuresAreNotCompiledAgain(t *testing.T) {
	t.Chdir("..")
	// A structure has 80 functions or more. A type that is only named leaves a few wrappers.
	const few = 30
	for _, pkg := range compileNoStructure {
		archive := goOutput(t, "list", "-export", "-f", "{{.Export}}", pkg)
		symbols := goOutput(t, "tool", "nm", strings.TrimSpace(archive))
		for _, structure := range []string{"adlist", "btree", "dict", "hashtable", "rax", "skiplist"} {
			n := strings.Count(symbols, " T "+module+structure+".")
			if n > few {
				t.Errorf("%s compiles %d functions of %s", pkg, n, structure)
			}
		}
	}
}

func goOutput(t *testing.T, args ...string) string {
	out, err := exec.Command("go", args...).Output()
	if err != nil {
		t.Fatalf("go %s: %v", strings.Join(args, " "), err)
	}
	return string(out)
}
