package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
)

// ErrLocked means that another [Lock] holds the path, in this process or another.
var ErrLocked = errors.New("another server is using the file")

// A Lock reserves a path for one owner. It keeps out only other Locks, and not
// [Write]. The zero Lock holds nothing. A Lock is not safe for concurrent use.
//
// Write replaces a file by another, so a lock on the file itself would not last. What
// is locked is an empty file beside it, such as ".dump.rdb.lock" for "dump.rdb". The
// system drops that lock when the process ends, however it ends.
//
// Where files cannot be locked, as in WebAssembly, every Lock gets its path.
type Lock struct {
	file *os.File // the lock file, or nil
}

// Hold takes the lock on path without waiting. It follows symbolic links as [Write]
// does. Call it again before each Write: it takes the lock anew if the lock file has
// been removed, or if a link now leads elsewhere.
func (l *Lock) Hold(path string) (err error) {
	dir, name := filepath.Split(follow(path))
	name = dir + "." + name + ".lock"
	if l.file != nil && l.file.Name() == name && hasItsName(l.file) {
		return nil
	}
	l.Release()
	l.file, err = openLockFile(name)
	return err
}

// Release drops the lock, if it is held, and removes the lock file.
func (l *Lock) Release() {
	if l.file != nil {
		closeLockFile(l.file)
		l.file = nil
	}
}
