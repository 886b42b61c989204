//go:build linux

package main

import (
	"errors"
	"fmt"
	"slices"
)

// contents yields the commands that make every key.
func (k *keyspace) contents(yield func([]string) bool) {
	if !k.expand(parse(k.setup), yield) {
		return
	}
	each, finish := parse(k.each), parse(k.finish)
	var order []int
	if !k.isString() {
		order = k.rand.Perm(k.n)
	}
	if k.inOrder {
		slices.Sort(order)
	}
	for k.key = range k.keys {
		for _, k.index = range order {
			if !k.expand(each, yield) {
				return
			}
		}
		if !k.expand(finish, yield) {
			return
		}
	}
}

// load makes the keys on each server.
func (k *keyspace) load(clients ...*client) (err error) {
	if err := feed(k.contents, clients...); err != nil {
		return err
	}
	for i, key := range k.keys[:2] {
		if k.hasAny("sample") {
			k.dumps[i], err = clients[0].do("DUMP", key)
		} else if k.hasAny("sketch") {
			k.texts[i], err = clients[0].do("GET", key)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// tidy deletes the key "tmp", in which rows store results. It then checks the value's
// facts on the last step's two keys.
func (k *keyspace) tidy(clients ...*client) (err error) {
	if err := feed(one("DEL", "tmp"), clients...); err != nil {
		return err
	}
	for _, c := range clients {
		for range 2 {
			k.key ^= 1
			k.expand(parse(k.facts), func(words []string) bool {
				command, want := words[:len(words)-1], words[len(words)-1]
				got, failure := c.do(command...)
				if failure == nil && got != want {
					failure = fmt.Errorf("%s: %s gave %q, want %q", c.name, command, got, want)
				}
				err = errors.Join(err, failure)
				return failure == nil
			})
		}
	}
	return err
}
