package command

import (
	"fmt"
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
		{"Memory", fmt.Sprintf("used_memory:%d\nused_memory_human:%s\nused_memory_peak:%d\nused_memory_peak_human:%s\n"+
			"used_memory_peak_perc:%.2f%%\nmaxmemory:%d\nmaxmemory_human:%s\nmaxmemory_policy:%v\n",
			stats.Memory, humanBytes(stats.Memory), stats.PeakMemory, humanBytes(stats.PeakMemory),
			100*float64(stats.Memory)/float64(max(stats.PeakMemory, 1)), o.MaxMemory, humanBytes(o.MaxMemory), o.Policy)},
		{"Persistence", ""},
		{"Stats", fmt.Sprintf("expired_keys:%d\nevicted_keys:%d\nkeyspace_hits:%d\nkeyspace_misses:%d\n",
			stats.Expired, stats.Evicted, stats.Hits, stats.Misses)},
		{"Replication", ""},
		{"Commandstats", ""},
		{"Cluster", ""},
		{"Keyspace", keyspace.String()},
	}
	ofServer := c.serverInfo()
	var shown []string
	for _, s := range sections {
		s.lines += ofServer[s.title]
		if s.lines == "" && ofServer == nil && s.title != "Keyspace" {
			continue
		}
		usual := s.title != "Commandstats"
		wanted := func(word string) bool {
			return slices.Contains([]string{upper(s.title), "ALL", "EVERYTHING"}, upper(word)) || usual && upper(word) == "DEFAULT"
		}
		if usual && !c.more() || slices.ContainsFunc(c.words, wanted) {
			shown = append(shown, "# "+s.title+"\n"+s.lines)
		}
	}
	return c.reply.verbatim(strings.ReplaceAll(strings.Join(shown, "\n"), "\n", "\r\n"))
}

// serverInfo returns the lines that a server adds to each section. It returns nil if no
// server made the session.
func (c *call) serverInfo() map[string]string {
	client := c.session.client()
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
	cluster := 0
	if server.Cluster {
		cluster = 1
	}
	_, port := c.ownAddress()
	trackers, trackedKeys, prefixes := server.Tracker.Counts()
	return map[string]string{
		"Server": fmt.Sprintf("os:%s\narch_bits:%d\nprocess_id:%d\nrun_id:%s\ntcp_port:%d\nuptime_in_seconds:%d\nuptime_in_days:%d\n",
			runtime.GOOS, strconv.IntSize, os.Getpid(), server.RunID, port, uptime/time.Second, uptime/(24*time.Hour)),
		"Clients": fmt.Sprintf("connected_clients:%d\nmaxclients:%d\ntracking_clients:%d\n", server.Len(), server.MaxClients, trackers),
		"Persistence": fmt.Sprintf("loading:0\nrdb_changes_since_last_save:%d\n"+
			"rdb_bgsave_in_progress:%d\nrdb_last_save_time:%d\nrdb_last_bgsave_status:%s\nrdb_saves:%d\naof_enabled:0\n",
			c.tx.Changes()-server.Snapshots.SavedChanges.Load(), saving, saves.Last.Unix(), result, saves.Saves),
		"Stats": fmt.Sprintf("total_connections_received:%d\ntotal_commands_processed:%d\nrejected_connections:%d\n"+
			"pubsub_channels:%d\npubsub_patterns:%d\npubsubshard_channels:%d\ntracking_total_keys:%d\ntracking_total_prefixes:%d\n",
			server.Accepted.Load(), server.Calls(), server.Rejected.Load(),
			server.Broker.Len(clients.Channel), server.Broker.Len(clients.Pattern), server.Broker.Len(clients.ShardChannel), trackedKeys, prefixes),
		"Replication":  "role:master\nconnected_slaves:0\n",
		"Commandstats": commandStats(server),
		"Cluster":      fmt.Sprintf("cluster_enabled:%d\n", cluster),
	}
}

// commandStats has a line for each command that was requested. The times are there for parsers
// that expect them. They are zero, because reading the clock costs as much as a small command.
func commandStats(server *clients.Server) string {
	var lines strings.Builder
	for _, g := range groups() {
		for _, cmd := range g.commands {
			stats := &server.Commands[cmd.row()]
			if calls, rejected := stats.Calls.Load(), stats.Rejected.Load(); calls+rejected > 0 {
				fmt.Fprintf(&lines, "cmdstat_%s:calls=%d,usec=0,usec_per_call=0.00,rejected_calls=%d,failed_calls=%d\n",
					cmd.name, calls, rejected, stats.Failed.Load())
			}
		}
	}
	return lines.String()
}

func configResetStat(c *call) replied {
	c.tx.ResetStats()
	if client := c.session.client(); client != nil {
		client.Publish()
		client.Server.ResetStats()
	}
	return c.reply.ok()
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
