package server_test

import (
	"errors"
	"io"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/object"
)

var quiet = log.New(io.Discard, "", 0)

// expectInFile plays a script on the keys of a file.
func expectInFile(t *testing.T, file, script string) {
	t.Helper()
	r := newRig(t, server.Options{})
	if err := r.db.LoadFile(file, db.LoadOptions{}); err != nil {
		t.Fatal(err)
	}
	r.connect().play(script)
}

// unsavable returns a file that cannot be saved until repair is called.
func unsavable(t *testing.T) (file string, repair func()) {
	dir := filepath.Join(t.TempDir(), "missing")
	return filepath.Join(dir, "dump.rdb"), func() { os.Mkdir(dir, 0o777) }
}

func TestSaves(t *testing.T) {
	newRig(t, server.Options{}).connect().play("SAVE -> -ERR this server has no file to save to")

	file := filepath.Join(t.TempDir(), "dump.rdb")
	r := newRig(t, server.Options{File: file})
	c := r.connect()
	c.play(`
		SAVE other.rdb -> -ERR wrong number...
		CONFIG SET dir /tmp -> -ERR Unknown option...
		CONFIG SET dbfilename x -> -ERR Unknown option...
		MULTI -> +OK
		SAVE -> -ERR Command not allowed inside a transaction
		EXEC -> -EXECABORT...
		SET k 1 -> +OK
		SAVE -> +OK`)
	expectInFile(t, file, "GET k -> 1")
	if last, _ := strconv.ParseInt(c.do("LASTSAVE")[1:], 10, 64); time.Since(time.Unix(last, 0)).Abs() > time.Minute {
		t.Errorf("LASTSAVE is %d", last)
	}
	c.play("SET k 2 -> +OK\nBGSAVE -> +Background saving started")
	c.await("INFO persistence", "rdb_saves:2")
	expectInFile(t, file, "GET k -> 2")
	r.server.Close()

	r = newRig(t, server.Options{File: file, SaveInterval: time.Millisecond, AllowShutdown: true})
	c = r.connect()
	c.play("SET k 3 -> +OK")
	for saves := map[string]bool{}; len(saves) < 3; time.Sleep(time.Millisecond) { // so that a save has begun after the SET
		_, count, _ := strings.Cut(c.do("INFO persistence"), "rdb_saves:")
		saves[count] = true
	}
	c.send("SHUTDOWN NOSAVE\r\n")
	c.expectEnd()
	expectInFile(t, file, "GET k -> 3")
}

// The replies are those of Redis 7.2, except for the text of SAVE's error.
func TestWritesAreRefusedUntilASaveSucceeds(t *testing.T) {
	const misconf = "MISCONF Redis is configured to save RDB snapshots, but it's currently unable to persist to disk. Commands that may modify the data set are disabled, because this instance is configured to report errors during writes if RDB snapshotting fails (stop-writes-on-bgsave-error option). Please check the Redis logs for details about the RDB error."
	var logged strings.Builder
	file, repair := unsavable(t)
	r := newRig(t, server.Options{File: file, SaveInterval: time.Hour, ErrorLog: log.New(&logged, "", 0)})
	c, writer, pinger := r.connect(), r.connect(), r.connect()
	writer.play("MULTI -> +OK\nDEL k -> +QUEUED")
	pinger.play("MULTI -> +OK\nPING -> +QUEUED")
	c.play("SAVE -> -ERR ...\nSET k 1 -> +OK\nBGSAVE -> +Background saving started")
	c.await("INFO persistence", "rdb_last_bgsave_status:err")
	writer.play("EXEC -> -EXECABORT Transaction discarded because of: " + misconf + "\nEXEC -> -ERR EXEC without MULTI")
	pinger.play("EXEC -> *1 +PONG")
	c.play(`
		SET k 2 -> -` + misconf + `
		DEL k -> -MISCONF...
		BLPOP q 0 -> -MISCONF...
		PING -> -MISCONF...
		SET -> -ERR wrong number...
		ECHO a -> a
		PFCOUNT none -> :0
		MULTI -> +OK
		GET k -> +QUEUED
		EXEC -> *1 1
		MULTI -> +OK
		SET k 2 -> -MISCONF...
		EXEC -> -EXECABORT Transaction discarded because of previous errors.
		CONFIG SET maxmemory 1 -> +OK
		SET k 2 -> -OOM...
		DEL k -> -MISCONF...
		CONFIG SET maxmemory 0 -> +OK
		CONFIG SET stop-writes-on-bgsave-error no maxmemory x -> -ERR CONFIG SET failed...
		CONFIG GET stop-writes-* -> *2 stop-writes-on-bgsave-error yes
		CONFIG SET stop-writes-on-bgsave-error no -> +OK
		INCR k -> :2
		CONFIG SET stop-writes-on-bgsave-error yes -> +OK
		INCR k -> -MISCONF...`)
	if refused := r.db.Stats().Refused; refused != 1 {
		t.Errorf("%d writes count as refused for lack of memory, want 1", refused)
	}
	repair()
	c.await("SAVE", "+OK")
	c.play("INCR k -> :3\nPING -> +PONG")
	c.await("INFO persistence", "rdb_last_bgsave_status:ok")
	r.server.Close()
	if !strings.Contains(logged.String(), "missing") {
		t.Errorf("the log has %q", logged.String())
	}
}

func TestTheShutdownCommand(t *testing.T) {
	newRig(t, server.Options{}).connect().play("SHUTDOWN -> -ERR only the program...\nPING -> +PONG")

	file, repair := unsavable(t)
	o := server.Options{File: file, AllowShutdown: true, ErrorLog: quiet}
	c := newRig(t, o).connect()
	c.play(`
		SHUTDOWN x -> -ERR syntax error
		SHUTDOWN SAVE NOSAVE -> -ERR syntax error
		SHUTDOWN ABORT NOW -> -ERR syntax error
		SHUTDOWN ABORT -> -ERR No shutdown in progress.
		MULTI -> +OK
		SHUTDOWN -> -ERR Command not allowed inside a transaction
		DISCARD -> +OK
		SHUTDOWN -> -ERR Errors trying to SHUTDOWN. Check logs.
		SHUTDOWN save now -> -ERR Errors trying to SHUTDOWN. Check logs.
		SET k 1 -> +OK`)
	c.send("SHUTDOWN FORCE\r\n")
	c.expectEnd()

	repair()
	for _, command := range []string{"SHUTDOWN", "SHUTDOWN NOSAVE"} {
		r := newRig(t, o)
		c := r.connect()
		c.play("INCR k -> :...")
		c.send(command + "\r\nINCR k\r\n")
		c.expectEnd()
		r.server.Close()
		expectInFile(t, file, "GET k -> 1")
	}
}

func TestShutdownBehindUnsentReplies(t *testing.T) {
	file, _ := unsavable(t)
	c := newRig(t, server.Options{File: file, AllowShutdown: true, ErrorLog: quiet}).connect()
	c.send("PING\r\nSHUTDOWN\r\nECHO next\r\n")
	c.expect("+PONG")
	c.expect("-ERR Errors trying to SHUTDOWN. Check logs.")
	c.expect("next")
}

func TestAFailedShutdownKeepsTheClientsAndTheKeys(t *testing.T) {
	file, repair := unsavable(t)
	r := newRig(t, server.Options{File: file, ErrorLog: quiet})
	c := r.connect()
	c.play("SET k 1 -> +OK")
	if err := r.server.Shutdown(); !errors.Is(err, os.ErrNotExist) {
		t.Fatalf("Shutdown gave %v", err)
	}
	c.play("SET k 2 -> -MISCONF...\nGET k -> 1")
	repair()
	if err := r.server.Shutdown(); err != nil {
		t.Fatal(err)
	}
	c.expectEnd()
	expectInFile(t, file, "GET k -> 1")
}

func TestCloseReportsAFailedSave(t *testing.T) {
	file, _ := unsavable(t)
	r := newRig(t, server.Options{File: file, ErrorLog: quiet})
	c := r.connect()
	if err := r.server.Close(); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("Close gave %v", err)
	}
	c.expectEnd()
}

func TestTheLastSaveHasEveryAcknowledgedWrite(t *testing.T) {
	file := filepath.Join(t.TempDir(), "dump.rdb")
	r := newRig(t, server.Options{File: file, SaveInterval: time.Millisecond})
	var acknowledged [4]int
	var wg sync.WaitGroup
	for i := range acknowledged {
		c, key := r.connect(), strconv.Itoa(i)
		wg.Add(1)
		go func() {
			defer wg.Done()
			for {
				io.WriteString(c, "INCR "+key+"\r\n")
				if _, err := c.in.ReadString('\n'); err != nil {
					return
				}
				acknowledged[i]++
			}
		}()
		r.connect().await("EXISTS "+key, ":1")
	}
	if err := r.server.Shutdown(); err != nil {
		t.Fatal(err)
	}
	wg.Wait()
	saved := newRig(t, server.Options{File: file}).connect()
	for i, want := range acknowledged {
		if got, _ := strconv.Atoi(saved.do("GET " + strconv.Itoa(i))); got < want {
			t.Errorf("client %d was told of %d writes, but the file has %d", i, want, got)
		}
	}
}

func TestTheFileKeepsTheKeysOverARestart(t *testing.T) {
	o := server.Options{File: filepath.Join(t.TempDir(), "dump.rdb")}
	os.WriteFile(o.File, nil, 0o600) // as os.CreateTemp leaves it
	for _, want := range []string{":1", ":2"} {
		r := newRig(t, o)
		r.connect().play("INCR k -> " + want)
		r.server.Close()
	}

	d := newDB(t, db.Options{})
	d.Set("k", "the program's own", 0)
	newRigOn(t, d, o).connect().play("GET k -> the program's own")
}

func TestOpenDoesNotReplaceAFileThatItHasNotLoaded(t *testing.T) {
	o, d := server.Options{File: filepath.Join(t.TempDir(), "dump.rdb")}, newDB(t, db.Options{})
	d.Set("k", "saved", 0)
	s, err := server.Open(d, o)
	if err != nil {
		t.Fatal(err)
	}
	s.Close()

	d = newDB(t, db.Options{})
	d.Set("other", "v", 0)
	if _, err := server.Open(d, o); err == nil || !strings.Contains(err.Error(), "has keys already") {
		t.Errorf("Open gave %v", err)
	}
	expectInFile(t, o.File, "GET k -> saved")
}

func TestAStreamIsSavedUnderRedis30(t *testing.T) {
	o := server.Options{File: filepath.Join(t.TempDir(), "dump.rdb")}
	first := newRig(t, o)
	first.connect().play("XADD s 1-1 f v -> 1-1")
	first.server.Close()
	old := newRigOn(t, newDB(t, db.Options{Encoding: object.Redis30()}), o)
	old.connect().play("SET k v -> +OK\nSAVE -> +OK")
	expectInFile(t, o.File, "XLEN s -> :1\nGET k -> v")
}

func TestOneServerAtATimeHasAFile(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("no file locks here")
	}
	o := server.Options{File: filepath.Join(t.TempDir(), "dump.rdb"), ErrorLog: quiet}
	first := newRig(t, o)
	first.connect().play("SET k v -> +OK\nSAVE -> +OK")
	second := newRig(t, o)
	if _, err := second.dial(); err == nil || !strings.Contains(err.Error(), "another server") {
		t.Errorf("Dial gave %v", err)
	}
	second.server.Close()
	expectInFile(t, o.File, "GET k -> v")
	first.server.Close()
	newRig(t, o).connect().play("GET k -> v")
}

func TestAFullKeyspaceStartsFromItsOwnFile(t *testing.T) {
	o, limit := server.Options{File: filepath.Join(t.TempDir(), "dump.rdb")}, db.Options{MaxMemory: 1 << 20}
	r := newRigOn(t, newDB(t, limit), o)
	r.connect().play("SETRANGE a 800000 x -> :800001\nSETRANGE b 800000 x -> :800001\nSET c x -> -OOM...")
	r.server.Close()
	newRigOn(t, newDB(t, limit), o).connect().play("DBSIZE -> :2\nSET c x -> -OOM...\nDEL a -> :1\nSET c x -> +OK")
}

func TestAFileThatDoesNotFitIsNotLoaded(t *testing.T) {
	const keys = 5000
	o, full := server.Options{File: filepath.Join(t.TempDir(), "dump.rdb")}, newDB(t, db.Options{})
	for i := range keys {
		full.Set(strconv.Itoa(i), strings.Repeat("v", 500), time.Hour)
	}
	full.SaveFile(o.File)
	size := full.Stats().Memory
	for policy, limit := range map[db.Policy]int64{db.NoEviction: size / 3, db.AllKeysLRU: size * 9 / 10, db.VolatileTTL: size * 9 / 10} {
		d := newDB(t, db.Options{MaxMemory: limit, Policy: policy})
		if _, err := server.Open(d, o); !errors.Is(err, db.ErrOutOfMemory) {
			t.Fatalf("%v: Open gave %v", policy, err)
		}
		newRigOn(t, d, server.Options{}).connect().play("DBSIZE -> :0")
	}
	expectInFile(t, o.File, "DBSIZE -> :"+strconv.Itoa(keys))

	// This is how far a full cache can be from its limit after a load.
	limit := size * 98 / 100
	r := newRigOn(t, newDB(t, db.Options{MaxMemory: limit, Policy: db.AllKeysLRU}), o)
	r.connect().play("CONFIG GET maxmemory -> *2 maxmemory " + strconv.FormatInt(limit, 10))
}
