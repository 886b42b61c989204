package script

import (
	"math"
	"math/rand/v2"

	lua "github.com/yuin/gopher-lua"
)

func mathFunctions() map[string]builtin {
	const radiansPerDegree = math.Pi / 180
	functions := map[string]builtin{
		"random": random, "randomseed": randomSeed, "modf": modf,
		"min": extreme(func(a, b float64) bool { return a < b }),
		"max": extreme(func(a, b float64) bool { return a > b }),

		"ldexp": func(c call) int { return c.numberResult(math.Ldexp(c.number(1), c.int(2))) },
		"frexp": func(c call) int {
			fraction, exponent := math.Frexp(c.number(1))
			return c.result(lua.LNumber(fraction), lua.LNumber(exponent))
		},
	}
	for name, f := range map[string]func(float64) float64{
		"abs": math.Abs, "ceil": math.Ceil, "floor": math.Floor, "sqrt": math.Sqrt, "exp": math.Exp, "log": math.Log, "log10": log10,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "asin": math.Asin, "acos": math.Acos, "atan": math.Atan,
		"sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"deg": func(n float64) float64 { return n / radiansPerDegree },
		"rad": func(n float64) float64 { return n * radiansPerDegree },
	} {
		functions[name] = func(c call) int { return c.numberResult(f(c.number(1))) }
	}
	for name, f := range map[string]func(a, b float64) float64{"atan2": math.Atan2, "fmod": math.Mod, "mod": math.Mod, "pow": power} {
		functions[name] = func(c call) int { return c.numberResult(f(c.number(1), c.number(2))) }
	}
	return functions
}

// log10 is exact for a power of ten, as C's is. Scripts count digits with it.
func log10(n float64) float64 {
	log := math.Log10(n)
	if whole := math.Round(log); math.Abs(whole) < 300 && math.Pow10(int(whole)) == n {
		return whole
	}
	return log
}

func modf(c call) int {
	whole, fraction := math.Modf(c.number(1))
	if math.IsInf(whole, 0) {
		fraction = math.Copysign(0, whole)
	}
	return c.result(lua.LNumber(whole), lua.LNumber(fraction))
}

func extreme(beats func(a, b float64) bool) builtin {
	return func(c call) int {
		best := c.number(1)
		for i := 2; i <= c.GetTop(); i++ {
			if n := c.number(i); beats(n, best) {
				best = n
			}
		}
		return c.numberResult(best)
	}
}

// A generator is POSIX's lrand48, so that a seed gives the same numbers as in Redis.
type generator struct {
	x      uint64
	seeded bool
}

func (g *generator) seed(n uint32) { *g = generator{uint64(n)<<16 | 0x330e, true} }

// next returns a number from 0 up to but not including 1.
func (g *generator) next() float64 {
	if !g.seeded {
		g.seed(rand.Uint32())
	}
	g.x = (g.x*0x5deece66d + 11) % (1 << 48)
	return float64(g.x>>17%math.MaxInt32) / math.MaxInt32
}

func randomSeed(c call) int {
	c.state.random.seed(uint32(truncate(c.number(1))))
	return 0
}

func random(c call) int {
	fraction, count := c.state.random.next(), c.GetTop()
	if count == 0 {
		return c.numberResult(fraction)
	}
	if count > 2 {
		c.fail("wrong number of arguments")
	}
	least, most := int32(1), int32(truncate(c.number(count)))
	if count == 2 {
		least = int32(truncate(c.number(1)))
	}
	c.checkArg(least <= most, count, "interval is empty")
	return c.numberResult(math.Floor(fraction*float64(most-least+1)) + float64(least))
}
