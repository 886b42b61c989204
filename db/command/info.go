package command

import (
	"fmt"
	"net/netip"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/redisds/redisds/db/internal/clients"
)

func info(c *call) replied {
	stats, o := c.tx.Stats(), c.tx.Options()
	var keyspace strings.Builder
	for _, d := range stats.Databases {
		fmt.Fprintf(&keyspace, "db%d:keys=%d,expires=%d,avg_ttl=0\n", d.Index, d.Keys, d.Volatile)
	}
	sections := []struct{ title, lines string }{
		{"Server", c.releaseInfo()},
		{"Clients", fmt.Sprintf("blocked_clients:%d\n", stats.Blocked)},
		{"Memory", fmt.Sprintf("used_memory:%d\nused_memory_human:%s\nmaxmemory:%d\nmaxmemory_human:%s\nmaxmemory_policy:%v\n",
			stats.Memory, humanBytes(stats.Memory), o.MaxMemory, humanBytes(o.MaxMemory), o.Policy)},
		{"Persistence", ""},
		{"Stats", fmt.Sprintf("expired_keys:%d\nevicted_keys:%d\nkeyspace_hits:%d\nkeyspace_misses:%d\n",
			stats.Expired, stats.Evicted, stats.Hits, stats.Misses)},
		{"Replication", ""},
		{"Cluster", ""},
		{"Keyspace", keyspace.String()},
	}
	ofServer, ofMessages := serverInfo(c.session.client()), messageInfo(c.session.client())
	var shown []string
	for _, s := range sections {
		s.lines += ofServer[s.title] + ofMessages[s.title]
		if s.lines == "" && s.title != "Keyspace" {
			continue
		}
		wanted := func(word string) bool {
			return slices.Contains([]string{upper(s.title), "ALL", "DEFAULT", "EVERYTHING"}, upper(word))
		}
		if !c.more() || slices.ContainsFunc(c.words, wanted) {
			shown = append(shown, "# "+s.title+"\n"+s.lines)
		}
	}
	return c.reply.verbatim(strings.ReplaceAll(strings.Join(shown, "\n"), "\n", "\r\n"))
}

// serverInfo returns the lines that a server adds to each section. It returns nil if no
// server made the session.
func serverInfo(client *clients.Client) map[string]string {
	if client == nil {
		return nil
	}
	client.Publish() // this adds the client's commands to the server's total
	server, saves := client.Server, client.Server.Snapshots.Status()
	uptime, result := time.Since(server.Started), "ok"
	if server.Snapshots.Failed.Load() {
		result = "err"
	}
	saving := 0
	if saves.Running {
		saving = 1
	}
	port := "0"
	if address, err := netip.ParseAddrPort(client.LocalAddr); err == nil {
		port = strconv.Itoa(int(address.Port()))
	}
	return map[string]string{
		"Server": fmt.Sprintf("os:%s\narch_bits:%d\nprocess_id:%d\nrun_id:%s\ntcp_port:%s\nuptime_in_seconds:%d\nuptime_in_days:%d\n",
			runtime.GOOS, strconv.IntSize, os.Getpid(), server.RunID, port, uptime/time.Second, uptime/(24*time.Hour)),
		"Clients": fmt.Sprintf("connected_clients:%d\nmaxclients:%d\n", server.Len(), server.MaxClients),
		"Persistence": fmt.Sprintf("loading:0\nrdb_bgsave_in_progress:%d\nrdb_last_save_time:%d\nrdb_last_bgsave_status:%s\nrdb_saves:%d\naof_enabled:0\n",
			saving, saves.Last.Unix(), result, saves.Saves),
		"Stats": fmt.Sprintf("total_connections_received:%d\ntotal_commands_processed:%d\nrejected_connections:%d\n",
			server.Accepted.Load(), server.Commands.Load(), server.Rejected.Load()),
		"Replication": "role:master\nconnected_slaves:0\n",
		"Cluster":     "cluster_enabled:0\n",
	}
}

func humanBytes(n int64) string {
	if n < 1024 {
		return formatInt(n) + "B"
	}
	size, units := float64(n)/1024, "KMGTPE"
	for ; size >= 1024; size /= 1024 {
		units = units[1:]
	}
	return fmt.Sprintf("%.2f%c", size, units[0])
}
