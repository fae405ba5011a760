package partition

import (
	"math/big"

	"github.com/coppice/coppice/pkg/partition/internal/branch"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// A runoff decides between sets that rounded scores could not tell apart. The
// optimum's merit is known to lie from low to high, and a set's score says where in
// that range its exact merit is.
type runoff struct{ low, high *big.Int }

// step is the number of merits that share a score. If it is more than one, a
// narrower runoff may have to follow.
func (r *runoff) step() *big.Int {
	step := new(big.Int).Sub(r.high, r.low)
	return step.Add(step.Rsh(step, 62), big.NewInt(1))
}

func (r *runoff) score(merit *big.Int) int64 {
	if merit.Cmp(r.low) < 0 {
		return -1
	}
	above := new(big.Int).Sub(lesser(merit, r.high), r.low)
	return above.Quo(above, r.step()).Int64()
}

// around returns the merits that have a given score.
func (r *runoff) around(score int64) *runoff {
	low, high := big.NewInt(score), r.step()
	low.Add(r.low, low.Mul(low, high))
	high.Add(low, high.Sub(high, big.NewInt(1)))
	return &runoff{low, lesser(high, r.high)}
}

// A runoffWalker rescores a tree that holds every set in the running.
type runoffWalker struct {
	*branch.Walker
	problem *Problem
}

func (w runoffWalker) Bound() int64 { return w.rescore(w.Walker.Bound()) }

func (w runoffWalker) rescore(score int64) int64 {
	return w.problem.runoff.score(w.problem.objective.most(score))
}

func (w runoffWalker) Visit(out *rs.Collector) {
	if best := w.Best(); out.Improves(w.rescore(best.Score)) {
		out.Offer(w.problem.runoff.score(w.problem.merit(best.Members)), best.Members)
	}
}
