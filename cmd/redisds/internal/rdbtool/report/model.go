package report

import (
	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/source"
	"github.com/redisds/redisds/rdb"
)

// A Model says how one server lays out its data, on a 64-bit machine with jemalloc.
// The figures are in bytes. They were fitted to the used_memory of live servers.
type Model struct {
	name string

	keyTable, setTable, fieldTable hashTable // of the keyspace, of sets, and of hashes and sorted sets

	// keyInObject means that the key, its deadline and a short string are in the
	// same allocation as the object's header.
	keyInObject   bool
	embedLimit    int  // the largest such allocation that holds the string
	reusesPointer bool // the string overwrites the header's pointer to it

	fieldEntries bool // a field and a short value are one allocation
	memberInNode bool // a member is inside its node of the skiplist
	packsSets    bool // a small set of strings is a listpack, and a small list has no quicklist
	packsTimed   bool // a small hash with deadlines is a listpack

	sharesInts bool // the integers below 10,000 have one object each, for all keys

	timedHash, timedField int64 // what deadlines add to a hash that is a table
	stream                int64 // an empty stream
	pending, pendingTrees int64 // a pending entry, and how many radix trees have its ID
}

var (
	redis62 = &Model{
		name: "Redis 6.2", keyTable: chained, setTable: chained, fieldTable: chained, sharesInts: true,
		timedHash: 96, timedField: 16, stream: 50, pending: 24, pendingTrees: 2,
	}
	redis72 = &Model{
		name: "Redis 7.2", keyTable: chained, setTable: chainedKeys, fieldTable: chained, sharesInts: true, packsSets: true,
		timedHash: 96, timedField: 16, stream: 90, pending: 24, pendingTrees: 2,
	}
	redis74 = &Model{
		name: "Redis 7.4", keyTable: chained, setTable: chainedKeys, fieldTable: chained, sharesInts: true, packsSets: true, packsTimed: true,
		timedHash: 64, timedField: 16, stream: 90, pending: 24, pendingTrees: 2,
	}
	redis88 = &Model{
		name: "Redis 8.8", keyTable: chainedKeys, setTable: chainedKeys, fieldTable: chainedKeys, packsSets: true, packsTimed: true,
		keyInObject: true, embedLimit: 64, fieldEntries: true, memberInNode: true,
		timedHash: 64, timedField: 16, stream: 174, pending: 136, pendingTrees: 3,
	}
	valkey91 = &Model{
		name: "Valkey 9.1", keyTable: bucketed, setTable: bucketed, fieldTable: bucketed, packsSets: true,
		keyInObject: true, embedLimit: 128, reusesPointer: true, fieldEntries: true, memberInNode: true,
		timedHash: 16, timedField: 16, stream: 95, pending: 24, pendingTrees: 2,
	}
)

// models has the model of each profile that was measured.
var models = map[rdb.Target]*Model{rdb.Redis72: redis72, rdb.Redis74: redis74, rdb.Redis88: redis88, rdb.Valkey91: valkey91}

// ModelOf returns the model that is nearest to a release.
func ModelOf(t rdb.Target) *Model {
	if t.Version() < sinceSetListpacks {
		return redis62
	}
	return models[rdb.TargetOf(t.Config())]
}

// modelOfWriter returns the model of the server that wrote the file. The aux fields that
// name the server come before the first key.
func modelOfWriter(in *source.Input) *Model {
	if in.MadeFrom == source.MadeFromJSON {
		return redis72
	}
	return ModelOf(in.Origin())
}
