//go:build darwin || dragonfly || freebsd || linux || netbsd || openbsd || windows

package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
)

func expectHold(t *testing.T, l *Lock, path string, want error) {
	t.Helper()
	t.Cleanup(l.Release)
	if err := l.Hold(path); !errors.Is(err, want) {
		t.Fatalf("Hold(%q) gave %v, want %v", path, err, want)
	}
}

func TestALockOutlastsAWrite(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	var first, second, neighbour Lock
	expectHold(t, &first, path, nil)
	expectHold(t, &second, path, ErrLocked)
	Write(path, put("new", nil))
	expectHold(t, &second, path, ErrLocked)
	expectHold(t, &first, path, nil)
	expectHold(t, &neighbour, path+"2", nil)
	first.Release()
	expectHold(t, &second, path, nil)
	second.Release()
	neighbour.Release()
	holds(t, path, "new", 1)
}

func TestALockFollowsItsPath(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links")
	}
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Mkdir("data", 0o777), os.Symlink("data", "short"), os.Symlink("short/file", "link")); err != nil {
		t.Fatal(err)
	}
	var first, second Lock
	expectHold(t, &first, "link", nil)
	expectHold(t, &second, "data/file", ErrLocked)
	expectHold(t, &second, "short/file", ErrLocked)

	os.RemoveAll("data")
	os.Mkdir("data", 0o777)
	expectHold(t, &second, "data/file", nil)
	expectHold(t, &first, "link", ErrLocked)
	expectHold(t, &first, "link", ErrLocked) // the first failure did not remove the other's lock file
}

func TestALockHasOneOwnerAtATime(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	var owners atomic.Int32
	var wg sync.WaitGroup
	for range 4 {
		wg.Add(1)
		go func() {
			defer wg.Done()
			for range 2000 {
				var l Lock
				if l.Hold(path) != nil {
					continue
				}
				if owners.Add(1) > 1 {
					t.Error("the lock has two owners")
				}
				runtime.Gosched()
				owners.Add(-1)
				l.Release()
			}
		}()
	}
	wg.Wait()
}
