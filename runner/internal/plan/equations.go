package plan

import (
	"slices"
	"strings"

	"linger/internal/spec"
)

// A passage is the lines of one part of a model.
type passage struct {
	heading string
	lines   []string
}

func (p *passage) add(key string, all ...spec.Expr) {
	for _, e := range all {
		if e.Given() {
			p.lines = append(p.lines, key+e.Text)
		}
	}
}

func (p *passage) addGroup(g spec.Group) {
	for _, c := range g.Constants {
		p.add(c.Name.Text+" = ", c.Value)
	}
	p.add("", g.Equations...)
	for _, e := range g.Events {
		p.add(e.Name.Text+" when: ", e.When)
		p.add(e.Name.Text+" every: ", e.Every)
		p.add(e.Name.Text+" do: ", e.Do...)
	}
}

func passagesOf(m *spec.Model) []passage {
	if m == nil { // it is written in Go
		return nil
	}
	all := []passage{{}}
	all[0].addGroup(m.Group)
	for _, population := range m.Populations {
		p := passage{heading: "population " + population.Name.Text}
		p.add("size: ", population.Size)
		p.addGroup(population.Group)
		p.add("spike: ", population.Spike)
		p.add("poisson: ", population.Poisson)
		p.add("spikes, count: ", population.Train.Count)
		p.add("spikes at: ", population.Train.At...)
		p.add("reset: ", population.Reset...)
		p.add("refractory: ", population.Refractory)
		all = append(all, p)
	}
	for _, projection := range m.Projections {
		all = append(all, passageOf(projection))
	}
	return all
}

func passageOf(projection spec.Projection) passage {
	var targets []string
	for _, to := range projection.To {
		targets = append(targets, to.Text)
	}
	source := projection.From.Text
	if projection.Poisson.Given() {
		source = "Poisson spikes at " + projection.Poisson.Text
	}
	p := passage{heading: "projection " + projection.Name.Text + ", from " + source + " to " + strings.Join(targets, ", ")}
	p.add("probability: ", projection.Connect.Probability)
	p.add("in_degree: ", projection.Connect.InDegree)
	p.add("weight: ", projection.Weight)
	p.add("delay: ", projection.Delay)
	p.addGroup(projection.Group)
	p.add("on_spike: ", projection.OnSpike...)
	p.add("on_post: ", projection.OnPost...)
	for _, sum := range projection.Sum {
		p.add("sum: "+sum.Name.Text+" = ", sum.Value)
	}
	return p
}

// equations lists the model of the first point, and then the lines that other cases have besides.
func (b *Batch) equations() (lines []string) {
	seen := map[[2]string]bool{}
	for k, v := range b.variants {
		for _, p := range passagesOf(v.protocol.Model) {
			fresh := slices.DeleteFunc(p.lines, func(line string) bool { return seen[[2]string{p.heading, line}] })
			for _, line := range fresh {
				seen[[2]string{p.heading, line}] = true
			}
			heading := p.heading
			if k > 0 && len(v.points) > 0 {
				heading = strings.TrimSpace(heading + " at " + b.Where(int(v.points[0])))
			}
			if heading != "" && len(fresh) > 0 {
				lines = append(lines, "# "+heading)
			}
			lines = append(lines, fresh...)
		}
	}
	return lines
}
