package main

import (
	"slices"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

// The peers that are live servers.
const (
	redis72 = "redis-7.2"
	valkey  = "valkey-9.1"
)

// scalingMatches work on as many elements as the workload has.
func scalingMatches() []match { return append(lookupMatches(), otherScalingMatches()...) }

// lookupMatches are the matches that the speed section runs at three sizes.
func lookupMatches() []match {
	return []match{
		{"hashtable", "Go's map", ourTable, goMap},
		{"hashtable", "cockroachdb/swiss", ourTable, swissMap},
		{"hashtable, integer keys:", "Go's map", ourIntTable, goIntMap},
		{"hashtable, integer keys:", "cockroachdb/swiss", ourIntTable, swissIntMap},
		{"hashtable", "a loop over Go's map", ourBatch(stringKey), goMapLoop(stringKey)},
		{"hashtable, integer keys:", "a loop over Go's map", ourBatch(intKey), goMapLoop(intKey)},
		{"dict", "Go's map", ourDict, goMap},
		{"dict, integer keys:", "Go's map", ourIntDict, goIntMap},
		{"dict", "cockroachdb/swiss", ourDict, swissMap},
		{"ZSet on hashtable and btree:", "bytedance/gopkg zset", ourBTreeZSet, gopkgZSet},
		{"btree", "tidwall/btree", ourBtree, tidwallBesideBtree},
		{"btree", "google/btree", ourBtree, googleBtree},
	}
}

func otherScalingMatches() []match {
	matches := []match{
		{"ZSet", "bytedance/gopkg zset", ourZSet, gopkgZSet},
		{"skiplist", "tidwall/btree", ourSkiplist, tidwallBtree},
		{"rax", "armon/go-radix", ourRax, armonRadix},
		{"rax", "cilium/statedb part", ourRax, statedbPart},
		{"rax", "hashicorp/go-immutable-radix", ourRax, immutableRadix},
		{"quicklist", "container/list", ourQuicklist, containerList},
		{"quicklist", "gammazero/deque", ourQuicklist, gammazeroDeque},
		{"stream", "a slice of entries", ourStream, entrySlice},
	}
	for i, name := range []string{"db", "db, two goroutines:"} {
		ours := useCache(ourCache, i+1)
		matches = append(matches,
			match{name, "maypok86/otter", ours, useCache(otterCache, i+1)},
			match{name, "fastcache", ours, useCache(fastCache, i+1)},
			match{name, "ristretto", ours, useCache(ristrettoCache, i+1)})
	}
	matches = append(matches,
		match{"db", "tidwall/buntdb", useCache(ourCache, 1), useCache(buntCache, 1)},
		match{"db", "miniredis", useCache(ourCache, 1), useCache(miniredisCache, 1)})
	return slices.Concat(matches, keyspaceMatches(), cacheMatches(), orderedMatches())
}

// fixedMatches have a size of their own, or make sense only when large.
func fixedMatches() []match {
	return append([]match{
		{"intset", "slices.BinarySearch", ourIntset, binarySearch},
		{"bitmap", "a math/bits loop", ourBitCount, mathBitsLoop},
		{"bitmap", valkey, ourBitCount, valkeyBitCount},
		{"bitmap", "a loop over uint64", ourBitAnd, uint64Loop},
		{"hyperloglog", "axiomhq/hyperloglog", ourSketch, axiomSketch},
		{"hyperloglog", valkey, ourSketchMerge, valkeySketchMerge},
		{"geo", "itself, with a tenth of the points", geoWholeStrip, geoTenthOfStrip},
	}, jobMatches()...)
}

// missing returns the reason why the match cannot run on this machine, or nil.
func (m match) missing() (err error) {
	if m.peerName == redis72 || m.peerName == valkey {
		_, err = oracle.Binary(m.peerName)
	}
	return err
}
