package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

func put(text string, then error) func(io.Writer) error {
	return func(w io.Writer) error {
		io.WriteString(w, text)
		return then
	}
}

func holds(t *testing.T, path, want string, files int) {
	t.Helper()
	got, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); string(got) != want || len(entries) != files {
		t.Errorf("got %q among %d files, want %q among %d", got, len(entries), want, files)
	}
}

func TestWholeOrNotAtAll(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := Write(path, put("half", io.ErrShortWrite)); !errors.Is(err, io.ErrShortWrite) {
		t.Errorf("error = %v", err)
	}
	holds(t, path, "", 0)
	Write(path, put("old", nil))
	func() {
		defer func() { recover() }()
		Write(path, func(w io.Writer) error {
			io.WriteString(w, "half")
			holds(t, path, "old", 2)
			panic("stop")
		})
	}()
	holds(t, path, "old", 1)
}

func TestKeepsPermissionsAndLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix permissions")
	}
	dir := t.TempDir()
	path, link := filepath.Join(dir, "file"), filepath.Join(dir, "link")
	if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Chmod(path, 0o660), os.Symlink("file", link), Write(link, put("new", nil))); err != nil {
		t.Fatal(err)
	}
	holds(t, path, "new", 2)
	if info, _ := os.Stat(path); info.Mode() != 0o660 {
		t.Errorf("mode = %v", info.Mode())
	}
}

func TestFollowsLinksToAFileThatIsNotThere(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs symbolic links")
	}
	t.Chdir(t.TempDir())
	if err := errors.Join(
		os.MkdirAll("data/deep", 0o777), os.Symlink("data/deep", "short"),
		os.Symlink("short/second", "first"), os.Symlink("../file", "data/deep/second"),
		os.Symlink("nowhere/file", "lost"), os.Symlink("loop", "loop"),
		Write("first", put("new", nil)),
	); err != nil {
		t.Fatal(err)
	}
	holds(t, "data/file", "new", 2)
	for _, link := range []string{"lost", "loop"} {
		if Write(link, put("new", nil)) == nil {
			t.Errorf("%s: no error", link)
		}
	}
	for _, link := range []string{"first", "lost", "loop"} {
		if _, err := os.Readlink(link); err != nil {
			t.Error(err)
		}
	}
}
