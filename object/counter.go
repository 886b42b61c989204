package object

import "github.com/redisds/redisds/internal/algo/longdouble"

func addInts(a, b int64) (int64, error) {
	sum := a + b
	if (sum > a) != (b > 0) {
		return 0, ErrOverflow
	}
	return sum, nil
}

func addFloats(value, delta string) (string, error) {
	b, ok := longdouble.Parse(delta)
	if !ok {
		return "", ErrIncrement
	}
	a, ok := longdouble.Parse(value)
	if !ok {
		return "", ErrNotFloat
	}
	sum, ok := a.Add(b)
	if !ok {
		return "", ErrOverflow
	}
	return sum.String(), nil
}
