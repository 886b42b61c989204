package rdbtool

import (
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/redisds/redisds/internal/algo/crc64"
	"github.com/redisds/redisds/internal/packed"
)

func withChecksum(s string) []byte {
	return binary.LittleEndian.AppendUint64([]byte(s), crc64.Update(0, []byte(s)))
}

func fileOf(records string) []byte { return withChecksum("REDIS0014" + records + "\xff") }

// str encodes words as RDB strings.
func str(words string) (stored string) {
	for word := range strings.FieldsSeq(words) {
		stored += blobOf(word)
	}
	return stored
}

func blobOf(p string) string { return string([]byte{0x40, byte(len(p))}) + p }

func pack(f packed.Format, words string) string {
	l := packed.New(f)
	for word := range strings.FieldsSeq(words) {
		l.PushBack([]byte(word))
	}
	return blobOf(string(l.Bytes()))
}

func lp(words string) string { return pack(packed.Listpack, words) }

func zl(words string) string { return pack(packed.Ziplist, words) }

// encodeCommand encodes a command in RESP.
func encodeCommand(words ...string) string {
	text := fmt.Sprintf("*%d\r\n", len(words))
	for _, word := range words {
		text += fmt.Sprintf("$%d\r\n%s\r\n", len(word), word)
	}
	return text
}
