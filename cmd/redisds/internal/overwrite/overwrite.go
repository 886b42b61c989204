// Package overwrite has the rule for every file that the tool writes: a file that has
// data is replaced only with --force.
package overwrite

import (
	"fmt"
	"os"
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
