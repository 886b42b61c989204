package geohash

import "math"

// Redis takes sin, cos and asin from the C library. Those of glibc nearly always
// return the float64 nearest to the true value. Those of package math are often
// wrong in the last bit, and math.Asin has a much larger error near 1. That is
// enough to change a printed distance, or to swap two points that are equally
// far. So the functions here compute with extra bits and round once. They give
// the same result on every machine.
//
// In about one call in a thousand, glibc does not return the nearest float64, and
// which calls those are depends on the processor. Our distance then differs from
// Redis's in its last bits.

// A wide is the number hi + lo, where lo holds the bits that hi has no room for.
type wide struct{ hi, lo float64 }

// sum returns a + b exactly. It needs |a| >= |b|, or a = 0.
func sum(a, b float64) wide {
	hi := a + b
	return wide{hi, b - (hi - a)}
}

// plus returns a + b. It needs |a.hi| >= |b.hi|, or a.hi = 0.
func (a wide) plus(b wide) wide {
	s := sum(a.hi, b.hi)
	return wide{s.hi, s.lo + (a.lo + b.lo)}
}

// times returns a × b. A fused multiply-add recovers the bits that rounding
// removes from the product.
func (a wide) times(b wide) wide {
	hi := float64(a.hi * b.hi)
	return wide{hi, math.FMA(a.hi, b.hi, -hi) + math.FMA(a.hi, b.lo, float64(a.lo*b.hi))}
}

func (a wide) round() float64 { return a.hi + a.lo }

// taylor[n] is the coefficient of x^n in the Taylor series of sin x if n is odd,
// and of cos x if n is even. That is 1/n!, with the signs + + - - in turn. A
// float64 holds every factorial up to 22! exactly.
var taylor = func() (c [22]wide) {
	factorial := 1.0
	for n := range c {
		factorial *= float64(max(n, 1))
		sign := float64(1 - n&2)
		hi := sign / factorial
		c[n] = wide{hi, math.FMA(-hi, factorial, sign) / factorial}
	}
	return c
}()

// series returns cos x if first is 0, and sin x / x if it is 1, for |x| <= π/4.
func series(x wide, first int) wide {
	const wideTerms = 4 // the other terms are so small that their last bits do not matter
	square := x.times(x)
	n := len(taylor) - 2 + first
	if square.hi < 0x1p-20 { // as for two points in one town, the later terms are below 2^-100
		n = 2*wideTerms + first
	}
	var total wide
	for ; n >= 2*wideTerms; n -= 2 {
		total.hi = math.FMA(total.hi, square.hi, taylor[n].hi)
	}
	for ; n >= 0; n -= 2 {
		total = taylor[n].plus(total.times(square))
	}
	return total
}

// sine returns sin(x + quarters × π/2), for |x| <= π.
func sine(x float64, quarters int) wide {
	const halfPiHi, halfPiLo = 0x1.921fb54442d18p0, math.Pi/2 - 0x1.921fb54442d18p0
	turned := math.RoundToEven(x * (2 / math.Pi))
	rest := sum(x-float64(turned*halfPiHi), float64(-turned*halfPiLo))
	quarters += int(turned)

	y := series(rest, 1-quarters&1)
	if quarters&1 == 0 {
		y = y.times(rest)
	}
	if quarters&2 != 0 {
		return wide{-y.hi, -y.lo}
	}
	return y
}

func sin(x float64) float64 { return sine(x, 0).round() }

func cos(x float64) float64 { return sine(x, 1).round() }

// asin returns the arcsine of x, which must be from 0 to 1. It improves a close
// guess with one step of Newton's method.
func asin(x float64) float64 {
	if x == 1 {
		return math.Pi / 2
	}
	slope := math.Sqrt((1 - x) * (1 + x))
	guess := math.Atan(x / slope)
	y := sine(guess, 0)
	return guess + (x-y.hi-y.lo)/slope
}
