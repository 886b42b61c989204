//go:build linux

package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

// A process is a server that runs as a child of this program.
type process struct {
	*client
	socket string
	pid    int
}

// A pair is our server and then its peer.
type pair struct {
	sides    [2]process
	profiler io.Writer // the standard input of ours: see testdata/profiled.go
}

func (p pair) clients() []*client { return []*client{p.sides[0].client, p.sides[1].client} }

// startProfile has no effect without -cpuprofile. The profile lasts until the servers stop.
func (p pair) startProfile() error {
	_, err := p.profiler.Write([]byte{0})
	return err
}

// withServers starts both servers with the same further arguments, for the length of use.
func (b *bench) withServers(args []string, use func(pair) error) (err error) {
	theirs, err := oracle.Launch(b.profile.String(), args...)
	if err != nil {
		return err
	}
	defer theirs.Stop()
	socket := filepath.Join(theirs.Dir, "ours")
	ours := exec.Command(b.binary(), append([]string{"serve", "--profile", b.profile.String(), "--unixsocket", socket}, args...)...)
	var out, log bytes.Buffer
	ours.Stdout, ours.Stderr = &out, &log
	stdin, err := ours.StdinPipe()
	if err != nil {
		return err
	}
	if err := ours.Start(); err != nil {
		return err
	}
	defer func() {
		stdin.Close()
		if b.cpuProfile == "" {
			ours.Process.Kill()
		}
		ours.Wait()
		if err != nil {
			err = fmt.Errorf("%w\n%s", err, &log)
		} else if b.cpuProfile != "" && out.Len() > 0 {
			file := filepath.Join(b.dir, fmt.Sprint(len(b.profiles), ".prof"))
			b.profiles = append(b.profiles, file)
			err = os.WriteFile(file, out.Bytes(), 0o600)
		}
	}()

	p := pair{[2]process{{socket: socket, pid: ours.Process.Pid}, {socket: theirs.Socket}}, stdin}
	for i, name := range []string{"redisds", b.profile.String()} {
		conn, err := dial(p.sides[i].socket)
		if err != nil {
			return err
		}
		defer conn.Close()
		p.sides[i].client = newClient(name, conn)
	}
	info, err := p.sides[1].do("INFO", "server")
	if err != nil {
		return err
	}
	p.sides[1].pid, err = numberAfter("process_id:", info)
	if err != nil {
		return err
	}
	return use(p)
}

// dial waits for a server that is starting.
func dial(socket string) (net.Conn, error) {
	deadline := time.Now().Add(10 * time.Second)
	for {
		conn, err := net.Dial("unix", socket)
		if err == nil || time.Now().After(deadline) {
			return conn, err
		}
		time.Sleep(2 * time.Millisecond)
	}
}

func numberAfter(label, text string) (int, error) {
	_, rest, _ := strings.Cut(text, label)
	words := strings.Fields(rest)
	if len(words) == 0 {
		return 0, errors.New("found no " + label)
	}
	return strconv.Atoi(words[0])
}

// clocks returns the processor time that each server has used, on all its threads.
func (p pair) clocks() (used [2]time.Duration, err error) {
	time.Sleep(time.Millisecond) // a thread's time is exact only once it has left the processor
	for i, side := range p.sides {
		var t unix.Timespec
		clock := int32(^side.pid<<3 | 2) // as clock_getcpuclockid(3) gives it
		if err := unix.ClockGettime(clock, &t); err != nil {
			return used, fmt.Errorf("the clock of %s: %w", side.name, err)
		}
		used[i] = time.Duration(t.Nano())
	}
	return used, nil
}

// peaks returns the most that each server has had resident, in megabytes.
func (p pair) peaks() (megabytes [2]float64, err error) {
	for i, side := range p.sides {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", side.pid))
		if err != nil {
			return megabytes, err
		}
		kilobytes, err := numberAfter("VmHWM:", string(status))
		if err != nil {
			return megabytes, err
		}
		megabytes[i] = float64(kilobytes) / 1024
	}
	return megabytes, nil
}

// resetPeak lowers the peak to what is resident.
func (p process) resetPeak() error {
	return os.WriteFile(fmt.Sprintf("/proc/%d/clear_refs", p.pid), []byte("5"), 0)
}
