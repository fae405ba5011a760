package reversesearch

import (
	"math"
	"math/big"
)

// A reading is a mean, and the logarithms of the factors by which the truth may lie
// below and above it.
type reading struct {
	mean         amount
	below, above float64
}

// readingOf summarizes independent unbiased estimates.
func readingOf(samples []amount) reading {
	var r reading
	n := float64(len(samples))
	for _, x := range samples {
		r.mean = r.mean.plus(x.by(1 / n))
	}
	if n < 2 {
		return reading{r.mean, math.Inf(1), math.Inf(1)}
	}
	var variance float64
	for _, x := range samples {
		variance += math.Pow(x.share(r.mean)-1, 2) / (n - 1)
	}
	margin := studentT(n-1) * math.Sqrt(variance/n)
	r.below, r.above = margin, margin*(1+2*margin)
	if r.mean.value == 0 {
		r.above = math.Inf(1)
	}
	return r
}

// studentT approximates the 97.5th percentile of Student's distribution.
func studentT(freedom float64) float64 {
	return 1.96 + 2.37/freedom + 2.82/(freedom*freedom) + 5.55/math.Pow(freedom, 4)
}

// times multiplies independent readings.
func (r reading) times(other reading) reading {
	return reading{r.mean.times(other.mean), math.Hypot(r.below, other.below), math.Hypot(r.above, other.above)}
}

func (r reading) interval() Interval {
	in := Interval{Value: r.mean.float(), Low: new(big.Float), High: new(big.Float).SetInf(false)}
	if !math.IsInf(r.below, 1) {
		in.Low = r.mean.times(amountOfLog(-r.below)).float()
	}
	if !math.IsInf(r.above, 1) {
		in.High = r.mean.times(amountOfLog(r.above)).float()
	}
	return in
}

func exactly(x *big.Float) Interval {
	return Interval{Value: x, Low: new(big.Float).Copy(x), High: new(big.Float).Copy(x)}
}

// atLeast raises the interval to a value that is known to be reached.
func (in Interval) atLeast(floor *big.Float) Interval {
	for _, x := range []*big.Float{in.Value, in.Low, in.High} {
		if x.Cmp(floor) < 0 {
			x.Copy(floor)
		}
	}
	return in
}
