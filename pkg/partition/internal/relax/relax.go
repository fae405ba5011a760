// Package relax bounds a model's scores by Lagrangian relaxation.
//
// Any multipliers give a valid bound, computed exactly. The iterations that choose
// them affect only how good it is.
package relax

import (
	"math"

	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// A Relaxation replaces a model's bonds by terms that are linear in the chosen
// vertices, and never less. The model must have 0 < K < N.
type Relaxation interface {
	// Improve makes some passes over the multipliers, and returns their bound.
	Improve(passes int) Bound
	// Restrict returns a copy for a model and index that Model.Restrict gave.
	Restrict(sub *model.Model, index []int32) Relaxation
	// Renew returns a copy whose structure suits what is now known of the model.
	Renew() Relaxation
	// Detach returns a model with no bonds at the given vertices, in which no set
	// has a lower score.
	Detach(vertices []bool) *model.Model
	// Pivot returns a vertex whose fate would tighten the bound much.
	Pivot() int32

	// surcharge is what choosing v takes off the bound, besides its own shortfall.
	surcharge(v int32, b *Bound) int64
}

// New returns the relaxation that suits the sign of the model's bonds.
func New(m *model.Model) Relaxation {
	if m.Attracts() {
		return newStars(m)
	}
	return newCliques(m)
}

// A Bound is the optimum of a relaxation, which gives each vertex a load and takes
// the K greatest. It is valid until the relaxation changes.
type Bound struct {
	Score int64
	Set   []int32

	loads    []int64
	last     int64 // the least load in Set
	runnerUp int64 // the greatest outside it
	source   Relaxation
}

func newBound(r Relaxation, k int, base int64, loads []int64) Bound {
	b := Bound{Score: base, Set: model.Greatest(loads, k), loads: loads, last: math.MaxInt64, runnerUp: math.MinInt64, source: r}
	rest := b.Set
	for v, load := range loads {
		if len(rest) > 0 && rest[0] == int32(v) {
			b.Score, b.last, rest = b.Score+load, min(b.last, load), rest[1:]
		} else {
			b.runnerUp = max(b.runnerUp, load)
		}
	}
	return b
}

// Price returns the worth of a place in the set.
func (b *Bound) Price() int64 { return (b.last + b.runnerUp) / 2 }

// Fix decides the vertices on which all sets that score at least target agree.
// The bound must reach the target.
func (b *Bound) Fix(target int64, fates []model.Fate) {
	slack := b.Score - target
	for v, load := range b.loads {
		shortfall := max(0, b.last-load)
		if load-b.runnerUp > slack {
			fates[v] = model.In
		} else if shortfall > slack || shortfall+b.source.surcharge(int32(v), b) > slack {
			fates[v] = model.Out
		}
	}
}
