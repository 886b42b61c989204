package conformance

import "maps"

func init() {
	maps.Copy(vocabulary, map[string]func(*dice) string{
		"offset": func(d *dice) string {
			return d.pick(d.between(0, 40), d.between(0, 40), d.between(0, 700), d.pick("40000", "4294967296"))
		},
		"bitindex": func(d *dice) string { return d.pick(d.between(-6, 6), d.between(-90, 90)) },
		"bittype": func(d *dice) string {
			return d.pick("i", "u") + d.pick(d.between(1, 9), d.between(0, 65), d.pick("8", "32", "63", "64"))
		},
		"bitfield": func(d *dice) string { return d.pick(d.between(0, 100), "#"+d.between(0, 5)) },
	})
	topics["bitmap"] = topic{templates: plain(
		"SET $key $value", "SET $key $int", "SET $key \xff\xff\xff", "GET $key",
		"SETBIT $key $offset (0|1)", "SETBIT $key $offset (0|1)", "GETBIT $key ($offset|4294967295)",
		"BITCOUNT $key [$bitindex $bitindex [BYTE|BIT]]", "BITPOS $key (0|1) [$bitindex [$bitindex [BYTE|BIT]]]",
		"BITOP (AND|OR|XOR) $key {$key}", "BITOP NOT $key $key", "BITOP (DIFF|DIFF1|ANDOR|ONE) $key {$key}", "BITCOUNT $key $bitindex",
		"BITFIELD $key [{GET $bittype $bitfield|OVERFLOW (WRAP|SAT|FAIL)|(SET|INCRBY) $bittype $bitfield $int}]",
		"BITFIELD $key OVERFLOW (WRAP|SAT|FAIL) (SET|INCRBY) $bittype $bitfield $int",
		"BITFIELD_RO $key {GET $bittype $bitfield} [OVERFLOW SAT|SET u8 0 1]",
	)}
}
