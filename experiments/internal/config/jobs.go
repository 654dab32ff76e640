package config

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/closfab/closfab/fabric"
	"github.com/closfab/closfab/traffic"
	"github.com/closfab/closfab/traffic/callfile"
)

// A Job is an item of traffic.jobs, which has yet to be placed.
type Job struct {
	Name   string
	Hosts  int
	Phases []traffic.Phase // Bytes is 0 where traffic.bytes is to give it
}

func amount(field *float64, parse func(string) (float64, error), write func(float64) string) Parser {
	return func(node *yaml.Node) (string, error) {
		written, err := scalar(node)
		if err == nil {
			*field, err = parse(written)
		}
		return write(*field), err
	}
}

func plainly(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// Bytes takes a size above 0, such as 64MB.
func Bytes(field *float64) Parser {
	return amount(field, func(written string) (float64, error) {
		bytes, err := callfile.ParseBytes(written)
		if err == nil && bytes == 0 {
			err = errors.New("must be above 0")
		}
		return bytes, err
	}, plainly)
}

// Seconds takes a time with its unit, such as 20ms.
func Seconds(field *float64) Parser {
	return amount(field, func(written string) (float64, error) {
		seconds, err := callfile.ParseSeconds(written)
		if err == nil && seconds >= 1 && !strings.HasSuffix(written, "s") {
			err = fmt.Errorf("%s needs its unit, as in %[1]ss, %[1]sms or %[1]sus", written)
		}
		return seconds, err
	}, inSeconds)
}

// inSeconds leaves a fraction bare, so that its column holds numbers.
func inSeconds(x float64) string {
	if x >= 1 {
		return plainly(x) + "s"
	}
	return plainly(x)
}

// Speed takes one such as 400G, and stores its bit/s.
func Speed(field *float64) Parser { return amount(field, callfile.ParseSpeed, InGigabits) }

// InGigabits writes some bit/s as in 400G.
func InGigabits(speed float64) string { return plainly(speed/1e9) + "G" }

// Jobs takes a list of {name, hosts, phases}.
func Jobs(field *[]Job) Parser {
	return func(node *yaml.Node) (string, error) {
		*field = nil
		return list(node, func(item *yaml.Node) (string, error) {
			job, phases := Job{Name: fmt.Sprint("job", len(*field)+1)}, ""
			if item.Kind == yaml.MappingNode {
				names := []string{"name", "hosts", "phases"}
				if err := fields(item, names, text(&job.Name), Whole(&job.Hosts, 1, fabric.MaxPorts), keep(&phases, job.parsePhases)); err != nil {
					return "", err
				}
			}
			switch {
			case job.Hosts == 0 || job.Phases == nil:
				return "", errors.New("a job needs hosts and phases, as in {hosts: 64, phases: [{collective: ring-allreduce, bytes: 1GB}]}")
			case slices.ContainsFunc(*field, func(other Job) bool { return other.Name == job.Name }):
				return "", fmt.Errorf("two jobs have the name %s", job.Name)
			}
			*field = append(*field, job)
			return fmt.Sprintf("{name: %s, hosts: %d, phases: %s}", quote(job.Name), job.Hosts, phases), job.checkPhases(item)
		})
	}
}

// keep stores what a parser returns, which [fields] passes over.
func keep(canonical *string, parse Parser) Parser {
	return func(node *yaml.Node) (_ string, err error) {
		*canonical, err = parse(node)
		return *canonical, err
	}
}

func (j *Job) parsePhases(node *yaml.Node) (string, error) {
	return list(node, func(item *yaml.Node) (string, error) {
		var p traffic.Phase
		var collective string
		if item.Kind != yaml.MappingNode || len(item.Content) == 0 {
			return "", errors.New("a phase is {collective: NAME, bytes: SIZE} or {compute: TIME}")
		}
		names := []string{"collective", "bytes", "group", "stride", "compute"}
		parsers := []Parser{
			OneOf(&collective, "collective", traffic.CollectiveNames()...), unswept(Bytes(&p.Bytes)),
			Whole(&p.Group, 2, fabric.MaxPorts), Whole(&p.Stride, 1, fabric.MaxPorts), Seconds(&p.Compute),
		}
		written := make([]string, len(names))
		for i := range parsers {
			parsers[i] = keep(&written[i], parsers[i])
		}
		if err := fields(item, names, parsers...); err != nil {
			return "", err
		}
		p.Collective = traffic.Collective(collective)
		j.Phases = append(j.Phases, p)
		var members []string
		for i, value := range written {
			if value != "" {
				members = append(members, names[i]+": "+value)
			}
		}
		return "{" + strings.Join(members, ", ") + "}", nil
	})
}

func unswept(parse Parser) Parser {
	return func(node *yaml.Node) (string, error) {
		if node.Kind != yaml.ScalarNode {
			return "", errors.New("to sweep it, leave it out of the phase and give traffic.bytes the list")
		}
		return parse(node)
	}
}

// checkPhases comes once the job's hosts are known, and places an error at its phase.
func (j *Job) checkPhases(job *yaml.Node) error {
	key := slices.IndexFunc(job.Content, func(n *yaml.Node) bool { return n.Kind == yaml.SequenceNode })
	for i, phase := range j.Phases {
		if phase.Collective != "" {
			phase.Bytes = 1
		}
		if _, err := phase.Among(j.Hosts); err != nil {
			return at(job.Content[key].Content[i], err)
		}
	}
	return nil
}
