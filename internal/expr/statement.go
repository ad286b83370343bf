package expr

import (
	"regexp"
	"strings"
	"unicode"

	"linger/internal/diag"
	"linger/internal/spec"
)

// A Statement is one line of equations, reset, do, on_spike or on_post.
type Statement struct {
	Name       spec.Name // the variable on the left; pre.x and post.x keep their prefix
	Derivative bool      // the left is dx/dt
	Factor     spec.Expr // the tau of tau*dx/dt, if any
	Function   bool      // the left is f(x, y)
	Arguments  []string  // its x and y
	Sign       string    // =, +=, -=, *= or /=
	Right      spec.Expr
}

var (
	assignment = regexp.MustCompile(`(?s)^([^=<>!]*?)\s*([-+*/]?=)([^=].*|)$`)
	derivative = regexp.MustCompile(`(?s)^(?:(.*\S)\s*[*×·⋅]\s*)?d([\pL_][\pL\d_]*)\s*/\s*dt$`)
	strayRate  = regexp.MustCompile(`/\s*dt\b|'`)
)

// ParseStatement splits a line at its sign of assignment.
func ParseStatement(line spec.Expr) (Statement, error) {
	part := func(from, to int) spec.Expr {
		text := strings.TrimLeftFunc(line.Text[from:to], unicode.IsSpace)
		return spec.Expr{Text: strings.TrimSpace(text), Pos: advance(line.Pos, line.Text[:to-len(text)])}
	}
	line.Text = strings.NewReplacer("−=", "-=", "–=", "-=").Replace(line.Text)
	m := assignment.FindStringSubmatchIndex(line.Text)
	if m == nil {
		return Statement{}, diag.Errorf(line.Pos, "this line has no =").Hint("write dx/dt = ..., tau*dx/dt = ... or name = ...")
	}
	left := part(m[2], m[3])
	s := Statement{Name: spec.Name(left), Sign: line.Text[m[4]:m[5]], Right: part(m[6], m[7])}
	if !s.Right.Given() {
		return s, diag.Errorf(s.Right.Pos, "nothing follows %s", s.Sign)
	}
	if d := derivative.FindStringSubmatchIndex(left.Text); d != nil {
		s.Derivative = true
		s.Name = spec.Name{Text: left.Text[d[4]:d[5]], Pos: advance(left.Pos, left.Text[:d[4]])}
		if d[2] >= 0 {
			s.Factor = spec.Expr{Text: left.Text[d[2]:d[3]], Pos: left.Pos}
			return s, checkFactor(s.Factor)
		}
		return s, nil
	}
	if f := signature.FindStringSubmatchIndex(left.Text); f != nil && !strayRate.MatchString(left.Text) {
		err := s.readSignature(left, f)
		return s, err
	}
	owner, name, dotted := strings.Cut(left.Text, ".")
	if IsName(owner) && (!dotted || IsName(name)) {
		return s, nil
	}
	err := diag.Errorf(left.Pos, "the left of %s must be a name, dx/dt or a factor times dx/dt", s.Sign)
	if strayRate.MatchString(left.Text) {
		return s, err.Hint("write tau*dx/dt = ..., with the * and with dx/dt last")
	}
	return s, err
}

// checkFactor refuses a + b*dx/dt, which would otherwise read as (a + b)*dx/dt.
func checkFactor(factor spec.Expr) error {
	factor.Text += "*x"
	s, err := Parse(factor)
	if err == nil && (s.Form != Operator || s.Name != "*") {
		return diag.Errorf(s.Pos, "only a factor may stand before dx/dt").Hint("put it in brackets, or move the other terms to the right")
	}
	return err
}
