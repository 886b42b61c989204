package aof

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/redisds/redisds/sds"
)

// FindManifest returns the path of the manifest in a log's folder. It is an error if the
// folder has none, or several.
func FindManifest(dir string) (string, error) {
	files, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	var names []string
	for _, file := range files {
		if name := file.Name(); strings.HasSuffix(name, ".manifest") && !strings.HasPrefix(name, "temp-") {
			names = append(names, name)
		}
	}
	switch len(names) {
	case 0:
		return "", fmt.Errorf("aof: %s is a directory, and has no manifest of an append-only log", dir)
	case 1:
		return filepath.Join(dir, names[0]), nil
	}
	return "", fmt.Errorf("aof: %s holds several logs: name one of the manifests %q", dir, names)
}

// partName matches the names that a server gives to the files in a log's folder. Someone may
// have compressed such a file.
const partName = `\.\d+\.(base\.rdb|base\.aof|incr\.aof)(\.\w+)?$`

// IsPart reports whether a file is only a part of a log: it is named like one, or a manifest
// beside it lists it. A log from Redis 6.2 keeps its name when it becomes a base file.
func IsPart(path string) bool {
	path, err := filepath.EvalSymlinks(path)
	if err != nil {
		return false
	}
	dir, name := filepath.Dir(path), filepath.Base(path)
	others, _ := os.ReadDir(dir) // a file may be readable although its directory is not
	return regexp.MustCompile(partName).MatchString(name) || slices.ContainsFunc(others, func(other fs.DirEntry) bool {
		if !strings.HasSuffix(other.Name(), ".manifest") {
			return false
		}
		names, _ := readManifest(filepath.Join(dir, other.Name())) // one that is damaged lists nothing
		return slices.Contains(names, name)
	})
}

func readManifest(path string) ([]string, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return ParseManifest(file)
}

// ParseManifest returns the names of a log's files, in the order in which they are
// replayed. No name has a path in it. An error gives the number of the bad line.
func ParseManifest(manifest io.Reader) ([]string, error) {
	var base, later []string
	listed := map[string]bool{}
	lastSeq := 0 // of the incremental files
	lines := bufio.NewScanner(manifest)
	number := 1
	for ; lines.Scan(); number++ {
		if line := lines.Text(); strings.TrimSpace(line) == "" || line[0] == '#' {
			continue
		}
		words, err := sds.SplitArgs(lines.Bytes())
		fields := map[string]string{}
		for i := 0; i+1 < len(words); i += 2 {
			fields[strings.ToLower(string(words[i]))] = string(words[i+1])
		}
		name, kind := fields["file"], fields["type"]
		seq, errSeq := strconv.Atoi(fields["seq"])
		switch {
		case err != nil || errSeq != nil || name == "" || kind != "b" && kind != "i" && kind != "h":
			return nil, fmt.Errorf("aof: line %d: it is not of the form: file NAME seq N type b|i|h", number)
		case len(fields) < len(words)/2:
			return nil, fmt.Errorf("aof: line %d: a field occurs twice, as if two lines had no line feed between them", number)
		case strings.ContainsAny(name, `/\`):
			return nil, fmt.Errorf("aof: line %d: %.200q is a path, but a server accepts only a file name", number, name)
		case kind == "h": // for history: a file that waits to be deleted
			continue
		case kind == "b" && base != nil:
			return nil, fmt.Errorf("aof: line %d: there is a second base file", number)
		case listed[name]:
			return nil, fmt.Errorf("aof: line %d: %.200q is listed twice", number, name)
		case kind == "b":
			base = []string{name}
		case seq <= lastSeq:
			return nil, fmt.Errorf("aof: line %d: seq %d is out of order", number, seq)
		default:
			later, lastSeq = append(later, name), seq
		}
		listed[name] = true
	}
	if lines.Err() == bufio.ErrTooLong {
		return nil, fmt.Errorf("aof: line %d: it is longer than the limit of %d bytes", number, bufio.MaxScanTokenSize)
	}
	if lines.Err() == nil && len(listed) == 0 {
		return nil, errors.New("aof: the manifest lists no file")
	}
	return append(base, later...), lines.Err()
}
