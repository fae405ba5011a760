package degenerate

import rs "github.com/coppice/coppice/pkg/reversesearch"

// newTreeWalker returns the walker that traverses the family tree.
func (p *Problem) newTreeWalker(setup rs.Setup) rs.Walker {
	return p.newKernel(setup.Goal, p.choosePasses(setup.Goal))
}

// newKernel returns a walker that sweeps in batches, or node by node if passes is
// nil. All kernels walk the same tree, so machines may choose differently.
func (p *Problem) newKernel(goal rs.Goal, passes *passes) *walker {
	if p.options.Edges {
		t := p.newEdgeTree()
		w := p.newWalker(goal, t)
		if passes != nil {
			w.batches = p.newBatchSweeper(goal, p.newEdgeFamily(t, passes), p.edgeShape(), passes)
		}
		return w
	}
	t := p.newInducedTree()
	w := p.newWalker(goal, t)
	if passes != nil {
		w.batches = p.newBatchSweeper(goal, p.newInducedFamily(t, passes), p.inducedShape(), passes)
	}
	return w
}

func (p *Problem) choosePasses(goal rs.Goal) *passes {
	if p.graph.NumVertices() > 128 || p.members() < 10 || goal == rs.List && p.members() > 4096 {
		return nil
	}
	if vectorPasses != nil {
		return vectorPasses
	}
	return portablePasses
}
