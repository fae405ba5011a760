package main

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// A tally compares estimates with the truth.
type tally struct {
	ratios    []float64 // estimate over truth
	widths    []float64 // high over low
	within    int       // 20% of the truth
	covered   int
	unbounded int // intervals with no upper end, which cover cheaply
}

func ratio(a, b *big.Float) float64 {
	if a.Cmp(b) == 0 {
		return 1
	}
	r, _ := new(big.Float).Quo(a, b).Float64()
	return r
}

func (t *tally) add(in rs.Interval, truth *big.Float) {
	r := ratio(in.Value, truth)
	t.ratios, t.widths = append(t.ratios, r), append(t.widths, ratio(in.High, in.Low))
	if math.Abs(r-1) <= 0.2 {
		t.within++
	}
	if in.Low.Cmp(truth) <= 0 && truth.Cmp(in.High) <= 0 {
		t.covered++
	}
	if in.High.IsInf() {
		t.unbounded++
	}
}

func quantile(values []float64, q float64) float64 {
	return slices.Sorted(slices.Values(values))[int(math.Round(q*float64(len(values)-1)))]
}

const tallyHeader = "runs\twithin 20%\tcovered\tunbounded\tleast\tmedian\tgreatest\thigh/low"

func (t *tally) String() string {
	if len(t.ratios) == 0 {
		return "0\t\t\t\t\t\t\t"
	}
	return fmt.Sprintf("%d\t%d\t%d\t%d\t%.3g\t%.3g\t%.3g\t%.3g", len(t.ratios), t.within, t.covered, t.unbounded,
		quantile(t.ratios, 0), quantile(t.ratios, 0.5), quantile(t.ratios, 1), quantile(t.widths, 0.5))
}
