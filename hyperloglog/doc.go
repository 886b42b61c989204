// Package hyperloglog counts distinct elements in at most 12 KB, however many
// there are, with a standard error of 0.81%. A [Sketch] has exactly the bytes that
// Redis keeps under a key after PFADD, so GET and SET move it in either direction.
//
// A sketch does not store the elements. It cannot list them, tell whether it has
// seen one, or remove one.
//
// # Why counting zeros works
//
// A good hash of an element looks like a row of coin tosses. Half of all hashes end
// in 1, a quarter in 10, an eighth in 100, and so on. A hash that ends in twenty
// zeros turns up about once in a million elements. So if the longest run of zeros
// that you have seen is twenty, you have probably seen about a million different
// elements. Repeats do not matter, because an element always has the same hash.
//
// One such guess is poor: a single lucky hash can make it a thousand times too
// large. So the lowest 14 bits of the hash send each element to one of 16,384
// registers, and the zeros are counted in the other 50 bits. A register keeps the
// longest run that it has seen, plus one, so that 0 can mean no element yet.
//
//	hash    ... 0 1 1 0 1 0 0 0   0 0 0 0 0 0 0 0 0 0 0 1 0 1
//	                    `--+--'   `------------+------------'
//	       three zeros: value 4           register 5
//
// Each register is now a guess about its own share of the elements. The count
// combines the guesses with a harmonic mean, which a few huge values hardly move.
// The error falls with the square root of the number of registers:
// 1.04/sqrt(16384) is 0.81%. About two counts in three are that close, and almost
// all are within three times that. While many registers are still 0, the estimate
// relies mostly on how many are 0, so small counts are nearly exact.
//
// The longest run in a union is the longer of the runs in its two parts. Merging
// therefore takes the greater value of each register, and loses nothing: the result
// has the registers of a sketch that was given all the elements.
//
// # Layout
//
// A sketch of the one element "a", after its count was asked for:
//
//	0             4    5          8                         16
//	+-------------+----+----------+-------------------------+-------+----+-------+
//	| 48 59 4c 4c | 01 | 00 00 00 | 01 00 00 00 00 00 00 00 | 71 a6 | 84 | 4e 57 |
//	+-------------+----+----------+-------------------------+-------+----+-------+
//	  "HYLL"      sparse  unused    cached count = 1          12,711  a 2  3,672
//	                                                          zeros        zeros
//
// The cached count is little-endian. A change to a register sets the top bit of
// the cached count, which means that the count must be computed again.
//
// A new sketch is sparse: it stores runs of equal registers, with three opcodes.
// An opcode stores the length minus one in its l bits, and the value minus one in
// its v bits:
//
//	00llllll           ZERO   1 to 64 zeros
//	01llllll llllllll  XZERO  1 to 16,384 zeros
//	1vvvvvll           VAL    1 to 4 registers with a value from 1 to 32
//
// An add must scan the runs to find its register. So the sketch becomes dense when
// it would pass 3,000 bytes, at about 1,650 elements, or when a value passes 32. A
// dense sketch has 6 bits for each register, which makes 12,304 bytes with the
// header. It never becomes sparse again.
//
// # C names and costs
//
// Here m is the size of a sketch in bytes.
//
//	createHLLObject         New                       O(1)
//	isHLLObjectOrReply      Parse                     O(m)
//	hllAdd, PFADD           Sketch.Add                O(1) if dense, O(m) if sparse
//	hllCount                Sketch.Count              O(m), or O(1) if the count is cached
//	pfcountCommand          Sketch.CountAndCache      O(m), and O(1) until the next change
//	hllMerge, PFMERGE       Sketch.Merge              O(m) if either is dense, O(m*m) if not
//	PFCOUNT of several      CountUnion                O(m) for each sketch
//	hll-sparse-max-bytes    Sketch.SetSparseMaxBytes  O(1)
//	PFDEBUG DECODE, GETREG  Sketch.Layout             O(m)
//
// The code for the hash, the two encodings and the estimator is in
// internal/algo/hll. Package object uses that code too, to run the PF commands on
// a string without copying it.
//
// # Departures from Redis
//
//   - Parse checks every run at once. Redis checks only the header, and reports
//     damaged runs when a later command reaches them.
//   - Redis unpacks the registers into bytes to merge them. Here they stay packed.
//
// The hash has a fixed seed, as it must for sketches to be merged. Someone who
// chooses the elements can therefore make the count wrong on purpose.
//
// # Concurrency
//
// Any number of goroutines may call Count and the other methods that only read, while
// none is changing the sketch.
package hyperloglog
