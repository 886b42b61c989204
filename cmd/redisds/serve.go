package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/redisds/redisds/aof"
	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/cmd/redisds/internal/serve"
)

func newServe() *cobra.Command {
	var o serve.Options
	var release string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Let Redis clients talk to a keyspace in this process",
		Long: `Serve a keyspace to Redis clients, in RESP2 and RESP3. It has Lua scripts and
pub/sub, but no replication. With --cluster, a cluster's client can connect.

It listens on this machine only. Any other --bind address needs a password, which
is best given in the environment variable ` + serve.PasswordVariable + `.

With --file, it locks that RDB file and loads it if it exists. It saves to it at
each interval, and when SIGTERM, Ctrl-C or SHUTDOWN stops it. While saves fail, it
refuses writes and stays up; SHUTDOWN NOSAVE stops it anyway. Without --file, keys
live in memory only.`,
		Example: "  redisds serve --port 6380 --file dump.rdb\n  redisds serve --unixsocket cache.sock --maxmemory 100mb --maxmemory-policy allkeys-lru",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			o.Encoding, err = profile.Parse(release)
			if err != nil {
				return err
			}
			given := cmd.Flags().Changed
			if given("save-interval") && o.File == "" {
				return errors.New("--save-interval needs --file")
			}
			if o.File != "" && aof.IsPart(o.File) { // a save would also damage the log
				return fmt.Errorf(`--file %q is only one file of an append-only log; give its directory to "redisds rdb convert", and serve the result`, o.File)
			}
			o.TCP = o.UnixSocket == "" || o.Port != 0 && (given("port") || given("bind"))
			o.Password = cmp.Or(o.Password, os.Getenv(serve.PasswordVariable))
			o.PaceCollector = true
			return serve.Run(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr(), o)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&release, "profile", "redis-7.2", profile.Usage)
	flags.Uint16Var(&o.Port, "port", 6379, "listen on this TCP `port`; 0 picks a free one, or with --unixsocket means none")
	flags.StringVar(&o.Bind, "bind", "127.0.0.1", "listen on this `address`")
	flags.StringVar(&o.UnixSocket, "unixsocket", "", "listen on a Unix socket at this `path`, and on TCP only if --port or --bind is given")
	flags.StringVar(&o.Password, "password", "", "make clients give this `password` (default $"+serve.PasswordVariable+")")
	flags.StringVar(&o.Username, "user", "", "make clients give this user `name` with the password")
	flags.BoolVar(&o.Cluster, "cluster", false, "answer as a cluster of one node, and refuse what a cluster would")
	flags.StringVar(&o.MaxMemory, "maxmemory", "0", "limit the keys to this `size`, such as 100mb; 0 is no limit")
	flags.StringVar(&o.Policy, "maxmemory-policy", "noeviction", "follow this `policy` at the limit, such as allkeys-lru")
	flags.IntVar(&o.MaxClients, "maxclients", 10_000, "accept this `number` of connections at a time")
	flags.StringVar(&o.File, "file", "", "load and save this RDB `file`")
	flags.DurationVar(&o.SaveInterval, "save-interval", 5*time.Minute, "save to --file at this `interval`, besides when it stops; 0 turns that off")
	return cmd
}
