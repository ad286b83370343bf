package machine

import (
	"fmt"
	"strings"

	"linger/models/internal/sym"
)

// ProgramText writes a program's stores and emits.
func (p *Plan) ProgramText(id ProgramID) string {
	prog := p.programs[id]
	printer := sym.NewPrinter(prog.roots()...)
	for _, s := range prog.stores {
		printer.Line(s.To.Name+" <-", s.Value)
	}
	for _, e := range prog.emits {
		printer.Line(fmt.Sprintf("emit in domain %d:", e.Domain), e.When)
	}
	return printer.String()
}

// GatherText writes a gather's outputs.
func (p *Plan) GatherText(id GatherID) string {
	outputs := p.gathers[id].outputs
	printer := sym.NewPrinter(outputs...)
	for k, output := range outputs {
		printer.Line(fmt.Sprintf("output %d:", k), output)
	}
	return printer.String()
}

// StagesText writes the kernels and barriers that run a program, in order, with what each reads and writes.
func (c *Code) StagesText(id ProgramID) string {
	const depth = 2
	var text strings.Builder
	for _, s := range c.programs[id] {
		if s.barrier != nil {
			fmt.Fprintln(&text, "barrier", s.barrier.Brief(depth))
			continue
		}
		fmt.Fprintf(&text, "kernel over domain %d\n", s.domain)
		for _, n := range s.uniforms {
			fmt.Fprintln(&text, "  uniform", n.Brief(depth))
		}
		for _, n := range s.columns {
			use := "reads"
			if s.stored[n] {
				use = "writes"
			}
			fmt.Fprintln(&text, " ", use, n.Brief(depth))
		}
		if s.emits {
			fmt.Fprintln(&text, "  emits")
		}
	}
	return text.String()
}
