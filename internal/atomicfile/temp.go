package atomicfile

import (
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// tempPrefix returns the prefix of the names of the temporary files for path. It
// contains a hash of the file's name, because the name itself could be too long.
func tempPrefix(path string) string {
	hash := fnv.New64a()
	hash.Write([]byte(filepath.Base(path)))
	return fmt.Sprintf("temp-%016x-", hash.Sum64())
}

// createTemp creates a temporary file beside path. Until unlock is called, or the
// process ends, removeAbandoned leaves the file alone.
func createTemp(path string, mode fs.FileMode) (temp *os.File, unlock func(), err error) {
	for {
		name := filepath.Join(filepath.Dir(path), fmt.Sprintf("%s%016x", tempPrefix(path), rand.Uint64()))
		temp, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
		if err != nil {
			return nil, nil, fmt.Errorf("create %s: %w", path, errors.Unwrap(err))
		}
		unlock = lock(name)
		// Another process may have removed the file just before it was locked.
		if _, err := os.Lstat(name); !os.IsNotExist(err) {
			return temp, unlock, nil
		}
		unlock()
		temp.Close()
	}
}

// removeAbandoned removes the temporary files for path that nobody is writing.
// A failure only leaves a file where it was, so it is ignored.
func removeAbandoned(path string) {
	dir, prefix := filepath.Dir(path), tempPrefix(path)
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) && entry.Type().IsRegular() {
			removeUnlessLocked(filepath.Join(dir, entry.Name()))
		}
	}
}
