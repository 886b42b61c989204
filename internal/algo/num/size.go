package num

import (
	"math"
	"strconv"
	"strings"
)

var sizeUnits = map[string]int64{
	"": 1, "B": 1, "K": 1e3, "KB": 1 << 10, "M": 1e6, "MB": 1 << 20, "G": 1e9, "GB": 1 << 30,
}

// ParseSize reads a number of bytes as redis.conf and CONFIG SET do: a whole number,
// and perhaps a unit in any letter case. "1k" is 1,000 and "1kb" is 1,024. Text
// without digits, such as "kb", is 0.
func ParseSize(text string) (int64, bool) {
	suffix := strings.TrimLeft(text, "0123456789")
	n, err := strconv.ParseInt("0"+strings.TrimSuffix(text, suffix), 10, 64)
	unit := sizeUnits[strings.ToUpper(suffix)]
	if err != nil || unit == 0 || n > math.MaxInt64/unit {
		return 0, false
	}
	return n * unit, true
}
