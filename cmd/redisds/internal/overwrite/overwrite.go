// Package overwrite has the rules for the files that the tool writes: a file that has
// data is replaced only with --force, and that of a running server is never replaced.
package overwrite

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/redisds/redisds/internal/atomicfile"
)

// Check returns an error if writing to path would destroy data, unless force is set. An
// empty file, a device and a pipe have no data. A symbolic link is followed.
func Check(path string, force bool) error {
	info, err := os.Stat(path) // if this fails, so does the write, or there is no file
	if force || err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return nil
	}
	return fmt.Errorf("%s exists, and only --force replaces it", path)
}

// Write is [atomicfile.Write], but holds the lock that a server takes on its file. That
// server's next save would undo the write, even if it has saved nothing yet.
func Write(path string, fill func(io.Writer) error) error {
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		var lock atomicfile.Lock
		defer lock.Release()
		// Any other error, such as a missing directory, will be that of the write.
		if err := lock.Hold(path); errors.Is(err, atomicfile.ErrLocked) {
			return fmt.Errorf("%s is in use by a server or another command, which would write over it: stop that, or name another file", path)
		}
	}
	return atomicfile.Write(path, fill)
}
