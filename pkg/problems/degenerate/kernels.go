package degenerate

import rs "github.com/coppice/coppice/pkg/reversesearch"

// A kernel is a way to sweep subtrees. All walk the same tree in the same order, so
// the machines of one job may choose differently.
type kernel int

const (
	sparseKernel kernel = iota // the tree itself, in linear space
	bitsetKernel               // depth first, on 64-bit words
	batchKernel                // many nodes at a time, on vectors
)

// newTreeWalker returns the walker that traverses the family tree.
func (p *Problem) newTreeWalker(setup rs.Setup) rs.Walker {
	return p.newKernel(setup.Goal, p.fastestKernel(setup.Goal, vectorPasses != nil), vectorPasses)
}

func (p *Problem) newKernel(goal rs.Goal, kind kernel, passes *passes) *walker {
	if p.options.Edges {
		t := p.newEdgeTree()
		w := p.newWalker(goal, t)
		if kind == bitsetKernel {
			w.sweeper = p.newEdgeBits(goal, t)
		} else if kind == batchKernel {
			w.sweeper = p.newBatchSweeper(goal, p.newEdgeFamily(t, passes), p.edgeShape(), passes)
		}
		return w
	}
	t := p.newInducedTree()
	w := p.newWalker(goal, t)
	if kind == bitsetKernel {
		w.sweeper = p.newInducedBits(goal, t)
	} else if kind == batchKernel {
		w.sweeper = p.newBatchSweeper(goal, p.newInducedFamily(t, passes), p.inducedShape(), passes)
	}
	return w
}

func (p *Problem) fastestKernel(goal rs.Goal, vectors bool) kernel {
	if p.graph.NumVertices() > 512 || goal == rs.List && p.members() > 4096 {
		return sparseKernel
	}
	if vectors && p.members() > 14 {
		return batchKernel
	}
	return bitsetKernel
}
