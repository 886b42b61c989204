package main

import (
	"github.com/spf13/cobra"

	"github.com/redisds/redisds/aof"
	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/cmd/redisds/internal/repl"
)

func newRepl() *cobra.Command {
	var release string
	var o repl.Options
	cmd := &cobra.Command{
		Use:   "repl",
		Short: "Run Redis commands on a keyspace in this process, and see encodings change",
		Long: `Run Redis commands on a keyspace in this process. Replies print as in redis-cli.

Text pasted from a tutorial works, with its prompts, comments and replies. On a
terminal there are history, completion, and a note when a value changes encoding.
From a pipe or a file, standard output has the replies only.

Keys live in memory until SAVE [FILE] writes them to an RDB file. To replace a file
that this run has not loaded or saved, type SAVE FILE --force.

With --load and no --profile, a file that has more than Redis 7.2 can hold, such as
deadlines on hash fields, opens under a profile that can hold it.`,
		Example: "  redisds repl --profile 3.0\n  redisds repl --load dump.rdb < commands.txt",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("profile") {
				config, err := profile.Parse(release)
				if err != nil {
					return err
				}
				o.Encoding = config
			}
			o.PartOfLog = o.Load != "" && aof.IsPart(o.Load)
			return repl.Run(cmd.InOrStdin(), cmd.OutOrStdout(), cmd.ErrOrStderr(), o)
		},
	}
	cmd.Flags().StringVar(&release, "profile", "redis-7.2", profile.Usage)
	cmd.Flags().StringVar(&o.Load, "load", "", "start from this RDB `file`; SAVE without a file name writes back to it")
	cmd.Flags().BoolVar(&o.AllowLoss, "allow-loss", false, "leave out what the keyspace cannot hold of that file, such as a module's value")
	return cmd
}
