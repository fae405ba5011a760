package graph_test

import (
	"errors"
	"slices"
	"testing"
)

func TestComponents(t *testing.T) {
	forRandomGraphs(t, 500, 20, func(g searchable, m matrix) error {
		m = m.undirected()
		var want [][]int32
		for left := m.all(); left != 0; {
			component := m.reach(left.members()[0], left)
			want, left = append(want, component.members()), left&^component
		}
		return same("components", g.Components(), want)
	})
}

// blocks returns the maximal sets of two or more vertices that are connected, and
// stay so without any one.
func (m matrix) blocks() (blocks [][]int32) {
	var found []subset
	for s := m.all(); s != 0; s-- {
		inside := slices.ContainsFunc(found, func(block subset) bool { return s&^block == 0 })
		if inside || len(s.members()) < 2 || !m.connected(s) {
			continue
		}
		if !slices.ContainsFunc(s.members(), func(v int32) bool { return !m.connected(s &^ (1 << v)) }) {
			found, blocks = append(found, s), append(blocks, s.members())
		}
	}
	slices.SortFunc(blocks, slices.Compare)
	return blocks
}

func TestBlocksAndCutVertices(t *testing.T) {
	forRandomGraphs(t, 600, 9, func(g searchable, m matrix) error {
		m = m.undirected()
		var wantCuts []int32
		for _, v := range m.all().members() {
			if !m.connected(m.reach(v, m.all()) &^ (1 << v)) {
				wantCuts = append(wantCuts, v)
			}
		}
		blocks, cuts := g.Blocks()
		return errors.Join(same("blocks", blocks, m.blocks()), same("cut vertices", cuts, wantCuts))
	})
}
