//go:build unix

package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/redisds/redisds/cmd/redisds/internal/repl"
)

// A served is "redisds serve" in a process of its own.
type served struct {
	*exec.Cmd
	t       *testing.T
	address string
	output  io.Closer
	lines   *bufio.Scanner
}

const serveVariable = "REDISDS_TEST_SERVE"

// In the process that startServe starts, the test binary is the tool.
func init() {
	if os.Getenv(serveVariable) != "" {
		main()
		os.Exit(0)
	}
}

// startServe starts a server, and checks the first line that it prints.
func startServe(t *testing.T, wantFirst, flags string) *served {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, self, strings.Fields("serve "+flags)...)
	cmd.Env = append(os.Environ(), serveVariable+"=1")
	output, _ := cmd.StdoutPipe()
	cmd.Stderr = cmd.Stdout
	if err := cmd.Start(); errors.Is(err, syscall.ENOEXEC) {
		t.Skip("an emulated test cannot start itself")
	} else if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { cmd.Wait() })
	s := &served{Cmd: cmd, t: t, output: output, lines: bufio.NewScanner(output)}
	s.expect(wantFirst)
	s.address = strings.TrimPrefix(s.expect("listening on "), "listening on ")
	return s
}

// expect returns the next line that the server prints, which must contain the text.
func (s *served) expect(text string) string {
	s.t.Helper()
	if !s.lines.Scan() || !strings.Contains(s.lines.Text(), text) {
		s.t.Fatalf("it printed %q, want %q", s.lines.Text(), text)
	}
	return s.lines.Text()
}

func (s *served) stop(signal syscall.Signal) {
	s.t.Helper()
	if err := errors.Join(s.Process.Signal(signal), s.Wait()); err != nil {
		s.t.Fatal(err)
	}
}

// expectRefusal checks that the server does not start with these flags.
func expectRefusal(t *testing.T, flags, want string) {
	t.Helper()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	root := newRoot()
	root.SetArgs(append([]string{"serve", "--port", "0"}, strings.Fields(flags)...))
	if err := root.ExecuteContext(ended); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s gave %v, want %q", flags, err, want)
	}
}

// converse sends lines of commands, and compares all the replies with the expected ones.
func converse(t *testing.T, network, address, commands, want string) {
	t.Helper()
	conn, err := net.Dial(network, address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	fmt.Fprint(conn, commands+"\nQUIT\n")
	replies, err := io.ReadAll(conn)
	if got := strings.ReplaceAll(string(replies), "\r\n", " "); err != nil || got != want+" +OK " {
		t.Errorf("got %s, %v\nwant %s", got, err, want)
	}
}

func TestServeKeepsItsKeysOverARestart(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("REDISDS_PASSWORD", "secret")
	s := startServe(t, `starting with no keys, because "dump.rdb" does not exist yet`,
		"--port 0 --file dump.rdb --maxmemory 10mb --maxmemory-policy allkeys-lru")
	if !strings.HasPrefix(s.address, "127.0.0.1:") {
		t.Fatalf("it listens on %s", s.address)
	}
	converse(t, "tcp", s.address, "RPUSH k a\nAUTH secret\nRPUSH k a\nCONFIG GET maxmemory",
		"-NOAUTH Authentication required. +OK :1 *2 $9 maxmemory $8 10485760")
	s.stop(syscall.SIGTERM)

	// A killed server leaves its socket behind.
	stale, err := net.ListenUnix("unix", &net.UnixAddr{Name: "socket"})
	if err != nil {
		t.Fatal(err)
	}
	stale.SetUnlinkOnClose(false)
	stale.Close()

	t.Setenv("REDISDS_PASSWORD", "")
	s = startServe(t, `loaded 1 key from "dump.rdb"`, "--unixsocket socket --file dump.rdb --profile 6.2")
	if info, err := os.Stat(s.address); err != nil || info.Mode().Perm() != 0o600 {
		t.Fatalf("the socket %s is %v, %v", s.address, info, err)
	}
	converse(t, "unix", s.address, "RPUSH k b\nOBJECT ENCODING k", ":2 $9 quicklist")
	s.stop(syscall.SIGINT)
	if left, _ := filepath.Glob("*"); len(left) != 1 {
		t.Errorf("it left %q", left)
	}
}

func TestServeRefusesToStart(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("REDISDS_PASSWORD", "")
	const damaged = "not an RDB file"
	if err := os.WriteFile("damaged", []byte(damaged), 0o600); err != nil {
		t.Fatal(err)
	}
	const timed = `{"key":"h","type":"hash","value":[{"field":"f","value":"v","deadline_ms":9000000000000}]}`
	convert := newRoot()
	convert.SetIn(strings.NewReader(timed))
	convert.SetErr(new(strings.Builder))
	convert.SetArgs(strings.Fields("rdb convert - timed.rdb --to redis-7.4"))
	if err := convert.Execute(); err != nil {
		t.Fatal(err)
	}
	err := errors.Join(os.Symlink("missing/dump.rdb", "link"), os.WriteFile("empty", nil, 0o600), os.Mkdir("folder", 0o777),
		os.Link("timed.rdb", "log.1.base.rdb"))
	if err != nil {
		t.Fatal(err)
	}
	for flags, want := range map[string]string{
		"--bind 0.0.0.0":          "needs a password",
		"--bind=":                 "needs a password",
		"--maxmemory lots":        `--maxmemory "lots"`,
		"--maxmemory-policy what": "allkeys-lru",
		"--maxclients 0":          "--maxclients",
		"--user ada":              "--user needs a password",
		"--profile 5":             "--profile",
		"--save-interval 1s":      "needs --file",
		"--file damaged":          `--file "damaged"`,
		"--file timed.rdb":        "use --profile valkey-9.1",
		"--file missing/dump.rdb": "could not be saved",
		"--file link":             "could not be saved",
		"--file empty":            "is empty",
		"--file folder":           "not a regular file",
		"--file log.1.base.rdb":   "append-only log",
		"--unixsocket damaged":    "--unixsocket",
	} {
		expectRefusal(t, flags, want)
	}
	expectRefusal(t, "--file timed.rdb --profile 7.4 --maxmemory 100 --maxmemory-policy allkeys-lru", "raise --maxmemory")
	if text, _ := os.ReadFile("damaged"); string(text) != damaged {
		t.Errorf("the damaged file became %q", text)
	}
}

func TestServeAsAClusterWithAUser(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("REDISDS_PASSWORD", "secret")
	s := startServe(t, "starting with no keys", "--unixsocket socket --file dump.rdb")
	converse(t, "unix", s.address, "AUTH secret\nSELECT 1\nSET k v", "+OK +OK +OK")
	s.stop(syscall.SIGTERM)
	expectRefusal(t, "--cluster --file dump.rdb", "a cluster has only database 0")

	s = startServe(t, "starting with no keys", "--unixsocket socket --file other.rdb --cluster --user ada")
	converse(t, "unix", s.address, "AUTH ada secret\nSELECT 1", "+OK -ERR SELECT is not allowed in cluster mode")
	s.stop(syscall.SIGTERM)
}

func TestServeStaysUpIfItsLastSaveFails(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("REDISDS_PASSWORD", "")
	const flags = "--unixsocket socket --file data/dump.rdb"
	os.Mkdir("data", 0o777)
	s := startServe(t, "starting with no keys", flags)
	converse(t, "unix", s.address, "SET k v", "+OK")
	os.RemoveAll("data")
	s.Process.Signal(syscall.SIGTERM)
	s.expect("the last save failed")
	s.expect("stop it again")
	s.expect("SHUTDOWN NOSAVE")
	converse(t, "unix", s.address, "GET k", "$1 v")
	os.Mkdir("data", 0o777)
	s.stop(syscall.SIGTERM)

	s = startServe(t, "loaded 1 key", flags)
	os.RemoveAll("data")
	conn, err := net.Dial("unix", s.address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	fmt.Fprintln(conn, "SHUTDOWN NOSAVE")
	s.expect("stopped by SHUTDOWN")
	if err := s.Wait(); err != nil {
		t.Error(err)
	}
}

func TestServeOutlivesItsTerminal(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("REDISDS_PASSWORD", "")
	const flags = "--unixsocket socket --file dump.rdb"
	s := startServe(t, "starting with no keys", flags)
	s.output.Close() // so the next line that it prints raises SIGPIPE
	s.Process.Signal(syscall.SIGHUP)
	converse(t, "unix", s.address, "SET k v", "+OK")
	s.stop(syscall.SIGTERM)
	startServe(t, "loaded 1 key", flags)
}

func TestServeHasItsFileToItself(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("REDISDS_PASSWORD", "")
	os.Symlink("dump.rdb", "link")
	s := startServe(t, "starting with no keys", "--unixsocket socket --file link")
	expectRefusal(t, "--file dump.rdb", "another server")
	converse(t, "unix", s.address, "SET k v\nSAVE", "+OK +OK")
	expectRefusal(t, "--file dump.rdb", "another server")
	expectRefusal(t, "--file link", "another server")
	s.Process.Kill()
	s.Wait()
	startServe(t, "loaded 1 key", "--unixsocket socket --file dump.rdb")
}

func TestNoCommandWritesTheFileOfARunningServer(t *testing.T) {
	t.Chdir(t.TempDir())
	t.Setenv("REDISDS_PASSWORD", "")
	os.Symlink("dump.rdb", "link")
	convert := func(to string) error {
		_, _, err := runRDB([]byte(oneKey), "convert", "-", to, "--to", "7.2", "--force")
		return err
	}
	s := startServe(t, "starting with no keys", "--unixsocket socket --file dump.rdb")
	for range 2 { // before and after the file exists
		before, _ := os.ReadFile("dump.rdb")
		var out strings.Builder
		repl.Run(strings.NewReader("SET a 1\nSAVE dump.rdb --force\n"), &out, io.Discard, repl.Options{})
		refusals := fmt.Sprint(convert("dump.rdb"), convert("link"), out.String())
		if after, _ := os.ReadFile("dump.rdb"); strings.Count(refusals, "in use by a server") != 3 || string(after) != string(before) {
			t.Errorf("got %s, and the file holds %q", refusals, after)
		}
		converse(t, "unix", s.address, "SAVE", "+OK")
	}
	s.stop(syscall.SIGTERM)
	if err := convert("dump.rdb"); err != nil {
		t.Fatal(err)
	}
	startServe(t, "loaded 1 key", "--unixsocket socket --file dump.rdb")
}
