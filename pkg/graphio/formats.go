package graphio

import (
	"slices"
	"strings"
)

// A Format names one file format.
type Format struct {
	Name    string   // as Options.Format takes it
	Aliases []string // other names that it takes
}

type format struct {
	Format
	kind       Kind // what it most naturally holds
	extensions []string
	table      bool // whether the options for tables apply
	open       func(*input) parser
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
	f := func(names string, kind Kind, extensions string, table bool, open func(*input) parser) *format {
		words := strings.Fields(names + " " + strings.ReplaceAll(extensions, ".", ""))
		aliases := slices.DeleteFunc(words[1:], func(alias string) bool { return alias == words[0] })
		return &format{Format{words[0], aliases}, kind, strings.Fields(extensions), table, open}
	}
	return []*format{
		f("edges edge-list snap konect gephi csv tsv", Graph, ".edges .edgelist .el .ncol", table, single(readEdges)),
		f("bipartite", Graph, "", table, single(readBipartite)),
		f("adjacency", Graph, ".adjlist", table, single(readAdjacency)),
		f("matrix", Graph, "", table, single(readMatrix)),
		f("dimacs", Graph, ".col .clq .dimacs", other, single(readDIMACS)),
		f("pace", Graph, ".gr", other, single(readDIMACS)),
		f("metis", Graph, ".graph .metis", other, single(readMETIS)),
		f("matrix-market matrixmarket mm", Graph, ".mtx", other, single(readMatrixMarket)),
		f("graph6", Graph, ".g6 .graph6", other, openSix),
		f("sparse6", Graph, ".s6 .sparse6", other, openSix),
		f("digraph6", Graph, ".d6", other, openSix),
		f("gml", Graph, ".gml", other, openGML),
		f("graphml", Graph, ".graphml", other, openGraphML),
		f("gexf", Graph, ".gexf", other, single(readGEXF)),
		f("pajek net", Graph, ".paj .pajek", other, openPajek),
		f("node-link", Graph, "", other, openJSON),
		f("json-lists", Graph, "", other, openJSON),
		f("parents parent-child", Tree, "", table, single(readEdges)),
		f("ncbi", Tree, ".dmp", other, single(readNCBI)),
		f("newick", Tree, ".nwk .newick .nhx .tre .tree .treefile", other, openNewick),
		f("nexus", Tree, ".nex .nexus .nxs .trees", other, openNEXUS),
		f("xml", Tree, ".xml", other, openXML),
		f("json", Tree, ".json .jsonl", other, openJSON),
		f("hyperedges fimi basket baskets", Hypergraph, "", table, single(readHyperedges)),
		f("incidence", Hypergraph, "", table, single(readIncidence)),
		f("hmetis", Hypergraph, ".hgr .hmetis", other, single(readHMETIS)),
		f("pace-hypergraph", Hypergraph, "", other, single(readDIMACS)),
		f("hif", Hypergraph, ".hif", other, openJSON),
		f("hyperbench", Hypergraph, ".hg .dtl", other, single(readHyperBench)),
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
