package partition

import (
	"iter"
	"math/big"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/partition/internal/model"
)

// value returns φ of a set, from the definition.
func value(g graph.Weighted, alpha *big.Rat, set []int32) *big.Rat {
	chosen := make([]uint8, g.NumVertices())
	for _, v := range set {
		chosen[v] = 1
	}
	var byEnds [3]big.Rat
	for i, e := range numbered(g) {
		if ends := chosen[e[0]] + chosen[e[1]]; ends > 0 {
			byEnds[ends].Add(&byEnds[ends], weight(g, i))
		}
	}
	leaving, inside := &byEnds[1], &byEnds[2]
	inside.Mul(inside, new(big.Rat).Sub(one, alpha))
	return inside.Add(inside, leaving.Mul(leaving, alpha))
}

var one = big.NewRat(1, 1)

func weight(g graph.Weighted, edge int) *big.Rat {
	if g.Weights == nil {
		return one
	}
	return g.Weights[edge]
}

// numbered yields each edge with the index of its weight.
func numbered(g graph.Weighted) iter.Seq2[int, graph.Edge] {
	return func(yield func(int, graph.Edge) bool) {
		i := 0
		for e := range g.Edges() {
			if !yield(i, e) {
				return
			}
			i++
		}
	}
}

// An objective is φ in integers, at two precisions.
//
// A set's merit is exact: its value in quanta, negated when minimising. Its score
// in the model is its merit over 2^shift, rounded up edge by edge to fit a machine
// word. Unless the weights have very many digits, the shift is negative and
// nothing is rounded.
type objective struct {
	quantum *big.Rat // negative when minimising
	shift   int
	ceiling *big.Int // no merit is greater
	model   *model.Model

	// An edge adds weight·gain to the merit for each chosen end, and weight·bond for both.
	weights    []*big.Int
	gain, bond *big.Int
}

func newObjective(g graph.Weighted, o Options) objective {
	weights, unit := wholeWeights(g)
	sign := big.NewInt(int64(o.sign()))
	// The merit of a unit of weight.
	leaving, inside := new(big.Int).Mul(sign, o.Alpha.Num()), new(big.Int).Mul(sign, o.Alpha.Denom())
	inside.Sub(inside, leaving)

	heaviest, total := weighDegrees(g, weights)
	ob := objective{quantum: unit.Mul(unit, new(big.Rat).SetFrac(sign, o.Alpha.Denom())), ceiling: new(big.Int)}
	if !o.Minimize {
		ob.ceiling.Mul(total, greater(inside, leaving))
	}
	bond := new(big.Int).Sub(inside, new(big.Int).Lsh(leaving, 1))
	ob.weights, ob.gain, ob.bond = weights, leaving, bond
	strain := new(big.Int).Add(new(big.Int).Abs(leaving), new(big.Int).Abs(bond))
	// Two bits to spare: one for the limit's own rounding, and one for the edges'.
	ob.shift = strain.Mul(strain, heaviest).BitLen() + 2 - big.NewInt(model.Limit(g.NumVertices())).BitLen()
	ob.model = ob.round(g, o.K)
	return ob
}

// round returns the model of the objective.
func (ob objective) round(g graph.Weighted, k int) *model.Model {
	gains, edges := make([]int64, g.NumVertices()), make([]model.Edge, 0, g.NumEdges())
	inside := new(big.Int).Add(ob.bond, new(big.Int).Lsh(ob.gain, 1))
	var gain, bond int64
	for i, e := range numbered(g) {
		if w := ob.weights[i]; i == 0 || w != ob.weights[i-1] {
			gain = ob.score(new(big.Int).Mul(w, ob.gain))
			if bond = ob.score(new(big.Int).Mul(w, inside)) - 2*gain; ob.bond.Sign() >= 0 {
				bond = max(bond, 0) // rounding must not turn its sign
			}
		}
		gains[e[0]] += gain
		gains[e[1]] += gain
		if bond != 0 {
			edges = append(edges, model.Edge{U: e[0], V: e[1], Bond: bond})
		}
	}
	return model.New(k, 0, gains, edges)
}

// wholeWeights returns the weights as multiples of the greatest possible unit.
// Weights that shared a value still do.
func wholeWeights(g graph.Weighted) ([]*big.Int, *big.Rat) {
	divisor, multiple := new(big.Int), big.NewInt(1)
	var scratch big.Int
	for i := range g.NumEdges() {
		if w := weight(g, i); i == 0 || w != weight(g, i-1) {
			divisor.GCD(nil, nil, divisor, w.Num())
			scratch.GCD(nil, nil, multiple, w.Denom())
			multiple.Mul(multiple, scratch.Quo(w.Denom(), &scratch))
		}
	}
	weights := make([]*big.Int, g.NumEdges())
	for i := range weights {
		if w := weight(g, i); i == 0 || w != weight(g, i-1) {
			weights[i] = new(big.Int).Quo(w.Num(), divisor)
			weights[i].Mul(weights[i], scratch.Quo(multiple, w.Denom()))
		} else {
			weights[i] = weights[i-1]
		}
	}
	return weights, new(big.Rat).SetFrac(greater(divisor, big.NewInt(1)), multiple)
}

// weighDegrees returns the greatest weighted degree, and the sum of all weights.
func weighDegrees(g graph.Weighted, weights []*big.Int) (heaviest, total *big.Int) {
	degrees := make([]big.Int, g.NumVertices())
	heaviest, total = new(big.Int), new(big.Int)
	for i, e := range numbered(g) {
		for _, v := range e {
			degrees[v].Add(&degrees[v], weights[i])
		}
		total.Add(total, weights[i])
	}
	for v := range degrees {
		heaviest = greater(heaviest, &degrees[v])
	}
	return heaviest, total
}

// score returns the least score that stands for at least the given merit.
func (ob objective) score(merit *big.Int) int64 {
	return -shifted(new(big.Int).Neg(merit), -ob.shift).Int64()
}

// most returns the greatest merit of a set with at most the given score.
func (ob objective) most(score int64) *big.Int {
	return lesser(shifted(big.NewInt(score), ob.shift), ob.ceiling)
}

// least returns a merit that any set with the given score reaches: rounding adds
// less than 2 for each edge.
func (ob objective) least(score int64, edges int) *big.Int {
	return shifted(big.NewInt(score-2*int64(edges)), ob.shift)
}

func (ob objective) merit(value *big.Rat) *big.Int { return new(big.Rat).Quo(value, ob.quantum).Num() }

func (ob objective) value(merit *big.Int) *big.Rat {
	return new(big.Rat).Mul(new(big.Rat).SetInt(merit), ob.quantum)
}

// shifted multiplies x by 2^shift, rounding down.
func shifted(x *big.Int, shift int) *big.Int {
	if shift < 0 {
		return x.Rsh(x, uint(-shift))
	}
	return x.Lsh(x, uint(shift))
}

func greater(x, y *big.Int) *big.Int {
	if x.Cmp(y) < 0 {
		return y
	}
	return x
}

func lesser(x, y *big.Int) *big.Int {
	if x.Cmp(y) > 0 {
		return y
	}
	return x
}
