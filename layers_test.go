package redisds

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/redisds/redisds"

// layers lists the packages from the bottom up. A package may import only from the
// layers below its own. A package that is not listed is an internal leaf, and may import
// only other leaves.
var layers = [][]string{
	{"layout"},
	{"internal/draw", "cmd/redisds/internal/tty", "internal/testkit/drawtest"},
	{"sds"},
	{"internal/blob"},
	{"adlist", "dict", "hashtable", "skiplist", "intset", "ziplist", "listpack", "rax", "hyperloglog"},
	{"internal/packed", "btree"}, // btree shares the types Range and Bound with skiplist
	{"quicklist", "stream", "internal/testkit/packedtest"},
	{"internal/robj"},
	{"object"},
	{"db/internal/stored"},
	{"rdb", "db/internal/store", "internal/testkit/transcript"},
	{"db", "internal/functions", "internal/generate", "internal/testkit/transcript/recorder"},
	{"db/command"},
	{"db/server", "db/script"},
	{"aof", "db/server/servertest", "cmd/redisds/internal/compress"},
	{"cmd/redisds/internal/profile", "cmd/redisds/internal/tour", "cmd/redisds/internal/rdbtool/present"},
	{"cmd/redisds/internal/rdbtool/source"},
	{"cmd/redisds/internal/rdbtool/check", "cmd/redisds/internal/rdbtool/convert", "cmd/redisds/internal/rdbtool/diff", "cmd/redisds/internal/rdbtool/jsonl", "cmd/redisds/internal/rdbtool/report"},
	{"cmd/redisds/internal/repl"},
	{"cmd/redisds/internal/explain", "cmd/redisds/internal/serve"},
	{"cmd/redisds/internal/playground"},
	{"cmd/redisds/internal/web", "cmd/redisds/internal/playground/wasm"},
	{"cmd/redisds", "cmd/redisds/internal/pages"},
}

// mayImport lists the packages that may import other modules, and the modules that each
// may import.
var mayImport = map[string][]string{
	"golang.org/x/sys/cpu":             {"internal/algo/bitops", "internal/algo/crc64", "internal/algo/hll", "intset"},
	"github.com/yuin/gopher-lua":       {"db/script"},
	"github.com/yuin/gopher-lua/ast":   {"db/script"},
	"github.com/yuin/gopher-lua/parse": {"db/script"},
	"github.com/zeebo/xxh3":            {"db/command"},
	"pgregory.net/rapid":               {"internal/testkit/packedtest"},
}

func layerOf(pkg string) int {
	return 1 + slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, pkg) })
}

// listImports returns the imports of each package of the module.
func listImports(t *testing.T) map[string][]string {
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	importsOf := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		importsOf[paths[0]] = paths[1:]
	}
	return importsOf
}

func TestImportsPointDown(t *testing.T) {
	for importer, imports := range listImports(t) {
		pkg, ours := strings.CutPrefix(importer, module+"/")
		layer := layerOf(pkg)
		if ours && layer == 0 && !strings.Contains(pkg, "internal/") {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, path := range imports {
			imported, ours := strings.CutPrefix(path, module+"/")
			host, _, _ := strings.Cut(path, "/")
			switch isTool := strings.HasPrefix(pkg, "cmd/"); {
			case ours && layerOf(imported) > 0 && layerOf(imported) >= layer:
				t.Errorf("%s imports %s, which is not below it", pkg, imported)
			case imported == "internal/robj" && strings.HasPrefix(pkg, "cmd/"):
				t.Errorf("%s opens the inside of a value", pkg)
			case path == "golang.org/x/exp/constraints": // it has types only, and adds no code
			case !ours && strings.Contains(host, ".") && !isTool && !slices.Contains(mayImport[path], pkg):
				t.Errorf("%s would make its importers compile %s", pkg, path)
			}
		}
	}
}

func TestServerLinksNoLua(t *testing.T) {
	for pkg, want := range map[string]bool{"./db/server": false, "./db/script": true} {
		out, err := exec.Command("go", "list", "-deps", pkg).Output()
		if got := strings.Contains(string(out), "lua"); err != nil || got != want {
			t.Errorf("%s depends on Lua: %t, %v; want %t", pkg, got, err, want)
		}
	}
}

// usualImports are the packages from outside the module that any structure may make its
// importers build. Most come with fmt and encoding/json, and the rest are small.
var usualImports = strings.Fields(`bytes cmp encoding encoding/hex encoding/json errors fmt hash/maphash iter maps math
	math/bits math/rand/v2 reflect runtime slices strconv strings sync/atomic time unicode unicode/utf8 unsafe`)

// otherImports lists what each structure, and each package that holds them, may import
// besides.
var otherImports = map[string]string{
	"adlist": "", "hashtable": "", "layout": "", "skiplist": "",

	"btree":       "encoding/binary",
	"dict":        "encoding/binary",
	"hyperloglog": "encoding/binary golang.org/x/sys/cpu",
	"intset":      "encoding/binary golang.org/x/sys/cpu",
	"listpack":    "encoding/binary",
	"quicklist":   "encoding/binary sync",
	"rax":         "encoding/binary",
	"sds":         "encoding/binary",
	"stream":      "encoding/binary",
	"ziplist":     "encoding/binary",
	"object":      "encoding/binary sync golang.org/x/sys/cpu",
	"rdb":         "encoding/binary io sync golang.org/x/sys/cpu",
	"db": `context encoding/binary hash/fnv io io/fs os path/filepath runtime/debug sync syscall weak
		golang.org/x/sys/cpu`,
}

func TestImportsAreOnTheShortList(t *testing.T) {
	importsOf := listImports(t)
	for structure, others := range otherImports {
		allowed := slices.Concat(usualImports, strings.Fields(others))
		reached := []string{module + "/" + structure}
		for i := 0; i < len(reached); i++ {
			for _, path := range importsOf[reached[i]] {
				switch _, ours := importsOf[path]; {
				case ours && !slices.Contains(reached, path):
					reached = append(reached, path)
				case !ours && !slices.Contains(allowed, path):
					t.Errorf("an importer of %s would build %s, which %s imports", structure, path, reached[i])
				}
			}
		}
		if importsOf[reached[0]] == nil {
			t.Errorf("%s is not a package of this module", structure)
		}
	}
}
