// Package rdbtool has the tests that concern all the commands under "redisds rdb". The
// packages below it do the work, each for one job:
//
//	source     turns any input into a stream of RDB records
//	check      validates it
//	report     lists its keys, and sums up their memory
//	jsonl      prints it as lines of JSON
//	diff       compares two
//	convert    writes it for a server
//	present    formats text, tables and JSON for all of them
//
// Each command is a function of a source, and gives a note for anything that it leaves out
// or repairs. None opens a file or reads a flag, so they also run in WebAssembly.
package rdbtool
