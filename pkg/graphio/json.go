package graphio

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"github.com/coppice/coppice/pkg/graph"
	"github.com/coppice/coppice/pkg/graphio/internal/text"
)

// openJSON reads each document of a file as HIF, nodes and links, plain lists or a tree.
func openJSON(in *input) parser {
	decoder := json.NewDecoder(in.Source)
	decoder.UseNumber()
	detect := in.opts.Format == "" && in.format.Name == "json"
	return func() (*draft, error) {
		doc, err := readDocument(in, decoder)
		if err != nil {
			return nil, err
		}
		if detect {
			if name := doc.format(in.want); name != in.format.Name {
				in.format = formatNamed(name)
			}
		}
		switch {
		case in.format.Name == "hif":
			return doc.hif(in)
		case in.format.Name == "node-link":
			return doc.nodeLink(in)
		case in.format.Name == "json-lists":
			return doc.lists(in)
		case doc.hasChildren():
			return doc.childrenTree(in)
		case detect && in.want == Graph:
			return nil, in.errorAt(doc.line(0), `the JSON is no list of edges or neighbours, and has neither "nodes" and "links" nor "children"; --format json reads it as a tree of its values`)
		}
		return doc.valueTree(in), nil
	}
}

func (doc document) format(want Kind) string {
	links := doc.member(0, "links", "edges")
	switch {
	case doc.member(0, "incidences", "network-type") != absent:
		return "hif"
	case doc.hasChildren():
		return "json"
	case doc.is(doc.member(0, "nodes"), jsonArray) && doc.is(links, jsonArray) &&
		(doc[links].end == links+1 || doc.member(links+1, "source", "from") != absent || want == Graph && doc.isNames(links+1)):
		return "node-link"
	case (want == Graph || want == Hypergraph) && doc.listsShape(want) != "":
		return "json-lists"
	case want == Hypergraph:
		return "hif"
	}
	return "json"
}

// roots returns the values that "children" may hang from: the document, each item
// of a list, or the one value in a wrapper such as {"tree": {...}}.
func (doc document) roots() []int32 {
	v := int32(0)
	if doc[0].kind == jsonObject && len(doc) > 1 && doc[1].end == doc[0].end && doc[1].key != "children" {
		v = 1
	}
	if doc[v].kind == jsonArray {
		return slices.Collect(doc.members(v))
	}
	return []int32{v}
}

func (doc document) hasChildren() bool {
	return slices.ContainsFunc(doc.roots(), func(v int32) bool { return doc.is(doc.member(v, "children"), jsonArray) })
}

// childrenTree reads a node for each root and each item of a "children" list.
func (doc document) childrenTree(in *input) (*draft, error) {
	d := &draft{in: in}
	parents := map[int32]int32{} // of the values that are nodes, until they are reached
	for _, root := range doc.roots() {
		parents[root] = graph.NoParent
	}
	for v := range int32(len(doc)) {
		parent, isNode := parents[v]
		if !isNode {
			continue
		}
		delete(parents, v)
		children := doc.member(v, "children")
		if doc.is(v, jsonArray) || children != absent && !doc.is(children, jsonArray) && !doc.is(children, jsonNull) {
			return nil, in.errorAt(doc.line(v), `"children" must be a list of objects or names`)
		}
		if err := doc.checkKeys(in, v, "children"); err != nil {
			return nil, err
		}
		if doc.is(v, jsonNull) { // the missing child of a binary tree
			continue
		}
		name := cmp.Or(doc[v].text, doc.text(v, "name", "id", "label", "tag", "type"))
		node := d.addNode(parent, name)
		d.labels = append(d.labels, cmp.Or(doc.text(v, "label"), name))
		for child := range doc.members(children) {
			parents[child] = node
		}
	}
	return d, nil
}

// valueTree reads a node for each value, named by its key or else by its text.
func (doc document) valueTree(in *input) *draft {
	if i := slices.IndexFunc(doc, func(v jsonValue) bool { return v.kind == jsonArray && strings.EqualFold(v.key, "children") }); i >= 0 {
		in.noticeAt(doc.line(int32(i)), `read as a node for each value, since the top has no "children"`)
	}
	d, path := &draft{in: in}, []int32{graph.NoParent}
	for v, value := range doc {
		for len(path) > 1 && int(doc[path[len(path)-1]].end) <= v {
			path = path[:len(path)-1]
		}
		path = append(path, d.addNode(path[len(path)-1], cmp.Or(value.key, value.text)))
	}
	return d
}

// nodeLink reads {"nodes": [...], "links": [...]}, as NetworkX and D3 write it.
func (doc document) nodeLink(in *input) (*draft, error) {
	nodes, links := doc.member(0, "nodes"), doc.member(0, "links", "edges")
	if !doc.is(nodes, jsonArray) || !doc.is(links, jsonArray) {
		return nil, in.errorAt(doc.line(0), `expected lists of "nodes" and of "links" or "edges"`)
	}
	if err := doc.checkKeys(in, 0, "nodes", "links", "edges"); err != nil {
		return nil, err
	}
	g := newNodesAndLinks(in)
	byIndex := doc[links].end > links+1 && doc.is(doc.member(links+1, "source", "from"), jsonNumber)
	for node := range doc.members(nodes) {
		name := cmp.Or(doc[node].text, doc.text(node, "id", "name"))
		id := name
		if byIndex && doc.is(node, jsonObject) && doc.member(node, "id") == absent {
			id = strconv.Itoa(len(g.names))
		}
		v, err := g.declare(id, doc.line(node))
		if err != nil {
			return nil, err
		}
		g.names[v], g.labels[v] = cmp.Or(name, id), doc.text(node, "label")
	}
	directed := doc.text(0, "directed") != "false"
	for link := range doc.members(links) {
		from, to, weight := doc.ends(link)
		if err := g.link(from, to, weight, directed, doc.line(link)); err != nil {
			return nil, err
		}
	}
	return g.finish()
}

// ends reads a link, as {"source": a, "target": b} or as [a, b]. They are empty if it is neither.
func (doc document) ends(link int32) (from, to, weight string) {
	if !doc.isNames(link) {
		return doc.text(link, "source", "from"), doc.text(link, "target", "to"), doc.text(link, "weight", "value")
	}
	if names := doc.texts(link); len(names) == 2 || len(names) == 3 && text.IsNumber(names[2]) {
		return names[0], names[1], append(names, "")[2]
	}
	return "", "", ""
}
