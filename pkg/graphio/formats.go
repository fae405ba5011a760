package graphio

import (
	"slices"
	"strings"
)

// A Format describes one file format.
type Format struct {
	Name       string   // as Options.Format takes it
	Aliases    []string // other names that it takes
	Kind       Kind     // what it most naturally holds
	Extensions []string
	Summary    string
}

type format struct {
	Format
	table bool // whether the options for tables apply
	open  func(*input) parser
}

// Formats returns the formats that can be read.
func Formats() []Format {
	var all []Format
	for _, f := range formats() {
		all = append(all, f.Format)
	}
	return all
}

func formats() []*format {
	const table, other = true, false
	f := func(names string, kind Kind, extensions string, table bool, open func(*input) parser, summary string) *format {
		words := strings.Fields(names + " " + strings.ReplaceAll(extensions, ".", ""))
		aliases := slices.DeleteFunc(words[1:], func(alias string) bool { return alias == words[0] })
		return &format{Format{words[0], aliases, kind, strings.Fields(extensions), summary}, table, open}
	}
	return []*format{
		f("edges edge-list snap konect gephi csv tsv", Graph, ".edges .edgelist .el .ncol", table, single(readEdges), "edge list, CSV or TSV: SNAP, KONECT, Gephi, NetworkX"),
		f("bipartite", Graph, "", table, single(readBipartite), "edge list whose two columns name different vertices"),
		f("adjacency", Graph, ".adjlist", table, single(readAdjacency), "a vertex and its neighbours on each line"),
		f("matrix", Graph, "", table, single(readMatrix), "adjacency matrix"),
		f("dimacs", Graph, ".col .clq .dimacs", other, single(readDIMACS), "DIMACS graph"),
		f("pace", Graph, ".gr", other, single(readDIMACS), "PACE graph"),
		f("metis", Graph, ".graph .metis", other, single(readMETIS), "METIS graph"),
		f("matrix-market matrixmarket mm", Graph, ".mtx", other, single(readMatrixMarket), "Matrix Market"),
		f("graph6", Graph, ".g6 .graph6", other, openSix, "nauty's graph6, a graph on each line"),
		f("sparse6", Graph, ".s6 .sparse6", other, openSix, "nauty's sparse6"),
		f("digraph6", Graph, ".d6", other, openSix, "nauty's digraph6"),
		f("gml", Graph, ".gml", other, openGML, "Graph Modelling Language"),
		f("graphml", Graph, ".graphml", other, openGraphML, "GraphML"),
		f("gexf", Graph, ".gexf", other, single(readGEXF), "Gephi's GEXF"),
		f("pajek net", Graph, ".paj .pajek", other, openPajek, "Pajek network or project"),
		f("node-link", Graph, "", other, openJSON, "JSON nodes and links: NetworkX, D3"),
		f("json-lists", Graph, "", other, openJSON, "JSON lists of edges, of neighbours or of members"),
		f("parents parent-child", Tree, "", table, single(readEdges), "parent-child table, in either column order"),
		f("ncbi", Tree, ".dmp", other, single(readNCBI), "NCBI Taxonomy nodes.dmp"),
		f("newick", Tree, ".nwk .newick .nhx .tre .tree .treefile", other, openNewick, "Newick and NHX"),
		f("nexus", Tree, ".nex .nexus .nxs .trees", other, openNEXUS, "NEXUS trees"),
		f("xml", Tree, ".xml", other, openXML, "XML, a node for each element"),
		f("json", Tree, ".json .jsonl", other, openJSON, `JSON, following "children" or a node for each value`),
		f("hyperedges fimi basket baskets", Hypergraph, "", table, single(readHyperedges), "a hyperedge on each line: FIMI, basket CSV"),
		f("incidence", Hypergraph, "", table, single(readIncidence), "a hyperedge's name and its members on each line"),
		f("hmetis", Hypergraph, ".hgr .hmetis", other, single(readHMETIS), "hMETIS hypergraph"),
		f("pace-hypergraph", Hypergraph, "", other, single(readDIMACS), "PACE hitting set or hypertree input"),
		f("hif", Hypergraph, ".hif", other, openJSON, "Hypergraph Interchange Format"),
		f("hyperbench", Hypergraph, ".hg .dtl", other, single(readHyperBench), "HyperBench"),
	}
}

// formatNamed returns the format with a name or an alias, or nil.
func formatNamed(name string) *format {
	for _, f := range formats() {
		if f.Name == name || slices.Contains(f.Aliases, name) {
			return f
		}
	}
	return nil
}
