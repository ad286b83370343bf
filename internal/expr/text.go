package expr

import (
	"fmt"
	"strconv"
	"strings"

	"linger/internal/table"
)

var signs = map[Op]string{Add: "+", Sub: "-", Mul: "*", Div: "/", Less: "<", LessEq: "<=", Equal: "==", And: "and", Or: "or"}

// String writes n with all its brackets and its numbers in SI. It leaves out the slack of a comparison.
func (n *Node) String() string {
	args := make([]string, len(n.Args))
	for k, arg := range n.Args {
		args[k] = arg.String()
	}
	name := n.Name
	switch n.Op {
	case Const:
		if n.Kind == table.Text {
			return strconv.Quote(table.TextOf(n.Value))
		}
		return strconv.FormatFloat(n.Value, 'g', -1, 64)
	case Var:
		return name
	case Neg:
		name = "-"
	case Not:
		name = "not"
	case If:
		name = "if"
	}
	if sign, ok := signs[n.Op]; ok {
		return fmt.Sprintf("(%s %s %s)", args[0], sign, args[1])
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}
