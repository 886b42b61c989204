package robj

import (
	"github.com/redisds/redisds/intset"
	"github.com/redisds/redisds/stream"
)

// Empty holds an empty body of each type. A collection has no body of its own until its
// first edit, and its reads use one of these meanwhile. They are never written.
type Empty struct {
	List   List
	Hash   Hash
	Set    Set
	ZSet   ZSet
	Stream *stream.Stream
}

var empties = func() (all [len(rules)]Empty) {
	for p := range all {
		r := &rules[p]
		all[p] = Empty{r.NewList(1, 0), PackedHash{NewBlob(r)}, IntSet{intset.New()}, PackedZSet{NewBlob(r)}, new(stream.Stream)}
	}
	return all
}()

// Empty returns the profile's empty bodies.
func (p Profile) Empty() *Empty { return &empties[p] }

// of returns the empty body of a collection, or nil.
func (e *Empty) of(t Type) Body {
	switch t {
	case TypeList:
		return e.List
	case TypeHash:
		return e.Hash
	case TypeSet:
		return e.Set
	case TypeZSet:
		return e.ZSet
	}
	return nil
}
