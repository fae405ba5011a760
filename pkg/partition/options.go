package partition

import (
	"errors"
	"fmt"
	"math/big"
)

// A Method is a way to search. The values are stored in jobs.
type Method uint8

// The methods. All but Auto need α ≥ 1/3 to maximise, and α ≤ 1/3 to minimise.
const (
	// Auto is branch and bound.
	Auto Method = iota
	// CoverFree is the algorithm of Yamada and Hanaka, on the smallest family that its
	// proof allows.
	CoverFree
	// Universal is their algorithm as printed, on an (n, l)-universal set.
	Universal
	// Random is their algorithm on a random family. It proves nothing.
	Random
)

// Options say what to find, and how.
type Options struct {
	K        int      // the number of vertices to choose
	Alpha    *big.Rat // from 0 to 1
	Minimize bool
	Method   Method

	// For the method Random: the most that its chance of missing the optimum may be,
	// and the seed of its family.
	FailureProbability float64
	Seed               uint64
}

// Check reports what is wrong with the options, whatever the graph.
func (o Options) Check() error {
	switch {
	case o.K < 0:
		return fmt.Errorf("k is %d, but must not be negative", o.K)
	case o.Alpha == nil:
		return errors.New("alpha is missing")
	case o.Alpha.Sign() < 0 || o.Alpha.Cmp(big.NewRat(1, 1)) > 0:
		return fmt.Errorf("alpha is %s, but must be from 0 to 1", o.Alpha.RatString())
	case o.Method > Random:
		return fmt.Errorf("there is no method %d", o.Method)
	case o.Method != Auto && o.Alpha.Cmp(big.NewRat(1, 3))*o.sign() < 0:
		return fmt.Errorf("alpha is %s, but this method needs alpha >= 1/3 to maximise, and alpha <= 1/3 to minimise; the method auto takes any alpha",
			o.Alpha.RatString())
	case o.Method == Random && !(0 < o.FailureProbability && o.FailureProbability < 1):
		return fmt.Errorf("the failure probability is %v, but must be more than 0 and less than 1", o.FailureProbability)
	}
	return nil
}

// sign turns a value into a merit, of which more is better, and back.
func (o Options) sign() int {
	if o.Minimize {
		return -1
	}
	return 1
}
