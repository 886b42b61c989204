package rdbtool

import (
	"bytes"
	"slices"
	"testing"

	"github.com/redisds/redisds/cmd/redisds/internal/rdbtool/convert"
)

// KeyDB stores the deadline of a member as two aux fields after its key.
func TestAMemberDeadlineFollowsItsKeyToAnotherDatabase(t *testing.T) {
	file := fileOf("\x02" + str("s") + "\x02" + str("gone kept") +
		"\xfa" + str("keydb-subexpire-key gone") + "\xfa" + str("keydb-subexpire-when 5"))
	var out bytes.Buffer
	if _, err := convertOne(sourceOf(bytes.NewReader(file)), &out, convert.Conversion{Renumber: map[int]int{0: 3}, Databases: 16}); err != nil {
		t.Fatal(err)
	}
	got, want := commandsIn(t, out.String()), []string{"SELECT 3", "DEL s", "SADD s gone kept", "SREM s gone"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
