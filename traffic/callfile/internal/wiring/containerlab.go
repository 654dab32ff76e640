package wiring

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/traffic/callfile/internal/msg"
)

var containerlabStart = regexp.MustCompile(`(?m)^topology:[ \t]*(#.*)?$`)

// A lab is the part of a containerlab topology that says what is joined to what.
type lab struct {
	Topology struct {
		Defaults labNode
		Groups   map[string]labNode
		Nodes    map[string]labNode
		Links    []yaml.Node
	}
}

type labNode struct {
	Kind, Group string
	Labels      attributes
}

type labLink struct {
	Type         string
	Endpoints    []yaml.Node
	Labels, Vars map[string]yaml.Node
}

// labOutside are the ends that lead out of a lab, and are not among its nodes.
var labOutside = []string{"host", "mgmt-net", "macvlan"}

// labTiers are the groups that "containerlab generate" writes, from the edge up.
var labTiers = map[string]Role{"tier-1": Leaf, "tier-2": Aggregation, "tier-3": Spine, "tier-4": Core}

// readContainerlab reads the links of a topology, in their brief form or their extended one.
func (l *List) readContainerlab(text []byte) error {
	var file lab
	if err := yaml.Unmarshal(text, &file); err != nil {
		return l.Errorf(0, "this is not a containerlab topology, or is a template of one: %.200s", strings.Join(strings.Fields(err.Error()), " "))
	}
	nodes, outside := file.Topology.Nodes, 0
	for _, item := range file.Topology.Links {
		var link labLink
		if err := item.Decode(&link); err != nil || cmp.Or(link.Type, "veth") == "veth" && len(link.Endpoints) != 2 {
			return l.Errorf(item.Line, "a link needs two endpoints, as in endpoints: [\"leaf1:e1-1\", \"spine1:e1-1\"]")
		} else if len(link.Endpoints) != 2 {
			outside++
		} else if err := l.addLabLink(link, nodes, item.Line); err != nil {
			return err
		}
	}
	if outside > 0 {
		l.Notef("skipped %s with only one end in the lab", msg.Count(outside, "link"))
	}
	for device, d := range l.Devices {
		node, isNode := nodes[d.Name]
		group := file.Topology.Groups[node.Group]
		l.Devices[device].Role = labTiers[node.Group]
		l.takeRole(int32(device), attributes{"role": cmp.Or(node.Labels["role"], group.Labels["role"]), "group": node.Group})
		// Routers run on Linux too, so that makes a host only of what is named like one.
		kind := cmp.Or(node.Kind, group.Kind, file.Topology.Defaults.Kind)
		if !isNode || l.Devices[device].Role == NoRole && strings.HasSuffix(kind, "bridge") {
			l.Devices[device].Role = Aside
		} else if l.Devices[device].Role == NoRole && kind == "linux" && RoleIn(d.Name) == Host {
			l.Devices[device].Role = Host
		}
	}
	return nil
}

func (l *List) addLabLink(link labLink, nodes map[string]labNode, line int) error {
	c := Cable{Line: line}
	for i, endpoint := range link.Endpoints {
		var end struct{ Node, Interface string }
		var brief string
		if endpoint.Decode(&brief) == nil {
			end.Node, end.Interface, _ = strings.Cut(brief, ":")
		} else if endpoint.Decode(&end) != nil {
			return l.Errorf(endpoint.Line, "an endpoint is \"node:interface\", or has those two keys")
		}
		if _, isNode := nodes[end.Node]; !isNode && !slices.Contains(labOutside, end.Node) {
			return l.Errorf(endpoint.Line, "%q is not among the nodes", msg.Excerpt(end.Node))
		}
		c.Ends[i], c.Ports[i] = l.device(end.Node, line), end.Interface
	}
	values, given := map[string]yaml.Node{}, attributes{}
	maps.Copy(values, link.Labels)
	maps.Copy(values, link.Vars)
	for key, value := range values {
		given[strings.ToLower(key)] = value.Value
	}
	return l.addWith(c, given)
}
