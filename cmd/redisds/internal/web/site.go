package web

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/redisds/redisds/cmd/redisds/internal/overwrite"
)

const (
	module      = "github.com/redisds/redisds"
	wasmPackage = module + "/cmd/redisds/internal/playground/wasm"
)

// withoutInlining lists large packages that take little of a command's time. Compiling
// them without inlining makes the download smaller. Doing so for the structures and the
// keyspace as well would make commands take twice as long.
var withoutInlining = []string{"/aof", "/cmd/...", "/db/command", "/internal/draw", "/layout", "/object", "/rdb", "/stream"}

// WriteSite writes the playground into dir as a static site, which runs the handler as
// WebAssembly. It needs the go command, and a clone of the repository as the working
// directory. Only with force does it replace files of the same names. It leaves any others.
func WriteSite(ctx context.Context, dir string, force bool) error {
	const program, loader = "playground.wasm.gz", "wasm_exec.js"
	files := map[string][]byte{}
	names, err := fs.Glob(page, "*")
	if err != nil {
		return err
	}
	for _, name := range append(names, program, loader) {
		if err := overwrite.Check(filepath.Join(dir, name), force); err != nil {
			return err
		}
	}
	for _, name := range names {
		files[name], err = fs.ReadFile(page, name)
		if err != nil {
			return err
		}
	}
	files["index.html"] = bytes.Replace(files["index.html"], []byte(`data-backend="server"`), []byte(`data-backend="wasm"`), 1)
	files[program], err = buildWasm(ctx)
	if err != nil {
		return err
	}
	// This script must come from the same release of Go as the compiler.
	root, err := runGo(ctx, "env", "GOROOT")
	if err != nil {
		return err
	}
	files[loader], err = os.ReadFile(filepath.Join(root, "lib", "wasm", loader))
	if err != nil {
		return err
	}

	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// buildWasm compiles the handler. It compresses the result, because a static host may not.
func buildWasm(ctx context.Context) ([]byte, error) {
	scratch, err := os.MkdirTemp("", "redisds")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(scratch)
	path := filepath.Join(scratch, "playground.wasm")
	args := []string{"build", "-trimpath", "-ldflags=-s -w", "-o", path}
	for _, pattern := range withoutInlining {
		args = append(args, "-gcflags="+module+pattern+"=-l")
	}
	_, err = runGo(ctx, append(args, wasmPackage)...)
	if err != nil {
		return nil, err
	}
	program, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var compressed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&compressed, gzip.BestCompression) // the level is valid
	_, err = w.Write(program)
	err = errors.Join(err, w.Close())
	return compressed.Bytes(), err
}

// runGo runs the go command for a browser as its target, and returns its output.
func runGo(ctx context.Context, args ...string) (string, error) {
	var complaints strings.Builder
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), "GOOS=js", "GOARCH=wasm"), &complaints
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("a static site is built by the go command, in a clone of the repository: go %s: %w\n%s", args[0], err, &complaints)
	}
	return strings.TrimSpace(string(out)), nil
}
