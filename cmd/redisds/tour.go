package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/redisds/redisds/cmd/redisds/internal/tour"
	"github.com/redisds/redisds/cmd/redisds/internal/tty"
)

func newTour() *cobra.Command {
	var o tour.Options
	cmd := &cobra.Command{
		Use:   "tour [TOPIC]",
		Short: "Show every encoding, or draw one mechanism step by step",
		Long: "With no topic, grow each type past its thresholds, and print encodings, sizes\nand bytes. " +
			"With a topic, draw a mechanism step by step, from live data:\n\n" + tour.Contents() +
			"\nThe name of a structure, such as dict, works as a topic too. On a terminal, the\ntour waits for a key between steps.",
		Example:   "  redisds tour\n  redisds tour rehash\n  redisds tour rax --input \"team test toast\"",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: tour.Topics(),
		RunE: func(cmd *cobra.Command, args []string) error {
			w := cmd.OutOrStdout()
			o.Colour = tty.Colour(w)
			keys, _ := cmd.InOrStdin().(*os.File)
			screen, _ := w.(*os.File)
			if keys != nil && screen != nil && isTerminal(keys) && isTerminal(screen) {
				o.Wait = func(step, steps int) bool { return waitForKey(keys, screen, step, steps) }
			}
			return tour.Print(w, strings.Join(args, ""), o)
		},
	}
	cmd.Flags().StringVar(&o.Input, "input", "", "run the topic on these `words` instead of its own example")
	return cmd
}

// waitForKey waits for one key, and reports whether the reader wants to go on.
func waitForKey(keys, screen *os.File, step, steps int) bool {
	const ctrlC, ctrlD = 3, 4
	cooked, err := term.MakeRaw(int(keys.Fd()))
	if err != nil {
		return true
	}
	defer term.Restore(int(keys.Fd()), cooked)
	prompt := fmt.Sprintf("Press a key for step %d of %d, or q to stop.", step, steps)
	fmt.Fprint(screen, prompt)
	defer fmt.Fprint(screen, "\r", strings.Repeat(" ", len(prompt)), "\r")
	var key [16]byte // an arrow key is several bytes
	_, err = keys.Read(key[:])
	return err == nil && key[0] != 'q' && key[0] != 'Q' && key[0] != ctrlC && key[0] != ctrlD
}
