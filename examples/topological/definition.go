package topological

import "github.com/coppice/coppice/pkg/problems"

// Definition offers the problem to a coordinator and its workers.
var Definition = problems.OnDigraph("topological", "topological orders of a directed graph", New)
