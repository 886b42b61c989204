package server_test

import (
	"fmt"
	"net"
	"path/filepath"
	"strings"
	"testing"

	"github.com/redisds/redisds/db/server"
)

func (c *client) expectInfo(section, want string) {
	c.t.Helper()
	if got := c.do("INFO " + section); !strings.Contains(got, want+"\r\n") {
		c.t.Errorf("INFO lacks %s:\n%s", want, got)
	}
}

func TestAClusterNamesTheAddressThatItsClientReached(t *testing.T) {
	c := newRig(t, server.Options{Cluster: true}).listen("tcp", nil).connect()
	c.play(fmt.Sprintf(`
		CLUSTER SLOTS -> *1 *3 :0 :16383 *4 127.0.0.1 :%d ...
		CLUSTER KEYSLOT 123456789 -> :12739
		MSET {a}1 x {a}2 y -> +OK
		MGET a b -> -CROSSSLOT ...
		SELECT 1 -> -ERR SELECT is not allowed in cluster mode`, c.RemoteAddr().(*net.TCPAddr).Port))
}

func TestWaitBlocksAsIfTheReplicasWereGone(t *testing.T) {
	r := newRig(t, server.Options{})
	a, b := r.connect(), r.connect()
	a.send("WAIT 1 0\r\n")
	b.await("INFO clients", "blocked_clients:1")
	b.play("CLIENT UNBLOCK 1 -> :1")
	a.expect(":0")
	a.send("WAIT 1 0\r\n")
	b.await("INFO clients", "blocked_clients:1")
	a.Close()
	b.await("INFO clients", "blocked_clients:0")
}

func TestATransactionCannotTurnRepliesOff(t *testing.T) {
	newRig(t, server.Options{}).connect().play(`
		MULTI -> +OK
		CLIENT REPLY OFF -> +QUEUED
		EXEC -> *1 -ERR Command not allowed inside a transaction
		PING -> +PONG`)
}

func TestASilentClientIsNotToldOfAQueuedSubscription(t *testing.T) {
	c := newRig(t, server.Options{}).connect()
	c.send("CLIENT REPLY OFF\r\nMULTI\r\nSUBSCRIBE c\r\nDISCARD\r\n")
	c.play("CLIENT REPLY ON -> +OK")
}

func TestResettingTheStatsKeepsIDsUnique(t *testing.T) {
	r := newRig(t, server.Options{})
	r.connect().play("CONFIG RESETSTAT -> +OK")
	r.connect().play("CLIENT ID -> :2")
}

func TestALoadedFileHasNoUnsavedChanges(t *testing.T) {
	o := server.Options{File: filepath.Join(t.TempDir(), "dump.rdb")}
	first := newRig(t, o)
	first.connect().play("SET a 1 -> +OK")
	first.server.Close()

	second := newRig(t, o)
	c := second.connect()
	c.expectInfo("persistence", "rdb_changes_since_last_save:0")
	second.db.Set("b", "1", 0)
	c.expectInfo("persistence", "rdb_changes_since_last_save:1")
}
