package expr

import (
	"fmt"
	"slices"
	"sync"

	"linger/internal/diag"
	"linger/internal/spec"
)

// The slots that a slope reads: the function's first and last argument, and its value.
const (
	SlopeX = iota
	SlopeY
	SlopeF
)

// Slopes returns the derivatives of a Math node's function by each of its arguments.
func Slopes(name string) []*Node { return checkedSlopes()[name] }

var checkedSlopes = sync.OnceValue(func() map[string][]*Node {
	slots := []string{SlopeX: "x", SlopeY: "y", SlopeF: "f"}
	scope := Scope{Lookup: func(name string, _ diag.Pos) (*Node, error) {
		if slot := slices.Index(slots, name); slot >= 0 {
			return &Node{Op: Var, Slot: slot, Name: name}, nil
		}
		return nil, nil
	}}
	all := map[string][]*Node{}
	for name, f := range functions {
		for _, text := range f.slopes {
			slope, err := scope.Check(spec.Expr{Text: text})
			if err != nil {
				panic(fmt.Sprintf("expr: the slope of %s: %v", name, err))
			}
			all[name] = append(all[name], slope)
		}
	}
	return all
})
