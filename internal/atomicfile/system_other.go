//go:build !(darwin || dragonfly || freebsd || linux || netbsd || openbsd || windows)

package atomicfile

import (
	"io/fs"
	"os"
)

// Package syscall cannot lock a file on these systems.

func keepOwner(*os.File, fs.FileInfo) {}

func lock(string) (unlock func()) { return func() {} }

// removeUnlessLocked does nothing, because it cannot tell whether the file is being
// written.
func removeUnlessLocked(string) {}

func openLockFile(string) (*os.File, error) { return nil, nil }

func hasItsName(*os.File) bool { return false }

func closeLockFile(*os.File) {}
