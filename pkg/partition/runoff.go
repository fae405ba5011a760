package partition

import (
	"math/big"

	"github.com/coppice/coppice/pkg/partition/internal/branch"
	"github.com/coppice/coppice/pkg/partition/internal/model"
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

// unround returns a subproblem's terms as merits. It reports false if rounding has
// erased one of its bonds.
func (p *Problem) unround(m *model.Model) (model.LongTerms, bool) {
	terms := model.LongTerms{Gains: make([]*big.Int, m.N())}
	gains, held := make([]*big.Int, p.graph.NumVertices()), make([]bool, p.graph.NumVertices())
	for v, origin := range m.Origins() {
		terms.Gains[v] = new(big.Int)
		gains[origin] = terms.Gains[v]
	}
	for _, v := range m.Lift(nil) {
		held[v] = true
	}
	ob := p.objective
	for i, e := range numbered(p.graph) {
		if gains[e[0]] == nil && gains[e[1]] == nil {
			continue
		}
		gain, bond := new(big.Int).Mul(ob.weights[i], ob.gain), new(big.Int).Mul(ob.weights[i], ob.bond)
		for end, v := range e {
			if gains[v] != nil {
				if gains[v].Add(gains[v], gain); held[e[1-end]] {
					gains[v].Add(gains[v], bond)
				}
			}
		}
		if gains[e[0]] != nil && gains[e[1]] != nil && bond.Sign() != 0 {
			terms.Bonds = append(terms.Bonds, bond)
		}
	}
	for _, origin := range m.Origins() {
		if held[origin] { // the subproblem chooses the vertices to leave out
			gains[origin].Neg(gains[origin])
		}
	}
	return terms, len(terms.Bonds) == len(m.Edges)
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
