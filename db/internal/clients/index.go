package clients

import (
	"maps"
	"slices"
	"strings"
)

// An index says which clients are interested in which names, such as channels or keys. It
// copies the names. The zero index is empty, and so is one that has lost its last name, since
// a Go map never gives memory back.
type index struct {
	byName   map[string]*audience
	byClient map[*Client]map[string]*audience
	bytes    int // in the names
}

// An audience is the clients of one name, oldest first.
type audience struct {
	name    string
	clients []*Client
}

func (x *index) len() int { return len(x.byName) }

// clients returns the clients of a name. The slice is valid until the index changes.
func (x *index) clients(name string) []*Client {
	if a := x.byName[name]; a != nil {
		return a.clients
	}
	return nil
}

// names returns the names of a client, sorted.
func (x *index) names(c *Client) []string { return slices.Sorted(maps.Keys(x.byClient[c])) }

func (x *index) add(c *Client, name string) {
	if x.byClient[c][name] != nil {
		return
	}
	if x.byName == nil {
		x.byName, x.byClient = map[string]*audience{}, map[*Client]map[string]*audience{}
	}
	a := x.byName[name]
	if a == nil {
		a = &audience{name: strings.Clone(name)}
		x.byName[a.name] = a
		x.bytes += len(name)
	}
	if x.byClient[c] == nil {
		x.byClient[c] = map[string]*audience{}
	}
	a.clients, x.byClient[c][a.name] = append(a.clients, c), a
}

func (x *index) remove(c *Client, name string) {
	switch a := x.byClient[c][name]; {
	case a == nil:
	case len(a.clients) == 1:
		x.removeName(name)
	default:
		i := slices.Index(a.clients, c)
		a.clients = slices.Delete(a.clients, i, i+1)
		x.unlink(c, name)
	}
}

func (x *index) removeName(name string) {
	a := x.byName[name]
	if a == nil {
		return
	}
	for _, c := range a.clients {
		x.unlink(c, name)
	}
	delete(x.byName, name)
	x.bytes -= len(name)
	if x.len() == 0 {
		*x = index{}
	}
}

// unlink removes a name from those of a client.
func (x *index) unlink(c *Client, name string) {
	delete(x.byClient[c], name)
	if len(x.byClient[c]) == 0 {
		delete(x.byClient, c)
	}
}

func (x *index) removeClient(c *Client) {
	for name := range x.byClient[c] {
		x.remove(c, name)
	}
}
