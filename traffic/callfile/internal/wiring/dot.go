package wiring

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

var (
	dotStart = regexp.MustCompile(`(?i)^(\s|(//|#).*\n|/\*(?s:.*?)\*/)*(strict\s+)?(di)?graph(\s+("[^"]*"|\w+))?\s*\{`)
	dotFault = regexp.MustCompile(`^(\d+):\d+: error: (?s:(.*))`)
)

// A dotScope is what a graph or a subgraph gives the nodes and edges in it.
type dotScope struct {
	node, edge attributes
	depth      int
	graph      *dotGraph
}

// A dotGraph is what a subgraph keeps for when its name opens it again.
type dotGraph struct {
	nodeDefaults, edgeDefaults []*ast.Attr
	members                    []dotEnd
	named                      map[string]*dotGraph
}

// subgraph returns the one of some name, or a new one.
func (g *dotGraph) subgraph(name string) *dotGraph {
	if name == "" {
		return &dotGraph{}
	}
	if g.named == nil {
		g.named = map[string]*dotGraph{}
	}
	if g.named[name] == nil {
		g.named[name] = &dotGraph{}
	}
	return g.named[name]
}

// A dotEnd is a device, and its port if one is named.
type dotEnd struct {
	device int32
	port   string
}

// readDOT reads a Graphviz graph, whose edges are cables. Its parser keeps no lines, so later errors name the devices.
func (l *List) readDOT(text []byte) error {
	file, err := dot.ParseBytes(append(slices.Clip(text), '\n')) // a last comment needs its line's end
	if err != nil {
		line, cause := 0, err.Error()
		if parts := dotFault.FindStringSubmatch(cause); parts != nil {
			line, _ = strconv.Atoi(parts[1]) // which is digits
			cause = parts[2]
		}
		return l.Errorf(line, "this is not valid DOT: %.200s", cause)
	}
	if len(file.Graphs) != 1 {
		return l.Errorf(0, "it holds %s; keep one", msg.Count(len(file.Graphs), "graph"))
	}
	graph := file.Graphs[0]
	l.Order = MayMirror
	if _, err := l.dotStatements(graph.Stmts, dotScope{graph: &dotGraph{}}); err != nil || !graph.Strict {
		return err
	}
	return l.checkStrict(graph.Directed)
}

// dotSubgraph returns a subgraph's nodes, with any that it had before.
func (l *List) dotSubgraph(s *ast.Subgraph, scope dotScope) ([]dotEnd, error) {
	const deepest = 32
	if scope.depth++; scope.depth >= deepest {
		return nil, l.Errorf(0, "its subgraphs are past the limit of %d within each other", deepest)
	}
	scope.graph = scope.graph.subgraph(unquoted(s.ID))
	scope.node = scope.node.with(scope.graph.nodeDefaults)
	scope.edge = scope.edge.with(scope.graph.edgeDefaults)
	return l.dotStatements(s.Stmts, scope)
}

// dotStatements adds some statements to the scope's graph, and returns its nodes.
func (l *List) dotStatements(statements []ast.Stmt, scope dotScope) (named []dotEnd, err error) {
	graph := scope.graph
	named = slices.Clone(graph.members)
	for _, statement := range statements {
		var ends []dotEnd
		switch s := statement.(type) {
		case *ast.AttrStmt:
			switch s.Kind {
			case ast.NodeKind:
				scope.node = scope.node.with(s.Attrs)
				graph.nodeDefaults = append(graph.nodeDefaults, s.Attrs...)
			case ast.EdgeKind:
				scope.edge = scope.edge.with(s.Attrs)
				graph.edgeDefaults = append(graph.edgeDefaults, s.Attrs...)
			}
		case *ast.NodeStmt:
			ends = []dotEnd{l.dotNode(s.Node, scope)}
			l.takeRole(ends[0].device, attributes{}.with(s.Attrs))
		case *ast.EdgeStmt:
			ends, err = l.dotEdges(s, scope)
		case *ast.Subgraph:
			ends, err = l.dotSubgraph(s, scope)
		}
		if err != nil {
			return nil, err
		}
		named = append(named, ends...)
	}
	seen := map[int32]bool{}
	graph.members = slices.DeleteFunc(named, func(end dotEnd) bool {
		again := seen[end.device]
		seen[end.device] = true
		return again
	})
	return graph.members, nil
}

func (l *List) dotNode(node *ast.Node, scope dotScope) dotEnd {
	before := len(l.Devices)
	end := dotEnd{device: l.device(unquoted(node.ID), 0)}
	if len(l.Devices) > before {
		l.takeRole(end.device, scope.node)
	}
	if node.Port != nil {
		end.port = unquoted(node.Port.ID)
	}
	return end
}

// dotEdges adds the cables of a chain such as a -- {b c} -- d, and returns its nodes.
func (l *List) dotEdges(s *ast.EdgeStmt, scope dotScope) (named []dotEnd, err error) {
	given := scope.edge.with(s.Attrs)
	var before []dotEnd
	for link := (&ast.Edge{Vertex: s.From, To: s.To}); link != nil; link = link.To {
		var ends []dotEnd
		switch vertex := link.Vertex.(type) {
		case *ast.Node:
			ends = []dotEnd{l.dotNode(vertex, scope)}
		case *ast.Subgraph:
			if ends, err = l.dotSubgraph(vertex, scope); err != nil {
				return nil, err
			}
		}
		// An invisible edge only arranges the drawing.
		for i := 0; i < len(before)*len(ends) && !strings.Contains(given["style"], "invis"); i++ {
			from, to := before[i/len(ends)], ends[i%len(ends)]
			if err := l.addWith(Cable{Ends: [2]int32{from.device, to.device}, Ports: [2]string{from.port, to.port}}, given); err != nil {
				return nil, err
			}
		}
		before, named = ends, append(named, ends...)
	}
	return named, nil
}

// checkStrict refuses what Graphviz would draw as one edge, and the author may mean as several cables.
func (l *List) checkStrict(directed bool) error {
	seen := map[[2]int32]bool{}
	for _, c := range l.Cables {
		isRepeat := seen[c.Ends] || !directed && seen[[2]int32{c.Ends[1], c.Ends[0]}]
		if isRepeat && c.Ports == [2]string{} {
			return l.Errorf(0, "%s is repeated in a strict graph, so it may be one or two; take out the repeat, or \"strict\"", l.Describe(c))
		}
		seen[c.Ends] = true
	}
	return nil
}

func (a attributes) with(more []*ast.Attr) attributes {
	all := attributes{}
	maps.Copy(all, a)
	for _, attr := range more {
		all[strings.ToLower(unquoted(attr.Key))] = unquoted(attr.Val)
	}
	return all
}

func unquoted(id string) string {
	if len(id) < 2 || id[0] != '"' {
		return id
	}
	return strings.ReplaceAll(id[1:len(id)-1], `\"`, `"`)
}
