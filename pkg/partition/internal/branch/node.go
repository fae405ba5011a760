package branch

import (
	"math"

	"github.com/coppice/coppice/pkg/partition/internal/local"
	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/relax"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// A verdict is what the engine needs of a node.
type verdict struct {
	best     rs.Solution // the best found on the way from the root
	bound    int64       // no set below the node scores more
	children rs.Move
}

// ceiling bounds the sets below a node and the one that it offers.
func (v *verdict) ceiling() int64 { return max(v.bound, v.best.Score) }

// A node is a subproblem. It does not change once it has been handed out.
type node struct {
	verdict
	policy     *Policy
	model      *model.Model // nil once nothing is left to find
	relaxation relax.Relaxation
	lattice    model.Lattice

	round     int   // of the trunk; trunkRounds in the crown
	pivot     int32 // the vertex to branch on
	renewedAt int   // the number of vertices when the relaxation was last renewed
	tabulate  int   // the most vertices at which elimination is worth another try
}

// target is the least score that is still of interest.
func (n *node) target() int64 {
	switch {
	case n.policy.AllAbove != nil:
		return n.lattice.Above(*n.policy.AllAbove)
	case n.policy.reduceOnly:
		return n.best.Score
	default:
		return n.lattice.Above(n.best.Score)
	}
}

func (n *node) open() bool { return n.model != nil }

// consider records a set of the node's model, if it is the best so far.
func (n *node) consider(set []int32) {
	if score := n.model.Score(set); score > n.best.Score {
		n.best = rs.Solution{Score: score, Members: n.model.Lift(set)}
	}
}

// limit records a bound, and closes the node if it falls short of the target.
func (n *node) limit(bound int64) {
	if n.bound = min(n.bound, n.lattice.Floor(bound)); n.bound < n.target() {
		n.close()
	}
}

func (n *node) close() { n.model, n.relaxation = nil, nil }

// decide removes the vertices whose fates are known.
func (n *node) decide(fates []model.Fate) {
	sub, index := n.model.Restrict(fates)
	if sub == nil {
		n.close()
		return
	}
	if n.model = sub; !n.settle() {
		n.relaxation = n.relaxation.Restrict(sub, index)
	}
}

// settle closes a node that has only one set left, and reports whether it did.
func (n *node) settle() bool {
	if n.model.K != 0 && n.model.K != n.model.N() {
		return false
	}
	only := n.model.Smaller()
	// Under AllAbove, this set must be seen even if it is not the best.
	if only.Base > n.best.Score || n.policy.AllAbove != nil {
		n.best = rs.Solution{Score: only.Base, Members: only.Lift(nil)}
	}
	n.close()
	return true
}

// tighten alternates bounding and fixing for as long as either pays, within a
// number of steps along edges.
func (n *node) tighten(passes, effort int, keenness int64) {
	for lastGap := int64(math.MaxInt64); n.open() && effort > 0; {
		size := n.model.Size()
		passes := min(passes, effort/size)
		effort -= (passes + overheadPasses) * size
		bound := n.relaxation.Improve(passes)
		n.consider(bound.Set)
		if n.limit(bound.Score); !n.open() {
			return
		}
		before, gap := n.model.N(), bound.Score-n.target()
		n.fix(&bound)
		if n.open() && 16*(before-n.model.N()) < before && gap >= lastGap-lastGap/keenness {
			return
		}
		lastGap = gap
	}
}

// overheadPasses is about the cost of bounding and fixing, in passes.
const overheadPasses = 8

func (n *node) fix(bound *relax.Bound) {
	fates := make([]model.Fate, n.model.N())
	bound.Fix(n.target(), fates)
	if n.policy.AllAbove == nil {
		n.model.Dominate(fates)
	}
	for _, fate := range fates {
		if fate != model.Open {
			n.decide(fates)
			return
		}
	}
}

func (n *node) renew() {
	if n.open() {
		n.relaxation, n.renewedAt = n.relaxation.Renew(), n.model.N()
	}
}

// search improves the best set by local search, from the relaxation's own set.
func (n *node) search(effort int) {
	if n.open() {
		n.consider(local.Search(n.model, n.relaxation.Improve(0).Set, effort, uint64(n.round)))
		n.limit(n.bound)
	}
}
