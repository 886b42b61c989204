package main

import (
	"context"
	"strconv"

	"github.com/redis/go-redis/v9"

	"github.com/redisds/redisds/internal/testkit/oracle"
)

const pipelineDepth = 100

func connect(name string) (client *redis.Client, stop func()) {
	server := must(oracle.Launch(name))
	client = redis.NewClient(&redis.Options{Network: "unix", Addr: server.Socket})
	return client, func() { client.Close(); server.Stop() }
}

func usedMemory(client *redis.Client) int64 {
	info := must(client.InfoMap(context.Background(), "memory").Result())
	return must(strconv.ParseInt(info["Memory"]["used_memory"], 10, 64))
}

// untyped converts words to the type that go-redis takes.
func untyped(words []string) []any {
	args := make([]any, len(words))
	for i, word := range words {
		args[i] = word
	}
	return args
}
