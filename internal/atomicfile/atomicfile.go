// Package atomicfile replaces a file completely or not at all, and locks a path
// across such replacements.
package atomicfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// Write replaces the contents of path with what fill writes. If fill fails or
// panics, or the machine stops, path keeps its old contents. The writer is not
// buffered.
//
// An existing file keeps its permissions, and its owner and group as far as the
// process may set them. A symbolic link is followed, even to a file that is not
// there yet. A device or a pipe cannot be replaced, so it is written to directly.
//
// A process that is killed leaves its temporary file behind. Write removes such
// files for the same path, unless a running process is still writing them.
func Write(path string, fill func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(follow(path), nil, fill)
	case err != nil:
		return err
	case old.Mode().IsRegular():
		return replace(follow(path), old, fill)
	}
	f, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	defer f.Close()
	return fill(f)
}

// Check returns an error if [Write] could not create its temporary file for path.
func Check(path string) error {
	temp, unlock, err := createTemp(follow(path), 0o600)
	if err != nil {
		return err
	}
	defer unlock()
	return errors.Join(temp.Close(), os.Remove(temp.Name()))
}

// follow resolves the symbolic links in path. Unlike filepath.EvalSymlinks, it
// also works if the final target does not exist.
func follow(path string) string {
	const maxLinks = 255 // Stat has ruled out a loop, unless one has just been made
	for range maxLinks {
		// Resolve links before cleaning the path, because link/.. need not be ".".
		dir, name := filepath.Split(path)
		if resolved, err := filepath.EvalSymlinks(dir + "."); err == nil {
			path = filepath.Join(resolved, name)
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			target = filepath.Dir(path) + string(filepath.Separator) + target
		}
		path = target
	}
	return path
}

func replace(path string, old fs.FileInfo, fill func(io.Writer) error) error {
	// A rename is atomic only within a file system, so stay in the directory.
	dir := filepath.Dir(path)
	mode := fs.FileMode(0o666)
	if old != nil {
		mode = old.Mode().Perm()
	}
	removeAbandoned(path)
	temp, unlock, err := createTemp(path, mode)
	if err != nil {
		return err
	}
	defer unlock()
	defer os.Remove(temp.Name()) // after the rename there is nothing to remove
	defer temp.Close()

	if old != nil {
		keepOwner(temp, old)
	}
	if err := fillSyncing(temp, fill); err != nil {
		return err
	}
	if old != nil {
		if err := temp.Chmod(mode); err != nil { // the umask may have removed some permissions
			return err
		}
	}
	// Without the sync, the new name could reach the disk before the data.
	if err := errors.Join(temp.Sync(), temp.Close()); err != nil {
		return err
	}
	if err := os.Rename(temp.Name(), path); err != nil {
		return err
	}
	if err := syncDir(dir); err != nil && !cannotSync(err) {
		return fmt.Errorf("%s was replaced, but a crash could still undo that: %w", path, err)
	}
	return nil
}

// fillSyncing calls fill, and syncs f regularly meanwhile, so that the final sync
// of a large file has little left to wait for.
func fillSyncing(f *os.File, fill func(io.Writer) error) (err error) {
	stop, stopped := make(chan struct{}), make(chan error)
	go func() {
		var failure error // kept, because the system may report a failure only once
		for {
			select {
			case <-stop:
				stopped <- failure
				return
			case <-time.After(50 * time.Millisecond):
				failure = cmp.Or(failure, f.Sync())
			}
		}
	}()
	defer func() {
		close(stop)
		err = cmp.Or(err, <-stopped)
	}()
	return fill(f)
}

// syncDir makes a rename in dir survive a crash.
func syncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // Windows cannot sync a directory
	}
	d, err := os.Open(dir)
	if err != nil {
		return err
	}
	return errors.Join(d.Sync(), d.Close())
}

// cannotSync reports whether an error from syncDir only means that the directory
// cannot be synced at all, as on many network and FUSE file systems.
func cannotSync(err error) bool {
	return errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, fs.ErrPermission)
}
