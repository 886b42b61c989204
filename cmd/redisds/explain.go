package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/redisds/redisds/cmd/redisds/internal/explain"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
)

func newExplain() *cobra.Command {
	var o explain.Options
	var hex string
	var dot, json, svg bool
	var databases []int
	cmd := &cobra.Command{
		Use:   "explain [--hex HEX | FILE KEY]",
		Short: "Say what each byte of a DUMP payload, or of a key in an RDB file, means",
		Long: `Say what each byte of a DUMP payload, or of a key in an RDB file, means.

With no arguments the payload comes from standard input: raw, in hex, or pasted
as redis-cli prints it. A damaged payload is explained up to the damage, its first
bad byte is marked, and the exit status is 1.`,
		Example: `  redis-cli DUMP mykey | redisds explain
  redisds explain --hex 0b0c0200000002000000010002000b0006a685c2c974c9a7
  redisds explain dump.rdb mykey --svg > mykey.svg`,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case dot && json, svg && (dot || json):
				return errors.New("only one of --svg, --dot and --json can be given")
			case svg:
				o.Format = explain.SVG
			case dot:
				o.Format = explain.DOT
			case json:
				o.Format = explain.JSON
			}
			hasHex := cmd.Flags().Changed("hex")
			if len(args) == 2 && !hasHex {
				// Write directly. Through readRDB's buffer, PrintKey could not detect a terminal.
				return readRDB(cmd, args[0], source.Source{AllowLoss: true}, func(in source.Source, _ io.Writer) error {
					return explain.PrintKey(cmd.OutOrStdout(), in, args[1], databases, o)
				})
			}
			if len(args) > 1 || len(args) == 1 && (hasHex || args[0] != "-") || databases != nil {
				return errors.New("usage: redisds explain --hex HEX, redisds explain < PAYLOAD, or redisds explain [--db N] FILE KEY")
			}
			payload, err := readPayload(cmd, hex, hasHex)
			if err != nil {
				return err
			}
			return source.Located("damaged payload", explain.Print(cmd.OutOrStdout(), payload, o))
		},
	}
	cmd.Flags().StringVar(&hex, "hex", "", "the payload, in `hex` digits")
	cmd.Flags().BoolVar(&svg, "svg", false, "print an SVG image")
	cmd.Flags().BoolVar(&dot, "dot", false, "print DOT, for Graphviz")
	cmd.Flags().BoolVar(&json, "json", false, "print every field's offset, size, name and value as JSON")
	cmd.Flags().BoolVar(&o.All, "all", false, "do not shorten a large value")
	cmd.Flags().IntSliceVar(&databases, "db", nil, "look for KEY in this `database` only")
	return cmd
}

func readPayload(cmd *cobra.Command, hex string, hasHex bool) ([]byte, error) {
	if hasHex {
		return explain.FromText(hex)
	}
	if f, ok := cmd.InOrStdin().(*os.File); ok && isTerminal(f) {
		fmt.Fprintln(cmd.ErrOrStderr(), "Paste the reply to DUMP, then press Enter and Ctrl-D. A terminal may cut a line of over 1000 bytes; use a pipe for those.")
	}
	input, err := io.ReadAll(cmd.InOrStdin())
	if err != nil {
		return nil, err
	}
	return explain.FromInput(input)
}
