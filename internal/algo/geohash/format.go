package geohash

import (
	"bytes"
	"math"
	"strconv"

	"github.com/redisds/redisds/internal/algo/num"
)

// AppendDistance appends a distance as Redis 7.2 prints it, with four decimals.
// Redis rounds twice, first when it multiplies by 10,000, so %.4f would sometimes
// give other digits.
func AppendDistance(dst []byte, distance float64) []byte {
	n := int64(math.RoundToEven(distance * 1e4))
	dst = num.AppendInt(dst, n/1e4)
	point := len(dst)
	dst = num.AppendInt(dst, 1e4+n%1e4) // the 1 keeps the leading zeros
	dst[point] = '.'
	return dst
}

// AppendCoordinate appends a decoded longitude or latitude as Redis 7.2 prints
// it: with 17 decimals, but without trailing zeros.
func AppendCoordinate(dst []byte, degrees float64) []byte {
	dst = strconv.AppendFloat(dst, degrees, 'f', 17, 64)
	return bytes.TrimSuffix(bytes.TrimRight(dst, "0"), []byte("."))
}
