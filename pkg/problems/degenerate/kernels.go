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
	var fastest *passes
	if len(vectorPasses) > 0 {
		fastest = vectorPasses[0]
	}
	return p.newKernel(setup.Goal, p.fastestKernel(setup.Goal, fastest), fastest)
}

func (p *Problem) newKernel(goal rs.Goal, kind kernel, passes *passes) *walker {
	if p.options.Edges {
		t := p.newEdgeTree()
		w := p.newWalker(goal, t)
		switch kind {
		case bitsetKernel:
			w.sweeper = p.newEdgeBits(goal, t)
		case batchKernel:
			w.sweeper = p.newBatchSweeper(goal, p.newEdgeFamily(t, passes), p.edgeShape(), passes)
		}
		return w
	}
	t := p.newInducedTree()
	w := p.newWalker(goal, t)
	switch kind {
	case bitsetKernel:
		w.sweeper = p.newInducedBits(goal, t)
	case batchKernel:
		w.sweeper = p.newBatchSweeper(goal, p.newInducedFamily(t, passes), p.inducedShape(), passes)
	}
	return w
}

func (p *Problem) fastestKernel(goal rs.Goal, passes *passes) kernel {
	costs, best := p.kernelCosts(goal), sparseKernel
	if p.fitsBitsets() && costs[bitsetKernel] < costs[best] {
		best = bitsetKernel
	}
	if passes != nil && p.fitsBatches(goal) && passes.cost*costs[batchKernel] < costs[best] {
		best = batchKernel
	}
	return best
}

// kernelCosts are rough nanoseconds for a node, as BenchmarkKernels measures them.
// An error in them costs only time.
func (p *Problem) kernelCosts(goal rs.Goal) (cost [3]float64) {
	n := p.graph.NumVertices()
	words, k := float64(n)/64, float64(p.k)
	if p.options.Edges {
		cost = [3]float64{sparseKernel: 90, bitsetKernel: 30 + 4*words, batchKernel: words * (5 + k/2)}
		if goal != rs.List && p.maxSize <= 8 {
			// Most solutions are tallied: by the sparse kernel at once, by these pivot by pivot.
			cost[bitsetKernel] *= words
			cost[batchKernel] *= words
		}
	} else {
		listed := 2 * float64(p.graph.NumEdges()) / float64(max(n, 1))
		if p.complement {
			listed = 2*listed + 4
		}
		cost = [3]float64{sparseKernel: 20 + 20*listed, bitsetKernel: 12 + words*(8+k/2), batchKernel: words * (4 + k/2)}
	}
	if goal == rs.List {
		// The sparse kernel lists members; the others list sets, word by word.
		setWords := float64(p.members()) / 64
		cost[sparseKernel] += 40
		cost[bitsetKernel] += 3 * setWords
		cost[batchKernel] += 3 * setWords
	}
	return cost
}

// fitsBitsets bounds the matrix, the frames and the depth of recursion.
func (p *Problem) fitsBitsets() bool {
	n := p.graph.NumVertices()
	if p.options.Edges {
		return n <= 1<<10
	}
	return n <= 1<<15 && (n+63)/64*(p.k+6) <= 1<<12
}

// fitsBatches wants a tree that repays their set-up, and room for sixteen depths.
func (p *Problem) fitsBatches(goal rs.Goal) bool {
	n := p.graph.NumVertices()
	if goal == rs.List && p.members() > maxBatchVertices {
		return false
	}
	return p.members() > 14 && n <= maxBatchVertices && wordsOf(n)*(p.k+3) <= maxBatchColumns/16
}
