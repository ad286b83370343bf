package engine

import (
	"context"
	"math/cmplx"

	"linger/internal/table"
	"linger/models/internal/dynamics"
)

func (p *probe) listModes(count int, add func(...float64)) {
	jacobian, gradient := p.derivatives()
	modes := dynamics.Modes(jacobian, count, p.Vectors || p.readout != nil)
	diffusion := p.diffusion(modes, gradient)
	for number, mode := range modes {
		values := []float64{real(mode.Value), imag(mode.Value), -1 / real(mode.Value)}
		if real(mode.Value) == 0 {
			values[2] = infinity
		}
		if p.readout != nil {
			values = append(values, diffusion[number])
		}
		if !p.Vectors {
			add(append([]float64{float64(number)}, values...)...)
			continue
		}
		for k, c := range p.coordinates {
			row := []float64{float64(number), table.Intern(p.vars[c.variable].fullName())}
			if p.perUnit {
				row = append(row, float64(c.unit))
			}
			add(append(append(row, values...), real(mode.Right[k]), imag(mode.Right[k]), real(mode.Left[k]), imag(mode.Left[k]))...)
		}
	}
}

// diffusion returns how fast each mode adds to the readout's variance: each
// noise source is projected on the left eigenvector, and read out along the right.
func (p *probe) diffusion(modes []dynamics.Mode, gradient []float64) []float64 {
	if p.readout == nil {
		return nil
	}
	rates, terms := make([]float64, len(modes)), make([]float64, len(gradient))
	for _, v := range p.noises {
		source := p.m.Column(v.node)
		for unit := range source {
			source[unit] = 1
			p.run(p.spread)
			source[unit] = 0
			p.read(terms)
			for k, mode := range modes {
				size := cmplx.Abs(dot(mode.Left, terms) * dot(mode.Right, gradient))
				rates[k] += size * size
			}
		}
	}
	return rates
}

func dot(a []complex128, b []float64) (sum complex128) {
	for k, x := range b {
		sum += a[k] * complex(x, 0)
	}
	return sum
}

func (p *probe) listFixedPoints(ctx context.Context, grid dynamics.Grid, add func(...float64)) {
	for number, x := range dynamics.FixedPoints(ctx, p, p.state(), grid) {
		modes := dynamics.Modes(p.Jacobian(x), len(x), false)
		add(p.values(x, float64(number), table.Intern(dynamics.Stability(modes)), real(modes[0].Value), imag(modes[0].Value))...)
	}
}

func (p *probe) listNullclines(ctx context.Context, grid dynamics.Grid, add func(...float64)) {
	for k, branches := range dynamics.Nullclines(ctx, p, p.state(), grid) {
		name := table.Intern(p.ranges[k].Text)
		for number, branch := range branches {
			for _, x := range branch {
				add(p.values(x, name, float64(number))...)
			}
		}
	}
}
