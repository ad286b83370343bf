package sym

// Falls reports whether n has the form of a leak: it is below 0 wherever all
// leaves are above 0, as conductances, gates and time constants are.
func Falls(n *Node) bool {
	signs := map[*Node]int{} // 0 where the form does not tell
	Walk(func(m *Node) { signs[m] = m.sign(signs) }, n)
	return signs[n] < 0
}

func (n *Node) sign(signs map[*Node]int) int {
	switch {
	case n.Op == Leaf, n.Op == Const && n.Value > 0:
		return 1
	case n.Op == Const && n.Value < 0:
		return -1
	case n.Op == Const:
		return 0
	}
	a, b := signs[n.Args[0]], signs[n.Args[len(n.Args)-1]]
	switch n.Op {
	case Lift, Given, Reduce, Couple, Cross:
		return a
	case Neg:
		return -a
	case Mul, Div:
		return a * b
	case Add:
		return (a + b) / 2
	case Sub:
		return (a - b) / 2
	case Math:
		if n.Name == "exp" || n.Name == "exprel" {
			return 1
		}
	}
	return 0
}
