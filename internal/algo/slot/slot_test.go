package slot

import "testing"

// The slots are those that CLUSTER KEYSLOT gives.
func TestSlotOf(t *testing.T) {
	for key, want := range map[string]int{"user": 5474, "a{user}b{c}": 5474, "{}user": 12192, "{}{user}": 6164, "{user": 9243} {
		if got := Of(key); got != want {
			t.Errorf("%s is in slot %d, want %d", key, got, want)
		}
	}
}
