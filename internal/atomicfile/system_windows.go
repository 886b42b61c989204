package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

func keepOwner(*os.File, fs.FileInfo) {}

func lock(string) (unlock func()) { return func() {} }

// removeUnlessLocked relies on Windows, which refuses to remove an open file.
func removeUnlessLocked(name string) { os.Remove(name) }

// openLockFile opens a file without sharing it, so nobody else can open, rename or
// remove it. Windows removes it when it is closed, or when the process ends.
func openLockFile(name string) (*os.File, error) {
	const (
		deleteOnClose    = 0x04000000        // FILE_FLAG_DELETE_ON_CLOSE
		sharingViolation = syscall.Errno(32) // ERROR_SHARING_VIOLATION
	)
	wide, err := syscall.UTF16PtrFromString(name)
	if err != nil {
		return nil, err
	}
	handle, err := syscall.CreateFile(wide, syscall.GENERIC_WRITE, 0, nil, syscall.OPEN_ALWAYS, deleteOnClose, 0)
	switch {
	case err == sharingViolation:
		return nil, ErrLocked
	case err != nil:
		return nil, &fs.PathError{Op: "open", Path: name, Err: err}
	}
	return os.NewFile(uintptr(handle), name), nil
}

func hasItsName(*os.File) bool { return true }

func closeLockFile(f *os.File) { f.Close() }
