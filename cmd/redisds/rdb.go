package main

import (
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/redisds/redisds/cmd/redisds/internal/profile"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/check"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/jsonl"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/report"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

func newRDB() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "rdb",
		Short: "Check, list, measure, compare and convert RDB files and append-only logs",
		Long: `Check, list, measure, compare and convert the data of any Redis or Valkey.

Every command takes an RDB file, an append-only log (its file, its directory or
its manifest) or what the json command prints.
A file may be compressed with gzip, zstd or lz4, and - is standard input or output.`,
		Args: cobra.NoArgs, // otherwise a mistyped command would print the help and succeed
		RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newCheck(), newKeys(), newReport(), newJSON(), newDiff(), newConvert())
	return cmd
}

func newCheck() *cobra.Command {
	var from source.Source
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Validate a whole file, and count its keys",
		Args:  needs("FILE"),
		RunE:  func(cmd *cobra.Command, args []string) error { return readRDB(cmd, args[0], from, check.Check) },
	}
	addFilter(cmd, &from.Filter)
	addLogProfile(cmd, &from)
	return cmd
}

func newKeys() *cobra.Command {
	var from source.Source
	var o report.KeysOptions
	cmd := &cobra.Command{
		Use:   "keys FILE",
		Short: "List the keys, with their types, sizes and deadlines",
		Example: `  redisds rdb keys dump.rdb --pattern 'user:*' --type hash --csv
  redisds rdb keys dump.rdb --sort memory --top 20 --with slot`,
		Args: needs("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.Top < 0 {
				return errors.New("--top cannot be negative")
			}
			return readRDB(cmd, args[0], from, func(in source.Source, out io.Writer) error { return report.Keys(in, out, o) })
		},
	}
	addInput(cmd, &from)
	addServer(cmd, &o.Server)
	cmd.Flags().BoolVar(&o.CSV, "csv", false, "print CSV, not a table")
	cmd.Flags().StringSliceVar(&o.With, "with", nil, "add these `columns`: memory (an estimate), slot, content (which tells a HyperLogLog from a string)")
	cmd.Flags().StringVar(&o.Sort, "sort", "", "print the largest first, by this `measure`: size (in the file), memory or elements")
	cmd.Flags().IntVar(&o.Top, "top", 0, "print no more than this many keys")
	return cmd
}

func newReport() *cobra.Command {
	var from source.Source
	var o report.Options
	var asJSON, asHTML bool
	cmd := &cobra.Command{
		Use:     "report FILE",
		Short:   "Show which keys take the space, and which settings would save memory",
		Example: "  redisds rdb report dump.rdb --html > report.html",
		Args:    needs("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if o.Top < 1 || o.Depth < 1 || o.Separator == "" {
				return errors.New("--top and --depth must be positive, and --separator not empty")
			}
			if asJSON && asHTML {
				return errors.New("--json and --html cannot both be given")
			}
			return readRDB(cmd, args[0], from, func(in source.Source, out io.Writer) error {
				summary, err := report.Summarize(in, o)
				switch {
				case err != nil:
					return err
				case asJSON:
					return summary.WriteJSON(out)
				case asHTML:
					return summary.WriteHTML(out, filepath.Base(in.Name))
				}
				return summary.WriteText(out)
			})
		},
	}
	addInput(cmd, &from)
	addServer(cmd, &o.Server)
	cmd.Flags().IntVar(&o.Top, "top", 10, "how many prefixes, patterns and keys to show")
	cmd.Flags().StringVar(&o.Separator, "separator", ":", "the text that separates the parts of a key")
	cmd.Flags().IntVar(&o.Depth, "depth", 1, "how many parts make a prefix")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the report as JSON")
	cmd.Flags().BoolVar(&asHTML, "html", false, "print the report as one HTML page, with a treemap")
	return cmd
}

func addServer(cmd *cobra.Command, server **report.Model) {
	cmd.Flags().Func("server", "estimate memory for this `release`, such as valkey-9.1, instead of the server that wrote the file", func(name string) error {
		target, err := rdb.ParseTarget(strings.TrimSpace(name))
		if err != nil {
			return errors.New(source.Message(err))
		}
		*server = report.ModelOf(target)
		return nil
	})
}

func newJSON() *cobra.Command {
	var from source.Source
	var functions bool
	cmd := &cobra.Command{
		Use:   "json FILE",
		Short: "Print each key and its value as a line of JSON",
		Long: `Print each key and its value, and each function library, as a line of JSON.

Text that is not UTF-8 is given as {"base64": "..."} in place of a string.`,
		Args: needs("FILE"),
		RunE: func(cmd *cobra.Command, args []string) error {
			o := jsonl.Options{OnlyKeys: !functions}
			return readRDB(cmd, args[0], from, func(in source.Source, out io.Writer) error { return jsonl.Print(in, out, o) })
		},
	}
	addInput(cmd, &from)
	cmd.Flags().BoolVar(&functions, "functions", true, "print function libraries and name other data outside keys; --functions=false prints only keys")
	return cmd
}

// addInput gives a command the flags that say how to read its input.
func addInput(cmd *cobra.Command, from *source.Source) {
	addFilter(cmd, &from.Filter)
	addLogProfile(cmd, from)
	cmd.Flags().BoolVar(&from.Salvage, "salvage", false, "read what can be read of a damaged file, and say what cannot be trusted")
	cmd.Flags().BoolVar(&from.AllowLoss, "allow-loss", false, "leave out data that cannot be converted, and list it")
}

func addLogProfile(cmd *cobra.Command, from *source.Source) {
	cmd.Flags().Func("profile", "replay an append-only log as this `release` would, instead of the server that wrote it", into(&from.Profile, profile.Parse))
}

// needs requires one argument for each name. Its error shows the usage.
func needs(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != len(names) {
			return errors.New("usage: " + cmd.UseLine())
		}
		return nil
	}
}
