// Package script runs Redis's Lua scripts, on github.com/yuin/gopher-lua. It gives a server
// or a session EVAL, EVALSHA, their _RO forms and SCRIPT:
//
//	s := server.New(d, server.Options{Scripts: script.New(script.Options{})})
//
// A program that does not import this package links no Lua.
//
// # What a script has
//
// The language is Lua 5.1, with the libraries that Redis 7.2 offers: the basic functions,
// coroutine, string, table, math, redis, cjson, cmsgpack, struct and bit. None of them reaches
// a file, a process or the network. The globals and the libraries are read-only, so a script
// leaves nothing behind for the next one.
//
// A script runs in one Tx, and may use keys that it did not declare. As in Redis, other
// commands wait for it, and an error does not undo its earlier writes. After
// [Options.BusyAfter] those commands get BUSY, and SCRIPT KILL ends the script unless it has
// written. The program's own calls of package db get no BUSY: they wait if they need its locks.
//
// # How a script runs
//
// A script is compiled once, and all scripts share one interpreter. Where gopher-lua differs
// from Lua in C, the difference is made up in one of three ways:
//
//   - The syntax tree is rewritten before it is compiled, so that an operator such as ".."
//     calls a function here, and so that no form is compiled wrongly (compile.go, repair.go).
//   - The libraries are this package's own, since they must format and parse numbers as C does,
//     and must stop at a limit (lib_*.go).
//   - Each pcall runs on a stack of its own, and the interpreter's errors are reworded where
//     they are caught (state.go, errors.go).
//
// # C names
//
//	evalGenericCommand       state.go    luaRedisGenericCommand    lib_redis.go
//	luaReplyToRedisReply     result.go   redisProtocolToLuaType    reply.go
//	luaMaskCountHook         limits.go
//
// # Departures from Redis
//
//   - A syntax error has the line and the token, but not Lua's wording.
//   - Where Lua promises no order, the order differs. The function pairs and cjson.encode give
//     keys in the order of insertion, and table.sort is stable. The length of a table with holes
//     is its last index.
//   - A power with a fraction, and functions such as math.exp and math.sin, may differ in the
//     last bit. Arithmetic gives 0 in place of -0.
//   - The settings of cjson and the seed of math.random last for one script.
//   - A table may have the metamethod __len, and a coroutine may yield inside an iterator or __index.
//     The function next accepts a key that is not in the table.
//   - The word goto is reserved. There is no string.dump, cjson.new or SCRIPT DEBUG, and
//     collectgarbage does nothing.
//   - Strings, memory and recursion have the limits that docs/limits.md lists.
package script
