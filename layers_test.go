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
	{"sds"},
	{"internal/draw", "cmd/redisds/internal/tty", "internal/testkit/drawtest"},
	{"internal/blob"},
	{"adlist", "dict", "hashtable", "skiplist", "intset", "ziplist", "listpack", "rax", "hyperloglog"},
	{"internal/packed", "btree"}, // btree shares the types Range and Bound with skiplist
	{"quicklist", "stream", "internal/testkit/packedtest"},
	{"internal/robj"},
	{"object"},
	{"rdb", "db/internal/store", "internal/testkit/transcript"},
	{"db", "internal/testkit/transcript/recorder"},
	{"db/command"},
	{"db/server"},
	{"cmd/redisds/internal/profile", "cmd/redisds/internal/tour", "cmd/redisds/internal/rdbtool"},
	{"cmd/redisds/internal/repl"},
	{"cmd/redisds/internal/explain", "cmd/redisds/internal/serve"},
	{"cmd/redisds/internal/playground"},
	{"cmd/redisds/internal/web", "cmd/redisds/internal/playground/wasm"},
	{"cmd/redisds", "cmd/redisds/internal/pages"},
}

// mayImport lists the packages that may import other modules, and the modules that each
// may import.
var mayImport = map[string][]string{
	"golang.org/x/sys/cpu": {"internal/algo/bitops", "internal/algo/crc64", "internal/algo/hll", "intset"},
	"pgregory.net/rapid":   {"internal/testkit/packedtest"},
}

func layerOf(pkg string) int {
	return 1 + slices.IndexFunc(layers, func(layer []string) bool { return slices.Contains(layer, pkg) })
}

func TestImportsPointDown(t *testing.T) {
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(out)) {
		imports := strings.Fields(line)
		pkg, ours := strings.CutPrefix(imports[0], module+"/")
		layer := layerOf(pkg)
		if ours && layer == 0 && !strings.Contains(pkg, "internal/") {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, path := range imports[1:] {
			imported, ours := strings.CutPrefix(path, module+"/")
			host, _, _ := strings.Cut(path, "/")
			switch isTool := layer > layerOf("db/server"); {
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
