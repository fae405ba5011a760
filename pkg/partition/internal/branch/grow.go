package branch

import (
	"math"

	"github.com/coppice/coppice/pkg/partition/internal/eliminate"
	"github.com/coppice/coppice/pkg/partition/internal/local"
	"github.com/coppice/coppice/pkg/partition/internal/model"
	"github.com/coppice/coppice/pkg/partition/internal/relax"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// Efforts are counted in steps, never in time, and shape the tree: whoever changes
// one must change the version of the problem's encoding.
const (
	trunkRounds = 5
	nodePasses  = 4
	nodeEffort  = 1 << 22
	nodeKeen    = 4
	nodeSteps   = 1 << 21
	trunkSteps  = 1 << 25
	maxCells    = 1 << 22
	hubShare    = 8
	searchShare = 1
)

// newRoot takes the greedy set and the plainest bound, to have an answer at once.
func newRoot(m *model.Model, policy *Policy) *node {
	n := &node{policy: policy, model: m.Smaller(), tabulate: math.MaxInt}
	n.best.Score, n.bound = math.MinInt64, math.MaxInt64
	if !n.settle() {
		n.lattice, n.relaxation = n.model.Lattice(), relax.New(n.model)
		n.consider(local.Search(n.model, nil, 0, 0))
		n.tighten(0, 1, 1)
	}
	return n.finish()
}

// refined returns the only child of a node of the trunk: the same subproblem after
// a round of work, each round harder than the last.
func (n node) refined() *node {
	n.round++
	n.lattice = n.model.Lattice()
	n.renew()
	effort := 1 << (19 + n.round)
	n.tighten(4<<n.round, effort, 8)
	if n.open() {
		n.search(min(effort/4, searchShare*n.model.Size()<<(2*n.round-2)))
	}
	n.tighten(4<<n.round, effort, 8)
	if n.round > 1 {
		n.tabulate = math.MaxInt
		n.eliminate(trunkSteps>>(3*(trunkRounds-n.round)), n.round == trunkRounds)
	}
	return n.finish()
}

// The children of a node of the crown.
const (
	withPivot rs.Move = iota
	withoutPivot
)

// branched returns a child of a node of the crown.
func (n node) branched(move rs.Move) *node {
	fates := make([]model.Fate, n.model.N())
	switch {
	case move == withPivot:
		fates[n.pivot] = model.In
	case n.policy.AllAbove != nil:
		fates[n.pivot] = model.Out
	default:
		n.model.DropInferiors(n.pivot, fates)
	}
	n.decide(fates)
	n.tighten(nodePasses, nodeEffort, nodeKeen)
	if n.open() && 3*n.model.N() <= 2*n.renewedAt {
		n.renew()
		n.tighten(4*nodePasses, nodeEffort, nodeKeen)
	}
	n.eliminate(nodeSteps, true)
	return n.finish()
}

func (n *node) child(move rs.Move) *node {
	if n.round < trunkRounds {
		return n.refined()
	}
	return n.branched(move)
}

// finish says what children the node has.
func (n *node) finish() *node {
	switch {
	case !n.open():
		n.children, n.bound = 0, n.best.Score
	case n.round < trunkRounds:
		n.children = 1
	default:
		n.children = 2
	}
	return n
}

// eliminate solves the node by dynamic programming if that takes few enough steps.
// Failing that it relaxes the bonds of some hubs, which gives a bound, a set and a
// hub to branch on.
func (n *node) eliminate(steps int, relaxing bool) {
	if !n.open() {
		return
	}
	m := n.model
	n.pivot = n.relaxation.Pivot()
	if m.N() > n.tabulate || n.policy.reduceOnly {
		return
	}
	maxHubs := 0
	if relaxing {
		maxHubs = m.N() / hubShare
	}
	n.tabulate = m.N() * 2 / 3
	for width := widthFor(m, steps); width >= 0; width -= 2 {
		order, ok := eliminate.NewOrder(m, width, maxHubs)
		if !ok {
			return
		}
		loose := m
		if order.Hubs != nil {
			loose = n.relaxation.Detach(order.Hubs)
		}
		plan := order.Plan(loose)
		if plan.Steps > steps || plan.Cells > maxCells {
			continue
		}
		set, bound := plan.Solve()
		n.consider(set)
		before := n.bound
		if n.limit(bound); !n.open() {
			return
		}
		if order.Hubs != nil && bound < before+(before-n.target())/2 {
			n.pivot, n.tabulate = worstHub(m, loose, order.Hubs, set), m.N()
		}
		return
	}
}

func widthFor(m *model.Model, steps int) int {
	width := 0
	for 4*(m.K+8)*(m.K+8)<<width < steps {
		width++
	}
	return width
}

// worstHub returns the hub with the most weight on edges that leave the set.
func worstHub(m, loose *model.Model, hubs []bool, set []int32) int32 {
	chosen := make([]bool, m.N())
	for _, v := range set {
		chosen[v] = true
	}
	worst, most := int32(0), int64(-1)
	for v := range int32(m.N()) {
		if !hubs[v] {
			continue
		}
		var strain int64
		for _, arc := range m.Arcs(v) {
			bond := m.Edges[arc.Edge].Bond
			if (chosen[v] != chosen[arc.To]) == (bond > 0) {
				strain += 16 * max(bond, -bond)
			}
			strain += max(bond, -bond)
		}
		if strain > most {
			worst, most = v, strain
		}
	}
	return worst
}
