//go:build darwin || dragonfly || freebsd || linux || netbsd || openbsd

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// keepOwner gives f the owner and group of old. Only root may change the owner,
// but anyone may choose a group that they belong to.
func keepOwner(f *os.File, old fs.FileInfo) {
	stat, ok := old.Sys().(*syscall.Stat_t)
	if ok && f.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = f.Chown(-1, int(stat.Gid)) // if this fails too, the file is still good
	}
}

// lock marks a file as being written. The system drops the lock when the process
// ends, however it ends. If the file cannot be locked, then removeUnlessLocked
// cannot lock it either, and leaves it alone.
func lock(name string) (unlock func()) {
	f, err := os.OpenFile(name, os.O_WRONLY, 0) // NFS locks only what is open for writing
	if err != nil {
		f, err = os.Open(name)
	}
	if err != nil {
		return func() {}
	}
	for syscall.Flock(int(f.Fd()), syscall.LOCK_EX) == syscall.EINTR {
	}
	return func() { f.Close() }
}

func removeUnlessLocked(name string) {
	f, err := os.OpenFile(name, os.O_RDONLY|syscall.O_NOFOLLOW|syscall.O_NONBLOCK, 0)
	if err != nil {
		return
	}
	defer f.Close()
	if syscall.Flock(int(f.Fd()), syscall.LOCK_SH|syscall.LOCK_NB) == nil {
		os.Remove(name)
	}
}

// openLockFile opens or creates a file, and locks it if its file system has locks.
func openLockFile(name string) (*os.File, error) {
	for {
		f, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|syscall.O_NOFOLLOW, 0o666)
		if os.IsPermission(err) { // the file may belong to another user
			f, err = os.OpenFile(name, os.O_RDONLY|os.O_CREATE|syscall.O_NOFOLLOW, 0o666)
		}
		if err != nil {
			return nil, err
		}
		if syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == syscall.EWOULDBLOCK {
			f.Close()
			return nil, ErrLocked
		}
		// The previous owner may have removed the file just before it was locked.
		if hasItsName(f) {
			return f, nil
		}
		f.Close()
	}
}

// hasItsName reports whether the name that f was opened by still leads to f.
func hasItsName(f *os.File) bool {
	opened, err := f.Stat()
	named, errNamed := os.Lstat(f.Name())
	return err == nil && errNamed == nil && os.SameFile(opened, named)
}

// closeLockFile removes the file while it is still locked. Afterwards it could have
// another owner.
func closeLockFile(f *os.File) {
	if hasItsName(f) {
		os.Remove(f.Name())
	}
	f.Close()
}
