package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/diff"
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
)

// An exitError ends the program with a status of its own. If err is nil, it does
// so without a message.
type exitError struct {
	status int
	err    error
}

func (e exitError) Error() string {
	if e.err == nil {
		return fmt.Sprint("exit status ", e.status)
	}
	return e.err.Error()
}

func (e exitError) Unwrap() error { return e.err }

// The exit statuses of diff(1).
const different, trouble = 1, 2

func asTrouble(err error) error {
	if err == nil {
		return nil
	}
	return exitError{trouble, err}
}

func newDiff() *cobra.Command {
	var from source.Source
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Name the keys that B adds to A, removes or changes",
		Long: `Name the keys that B adds to A, removes or changes.

It compares contents and deadlines, but not encodings, key order or the server.
The exit status is 0 if A and B hold the same data, 1 if they differ, and 2 on an error.`,
		Example: "  redisds rdb diff before.rdb after.rdb --expires-after now",
		Args:    func(cmd *cobra.Command, args []string) error { return asTrouble(needs("A", "B")(cmd, args)) },
		RunE: func(cmd *cobra.Command, args []string) error {
			var d diff.Difference
			err := readAll(cmd, args, from, func(j job) (err error) {
				d, err = diff.Diff(j.sources[0], j.sources[1], j.out)
				return err
			})
			if err != nil {
				return asTrouble(err)
			}
			if !d.Any() {
				return nil
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "%d added, %d removed, %d changed, %d the same\n", d.Added, d.Removed, d.Changed, d.Same)
			return exitError{status: different}
		},
	}
	addInput(cmd, &from)
	validate := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error { return asTrouble(validate(cmd, args)) }
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return asTrouble(err) })
	return cmd
}

// exitOf returns the exit status for an error, and whether to print the error.
func exitOf(err error) (status int, print bool) {
	exit := exitError{1, err}
	errors.As(err, &exit)
	return exit.status, exit.err != nil
}
