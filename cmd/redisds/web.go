package main

import (
	"errors"
	"fmt"
	"net"
	"os/signal"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/redisds/redisds/cmd/redisds/internal/repl"
	"github.com/redisds/redisds/cmd/redisds/internal/web"
)

func newWeb() *cobra.Command {
	var port uint16
	var static string
	var force bool
	cmd := &cobra.Command{
		Use:   "web",
		Short: "Serve a playground, where you type commands and watch the bytes change",
		Long: `Serve a playground for your browser, where you type commands and watch the bytes
change. It listens on the loopback address only, and loads nothing from elsewhere.

With --static it writes the playground as a static site instead, which runs as
WebAssembly. That needs Go, and must be run in a clone of the repository.`,
		Example: "  redisds web\n  go run ./cmd/redisds web --static site",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			ctx, stop := signal.NotifyContext(cmd.Context(), repl.StopSignals...)
			defer stop()
			if cmd.Flags().Changed("static") {
				if static == "" || cmd.Flags().Changed("port") {
					return errors.New("--static needs a directory, and cannot be given with --port")
				}
				fmt.Fprintln(cmd.OutOrStdout(), "Compiling the playground to WebAssembly. The first build can take a few minutes.")
				if err := web.WriteSite(ctx, static, force); err != nil {
					return err
				}
				fmt.Fprintf(cmd.OutOrStdout(), "The site is in %q. Serve that directory with any web server.\n", static)
				return nil
			}
			listener, err := net.Listen("tcp", "127.0.0.1:"+strconv.Itoa(int(port)))
			if err != nil {
				return fmt.Errorf("%w; choose another port with --port, or any free one with --port 0", err)
			}
			fmt.Fprintf(cmd.OutOrStdout(), "The playground is at http://%s/ until you press Ctrl-C.\n", listener.Addr())
			return web.Serve(ctx, listener)
		},
	}
	cmd.Flags().Uint16Var(&port, "port", 8379, "listen on this `port`; 0 picks a free one")
	cmd.Flags().StringVar(&static, "static", "", "write a static site into this `directory`, and do not serve")
	cmd.Flags().BoolVar(&force, "force", false, "with --static, replace the site's files if the directory has them already")
	return cmd
}
