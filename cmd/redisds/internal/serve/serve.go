// Package serve implements "redisds serve". It loads a keyspace, serves it until it
// is told to stop, and saves it.
package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"
	"unicode"

	"github.com/redisds/redisds/db"
	"github.com/redisds/redisds/db/script"
	"github.com/redisds/redisds/db/server"
	"github.com/redisds/redisds/internal/algo/num"
	"github.com/redisds/redisds/object"
)

// PasswordVariable is the environment variable that can hold the password. Other
// users of a machine can see a program's flags, but not its environment.
const PasswordVariable = "REDISDS_PASSWORD"

// Options are the values of the command's flags.
type Options struct {
	Encoding  *object.Config
	MaxMemory string // as CONFIG SET takes it
	Policy    string

	TCP        bool // whether to listen on Bind and Port
	Bind       string
	Port       uint16
	UnixSocket string
	Username   string
	Password   string
	Cluster    bool
	MaxClients int

	File         string
	SaveInterval time.Duration

	PaceCollector bool // see paceCollector
}

// Run serves until a signal or a client's SHUTDOWN stops it, or a listener fails. If the
// last save fails, it goes on. When ctx ends, it stops even then. It says what it does
// on out, and reports errors in the background on errOut.
func Run(ctx context.Context, out, errOut io.Writer, o Options) error {
	switch {
	case o.MaxClients < 1:
		return fmt.Errorf("--maxclients %d: want 1 or more", o.MaxClients)
	case o.Username != "" && o.Password == "":
		return errors.New("--user needs a password, from $" + PasswordVariable + " or --password")
	case strings.ContainsFunc(o.Username, unicode.IsSpace):
		return fmt.Errorf("--user %q: it cannot contain white space", o.Username)
	case o.SaveInterval < 0:
		return fmt.Errorf("--save-interval %v: it cannot be negative", o.SaveInterval)
	}
	stops, release := catchSignals()
	defer release()
	d, err := newKeyspace(o)
	if err != nil {
		return err
	}
	defer d.Close()
	if o.PaceCollector {
		paceCollector(d)
	}
	listeners, err := listen(o)
	for _, l := range listeners {
		defer l.Close()
	}
	if err != nil {
		return err
	}
	errorLog := log.New(errOut, "redisds: ", 0)
	s, err := open(out, d, server.Options{
		Username: o.Username, Password: o.Password, Cluster: o.Cluster,
		MaxClients: o.MaxClients, File: o.File, SaveInterval: o.SaveInterval,
		AllowShutdown: true, ErrorLog: errorLog, Scripts: script.New(script.Options{Log: errorLog}),
	})
	if err != nil {
		return err
	}
	defer s.Close()

	ended := make(chan error, len(listeners))
	for _, l := range listeners {
		fmt.Fprintf(out, "listening on %v\n", l.Addr())
		go func() { ended <- s.Serve(l) }()
	}
	var failure error // of a listener
	for {
		select {
		case <-ctx.Done():
			return errors.Join(failure, s.Close())
		case <-stops:
		case err := <-ended:
			if err == server.ErrClosed {
				fmt.Fprintln(out, "stopped by SHUTDOWN")
				return failure
			}
			failure = err
		}
		err := s.Shutdown()
		if err == nil {
			break
		}
		errorLog.Printf("%v\n"+adviceToLeave, errors.Join(failure, err), os.Getpid())
	}
	if o.File != "" {
		fmt.Fprintf(out, "saved %q\n", o.File)
	}
	return failure
}

const adviceToLeave = `The server keeps running, so that no key is lost. Fix the cause, and stop it again to retry.
To leave without saving, send the command SHUTDOWN NOSAVE, or kill process %d with SIGKILL.`

// catchSignals returns a channel of the signals that ask the server to stop. Until
// release is called, the ignored signals have no effect.
func catchSignals() (_ <-chan os.Signal, release func()) {
	stops, unread := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(stops, os.Interrupt, syscall.SIGTERM)
	for _, ignored := range ignoredSignals {
		signal.Notify(unread, ignored) // unlike signal.Ignore, this can be undone
	}
	return stops, func() {
		signal.Stop(stops)
		signal.Stop(unread)
	}
}

func newKeyspace(o Options) (*db.DB, error) {
	policy, err := db.ParsePolicy(o.Policy)
	if err != nil {
		return nil, fmt.Errorf("--maxmemory-policy: %w", err)
	}
	limit, ok := num.ParseSize(o.MaxMemory)
	if !ok {
		return nil, fmt.Errorf("--maxmemory %q: want a number of bytes, or a size such as 100mb or 2gb", o.MaxMemory)
	}
	keyspace := db.Options{Encoding: o.Encoding, MaxMemory: limit, Policy: policy}
	if o.Cluster {
		keyspace.Databases = 1 // so that a file is refused if it has keys that no client could reach
	}
	return db.New(keyspace)
}
