//go:build linux

package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"
)

// patience is the longest wait for one batch.
const patience = 2 * time.Minute

// A batch is a pipeline of commands, in RESP.
type batch struct {
	requests []byte
	count    int
}

func (b *batch) add(words []string) {
	header := func(kind byte, n int) {
		b.requests = append(strconv.AppendInt(append(b.requests, kind), int64(n), 10), "\r\n"...)
	}
	header('*', len(words))
	for _, word := range words {
		header('$', len(word))
		b.requests = append(append(b.requests, word...), "\r\n"...)
	}
	b.count++
}

// batches encodes commands, depth at a time.
func batches(commands iter.Seq[[]string], depth int) iter.Seq[batch] {
	return func(yield func(batch) bool) {
		var b batch
		for words := range commands {
			b.add(words)
			if b.count < depth {
				continue
			}
			if !yield(b) {
				return
			}
			b = batch{requests: make([]byte, 0, len(b.requests))}
		}
		if b.count > 0 {
			yield(b)
		}
	}
}

// A client speaks RESP2. It builds no replies, so that it leaves the cores to the server.
type client struct {
	name string // of the server
	conn net.Conn
	in   *bufio.Reader
}

func newClient(name string, conn net.Conn) *client {
	return &client{name, conn, bufio.NewReaderSize(conn, 256<<10)}
}

// send sends a batch, and returns the size of its replies. It fails if any reply, or any
// item of one, is an error. If atoms is not nil, it gets every item that is not an array.
func (c *client) send(b batch, atoms *[]string) (size int, err error) {
	err = c.conn.SetDeadline(time.Now().Add(patience))
	if err == nil {
		_, err = c.conn.Write(b.requests)
	}
	for unread := b.count; unread > 0 && err == nil; unread-- {
		var n, items int
		n, items, err = c.readItem(atoms)
		size, unread = size+n, unread+items
	}
	if err != nil {
		return 0, fmt.Errorf("%s: %w", c.name, err)
	}
	return size, nil
}

// readItem reads an atom, or the header of an array of so many items.
func (c *client) readItem(atoms *[]string) (size, items int, err error) {
	line, err := c.in.ReadSlice('\n')
	if err != nil {
		return 0, 0, err
	}
	kind, text := line[0], bytes.TrimSuffix(line[1:], []byte("\r\n"))
	switch kind {
	case '-':
		return 0, 0, errors.New(string(text))
	case '+', ':':
		if atoms != nil {
			*atoms = append(*atoms, string(text))
		}
		return len(line), 0, nil
	}
	n, err := strconv.Atoi(string(text))
	switch {
	case err != nil || n < 0:
		return len(line), 0, err
	case kind == '*':
		return len(line), n, nil
	case atoms == nil:
		_, err = c.in.Discard(n + 2)
	default:
		bulk := make([]byte, n+2)
		_, err = io.ReadFull(c.in, bulk)
		*atoms = append(*atoms, string(bulk[:n]))
	}
	return len(line) + n + 2, 0, err
}

// do sends one command, and returns the atoms of its reply with spaces between them.
func (c *client) do(words ...string) (string, error) {
	var b batch
	var atoms []string
	b.add(words)
	_, err := c.send(b, &atoms)
	return strings.Join(atoms, " "), err
}

// feed sends the same commands to each client, where their cost does not matter.
func feed(commands iter.Seq[[]string], clients ...*client) error {
	for b := range batches(commands, 100) {
		for _, c := range clients {
			if _, err := c.send(b, nil); err != nil {
				return err
			}
		}
	}
	return nil
}

func one(words ...string) iter.Seq[[]string] { return slices.Values([][]string{words}) }
