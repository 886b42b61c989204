// Package slot finds the hash slot that a key has in a cluster.
package slot

import "strings"

// Count is the number of hash slots in a cluster.
const Count = 16384

// Of returns the cluster slot of a key, as CLUSTER KEYSLOT does. If the key
// has a hash tag, as in "{user:1}:cart", only the tag counts.
func Of(key string) int {
	_, rest, _ := strings.Cut(key, "{")
	if tag, _, closed := strings.Cut(rest, "}"); closed && tag != "" {
		key = tag
	}
	var crc uint16
	for i := range len(key) {
		crc = crc<<8 ^ crc16Table[byte(crc>>8)^key[i]]
	}
	return int(crc % Count)
}

// crc16Table is for the CRC-16 that is known as XMODEM.
var crc16Table = func() (table [256]uint16) {
	const polynomial = 0x1021
	for i := range table {
		crc := uint16(i) << 8
		for range 8 {
			crc = crc<<1 ^ crc>>15*polynomial
		}
		table[i] = crc
	}
	return table
}()
