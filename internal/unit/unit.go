// Package unit holds physical units and their dimensions.
//
// Every number inside linger is in SI. A Unit remembers how the user wrote a
// quantity, so that a result can be shown the same way. Prefixes are applied
// in decimal: 0.3 ms is the float nearest to 0.0003.
package unit

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// powers holds the exponents of metre, kilogram, second, ampere, kelvin and mole.
type powers [6]float64

// A Unit is a product of powers of named units. The zero value is a pure
// number. Units are immutable.
type Unit struct{ factors []factor }

type factor struct {
	*symbol
	power float64
}

// Units that the engine itself needs.
var (
	None   Unit
	Second = mustLookup("s")
	Hertz  = mustLookup("Hz")
)

// snap removes the rounding error of fractional powers such as 3*(1/3).
func snap(power float64) float64 {
	const grid = 5040
	if r := math.Round(power*grid) / grid; math.Abs(r-power) < 1e-9 {
		return r + 0 // never -0
	}
	return power
}

// dimension returns the dimension of u.
func (u Unit) dimension() powers {
	var d powers
	for _, f := range u.factors {
		for k := range d {
			d[k] += float64(f.dim[k] * f.power)
		}
	}
	for k := range d {
		d[k] = snap(d[k])
	}
	return d
}

// Matches reports whether u and v measure the same kind of thing.
func (u Unit) Matches(v Unit) bool { return u.dimension() == v.dimension() }

// Dimensionless reports whether u measures a pure number.
func (u Unit) Dimensionless() bool { return u.dimension() == powers{} }

// Pow returns u to a power.
func (u Unit) Pow(power float64) Unit {
	var out Unit
	for _, f := range u.factors {
		if p := snap(f.power * power); p != 0 {
			out.factors = append(out.factors, factor{f.symbol, p})
		}
	}
	return out
}

// Div returns u/v, as Mul would write it.
func (u Unit) Div(v Unit) Unit { return u.Mul(v.Pow(-1)) }

// Mul returns u*v. Two names for one dimension merge into the first, so that
// ms/s is a pure number, and a product without dimension is a pure number.
func (u Unit) Mul(v Unit) Unit {
	switch {
	case len(v.factors) == 0:
		return u
	case len(u.factors) == 0:
		return v
	}
	out := Unit{slices.Clone(u.factors)}
	for _, f := range v.factors {
		k := slices.IndexFunc(out.factors, func(g factor) bool { return g.dim == f.dim })
		if k < 0 {
			out.factors = append(out.factors, f)
			continue
		}
		out.factors[k].power = snap(out.factors[k].power + f.power)
	}
	out.factors = slices.DeleteFunc(out.factors, func(f factor) bool { return f.power == 0 })
	if out.Dimensionless() && !slices.ContainsFunc(out.factors, func(f factor) bool { return f.dim == powers{} }) {
		return None
	}
	return out
}

// Decades returns the power of ten that takes a number in u to SI, and the
// factor that remains for units such as the minute; it is 1 for most.
func (u Unit) Decades() (decades int, rest float64) {
	sum, rest := 0.0, 1.0
	for _, f := range u.factors {
		sum += float64(float64(f.decades) * f.power)
		if f.scale != 1 {
			rest *= power(f.scale, f.power)
		}
	}
	whole := math.Floor(snap(sum))
	if part := snap(sum - whole); part != 0 {
		rest *= power(10, part)
	}
	return int(whole), rest
}

// power is x^p from exact operations alone, so that every CPU agrees: p is
// expanded in binary, and its fraction is taken by square roots.
func power(x, p float64) float64 {
	if p < 0 {
		return 1 / power(x, -p)
	}
	whole, part := math.Modf(math.Min(p, 1024))
	out := 1.0
	for range int(whole) {
		out *= x
	}
	for k := 0; part > 0 && k < 60; k++ {
		x = math.Sqrt(x)
		part *= 2
		if part >= 1 {
			out *= x
			part--
		}
	}
	return out
}

// ToSI converts x from u to SI, in decimal.
func (u Unit) ToSI(x float64) float64 {
	decades, rest := u.Decades()
	return Shift(x, decades) * rest
}

// FromSI converts x from SI to u, in decimal: it undoes ToSI for any number
// that a person types.
func (u Unit) FromSI(x float64) float64 {
	decades, rest := u.Decades()
	if rest != 1 {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x/rest, 'e', 14, 64), 64)
	}
	return Shift(x, -decades)
}

// ScaleFromSI converts a column from SI to u with one rounding a value. It is
// much faster than FromSI. dst may be src.
func (u Unit) ScaleFromSI(dst, src []float64) {
	decades, rest := u.Decades()
	switch {
	case decades == 0 && rest == 1:
		copy(dst, src)
	case decades < 0 && rest == 1:
		by := math.Pow10(-decades)
		for k, x := range src {
			dst[k] = x * by
		}
	default:
		by := math.Pow10(decades) * rest
		for k, x := range src {
			dst[k] = x / by
		}
	}
}

// Shift moves the decimal point of the shortest decimal form of x.
func Shift(x float64, decades int) float64 {
	if decades == 0 || x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return x
	}
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	e, _ := strconv.Atoi(exponent)
	out, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(e+decades), 64) // out of range gives ±Inf
	return out
}

// String writes u in ASCII, as a file may: "uA/cm^2", "1/s", and "" for a pure number.
func (u Unit) String() string {
	var above, below []string
	for _, f := range u.factors {
		text := f.name
		if p := math.Abs(f.power); p != 1 {
			text += "^" + strconv.FormatFloat(p, 'g', -1, 64)
		}
		if f.power > 0 {
			above = append(above, text)
		} else {
			below = append(below, text)
		}
	}
	if len(above) == 0 && len(below) > 0 {
		above = []string{"1"}
	}
	return strings.Join(append([]string{strings.Join(above, "*")}, below...), "/")
}

// Format writes an SI value as a quantity in u, with all its digits.
func (u Unit) Format(x float64) string {
	number := strconv.FormatFloat(u.FromSI(x), 'g', -1, 64)
	name := u.String()
	switch {
	case name == "":
		return number
	case strings.HasPrefix(name, "1/"):
		return number + name[1:]
	}
	return number + " " + name
}

// maxPower bounds a power that Parse accepts; it also keeps out NaN and Inf.
const maxPower = 1024

// Parse reads what String writes. Units that users type go through the
// expression language, which knows more spellings.
func Parse(text string) (Unit, bool) {
	u := None
	if text == "" {
		return u, true
	}
	for k, part := range strings.Split(text, "/") {
		for term := range strings.SplitSeq(part, "*") {
			if term == "1" {
				continue
			}
			name, exponent, raised := strings.Cut(term, "^")
			v, ok := Lookup(strings.TrimSpace(name))
			p, err := strconv.ParseFloat(exponent, 64)
			if !ok || raised && (err != nil || !(math.Abs(p) <= maxPower)) {
				return None, false
			}
			if raised {
				v = v.Pow(p)
			}
			if k > 0 {
				v = v.Pow(-1)
			}
			u = u.Mul(v)
		}
	}
	return u, true
}
