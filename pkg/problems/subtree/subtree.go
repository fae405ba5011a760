// Package subtree counts and lists the connected k-node subtrees of a forest, and
// those whose labels form a given multiset.
package subtree

import (
	"errors"
	"fmt"
	"slices"

	"github.com/coppice/coppice/pkg/graph"
	rs "github.com/coppice/coppice/pkg/reversesearch"
)

// Options say which subtrees are solutions.
type Options struct {
	// K is the number of nodes. With a motif it may be left zero.
	K int
	// Motif, unless empty, is the multiset of labels that a solution must have.
	Motif []string
	// Walk makes a count traverse the family tree instead of using a recurrence.
	Walk bool
}

// A Problem is the set of subtrees that its options describe.
type Problem struct {
	forest  *graph.Forest
	options Options // with K set and Motif sorted
}

// New returns the problem. A motif is matched against the forest's labels.
func New(f *graph.Forest, o Options) (*Problem, error) {
	if len(o.Motif) > 0 {
		if o.K != 0 && o.K != len(o.Motif) {
			return nil, fmt.Errorf("k is %d, but the motif has %d labels", o.K, len(o.Motif))
		}
		o.K, o.Motif = len(o.Motif), slices.Sorted(slices.Values(o.Motif))
	}
	if o.K < 1 {
		return nil, errors.New("k must be at least 1, unless a motif is given")
	}
	return &Problem{forest: f, options: o}, nil
}

// Names returns each node's name.
func (p *Problem) Names() []string { return p.forest.Names() }

// MissingLabels returns the motif's labels that no node has, in sorted order. If
// there are any, there is no solution.
func (p *Problem) MissingLabels() []string {
	missing := slices.Compact(slices.Clone(p.options.Motif))
	found := make([]bool, len(missing))
	for _, label := range p.forest.Labels() {
		if i, ok := slices.BinarySearch(missing, label); ok {
			found[i] = true
		}
	}
	var out []string
	for i, label := range missing {
		if !found[i] {
			out = append(out, label)
		}
	}
	return out
}

// NewWalker returns a walker standing at the root of the family tree.
func (p *Problem) NewWalker(rs.Setup) rs.Walker { return &walker{Problem: p} }
