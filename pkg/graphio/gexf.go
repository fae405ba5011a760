package graphio

import (
	"encoding/xml"
	"errors"
	"io"
)

// readGEXF reads Gephi's format, as one static graph.
func readGEXF(in *input) (*draft, error) {
	r, g := newXMLReader(in), newNodesAndLinks(in)
	start, err := r.find("graph", "graph")
	if err != nil {
		return nil, err
	}
	if attribute(start, "mode") == "dynamic" {
		in.noticeAt(in.LineNumber(), "the graph is dynamic; its edges of all times are read as one graph")
	}
	directed := attribute(start, "defaultedgetype") == "directed"
	for {
		e, err := r.find("node", "edge")
		if errors.Is(err, io.EOF) {
			return g.finish()
		}
		if err == nil {
			err = g.addGEXF(e, directed)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (g *nodesAndLinks) addGEXF(e *xml.StartElement, directed bool) error {
	line := g.in.LineNumber()
	if e.Name.Local == "node" {
		v, err := g.declare(attribute(e, "id"), line)
		if label := attribute(e, "label"); err == nil && label != "" {
			g.names[v] = label
		}
		return err
	}
	if own := attribute(e, "type"); own != "" {
		directed = own == "directed"
	}
	return g.link(attribute(e, "source"), attribute(e, "target"), attribute(e, "weight"), directed, line)
}
