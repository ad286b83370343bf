package unit

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// A symbol is one named unit: scale * 10^decades of its dimension in SI.
type symbol struct {
	name    string
	dim     powers
	decades int
	scale   float64
}

var (
	timeDim        = powers{0, 0, 1}
	rateDim        = powers{0, 0, -1}
	voltageDim     = powers{2, 1, -3, -1}
	currentDim     = powers{0, 0, 0, 1}
	conductanceDim = powers{-2, -1, 3, 2}
	capacitanceDim = powers{-2, -1, 4, 2}
	resistanceDim  = powers{2, 1, -3, -2}
)

var symbols = makeSymbols()

func makeSymbols() map[string]*symbol {
	prefixes := map[rune]struct {
		word    string
		decades int
	}{
		'f': {"femto", -15}, 'p': {"pico", -12}, 'n': {"nano", -9}, 'u': {"micro", -6}, 'm': {"milli", -3},
		'c': {"centi", -2}, 'k': {"kilo", 3}, 'M': {"mega", 6}, 'G': {"giga", 9},
	}
	// Only prefixes that neuroscience uses are listed, so that a slip such as
	// MV for mV is an error and not a factor of a billion.
	bases := []struct {
		symbol
		prefixes, spellings string
	}{
		{symbol{"s", timeDim, 0, 1}, "num", "sec secs second seconds"},
		{symbol{"Hz", rateDim, 0, 1}, "mk", "hz hertz"},
		{symbol{"V", voltageDim, 0, 1}, "um", "volt volts"},
		{symbol{"A", currentDim, 0, 1}, "fpnum", "amp amps ampere"},
		{symbol{"S", conductanceDim, 0, 1}, "pnum", "siemens"},
		{symbol{"F", capacitanceDim, 0, 1}, "fpnum", "farad"},
		{symbol{"ohm", resistanceDim, 0, 1}, "kMG", "Ohm ohms Ω"},
		{symbol{"C", powers{0, 0, 1, 1}, 0, 1}, "fpnu", "coulomb"},
		{symbol{"m", powers{1}, 0, 1}, "numc", "meter metre"},
		{symbol{"mol", powers{5: 1}, 0, 1}, "num", "mole"},
		{symbol{"M", powers{0: -3, 5: 1}, 3, 1}, "num", "molar"},
		{symbol{"K", powers{4: 1}, 0, 1}, "", "kelvin"},
		{symbol{"kg", powers{1: 1}, 0, 1}, "", ""},
		{symbol{"joule", powers{2, 1, -2}, 0, 1}, "", ""},
		{symbol{"min", timeDim, 0, 60}, "", "minute minutes"},
		{symbol{"hour", timeDim, 0, 3600}, "", "hours"},
		{symbol{"rad", powers{}, 0, 1}, "m", "radian radians"},
		{symbol{"deg", powers{}, 0, math.Pi / 180}, "", "degree degrees °"},
		{symbol{"percent", powers{}, -2, 1}, "", "%"},
	}
	all := map[string]*symbol{}
	for _, base := range bases {
		spellings := append(strings.Fields(base.spellings), base.name)
		for _, s := range spellings {
			all[s] = &base.symbol
		}
		for _, p := range base.prefixes {
			prefixed := &symbol{string(p) + base.name, base.dim, base.decades + prefixes[p].decades, base.scale}
			for _, s := range spellings {
				all[string(p)+s] = prefixed
				if len(s) > 2 {
					all[prefixes[p].word+s] = prefixed
				}
			}
		}
	}
	return all
}

var lookAlikes = strings.NewReplacer("\u00b5", "u", "\u03bc", "u", "\u2126", "\u03a9")

// Lookup finds a unit by one of its names: "ms", "msec", "µA", "Mohm".
func Lookup(name string) (Unit, bool) {
	s, ok := symbols[lookAlikes.Replace(name)]
	if !ok {
		return None, false
	}
	return Unit{[]factor{{s, 1}}}, true
}

func mustLookup(name string) Unit {
	u, _ := Lookup(name)
	return u
}

// Names lists the short name of every unit, sorted.
func Names() []string {
	names := map[string]bool{}
	for _, s := range symbols {
		names[s.name] = true
	}
	return slices.Sorted(maps.Keys(names))
}

// Describe names what u measures, for a message: "a voltage".
func (u Unit) Describe() string {
	switch u.dimension() {
	case powers{}:
		return "a number without a unit"
	case timeDim:
		return "a time"
	case rateDim:
		return "a rate"
	case voltageDim:
		return "a voltage"
	case currentDim:
		return "a current"
	case conductanceDim:
		return "a conductance"
	case capacitanceDim:
		return "a capacitance"
	case resistanceDim:
		return "a resistance"
	}
	return "a quantity in " + u.String()
}

// Simplify returns the single name of a product that has one: nS*mV is pA.
// 1/Hz is s. An angle stays in it, because rad/s is not Hz.
func (u Unit) Simplify() Unit {
	period := len(u.factors) == 1 && u.factors[0].power == -1 && u.Matches(Second)
	if len(u.factors) < 2 && !period || u.Dimensionless() {
		return u
	}
	if u.HasAngle() {
		out := None
		for _, f := range u.factors {
			if f.name == "Hz" {
				f = factor{Second.factors[0].symbol, -f.power}
			}
			out = out.Mul(Unit{[]factor{f}})
		}
		return out
	}
	dim := u.dimension()
	decades, rest := u.Decades()
	for _, s := range symbols { // at most one symbol matches, so the order does not matter
		if s.dim == dim && s.decades == decades && s.scale == rest {
			return Unit{[]factor{{s, 1}}}
		}
	}
	return u
}

// HasAngle reports whether u is written with an angle in it, as deg/s is.
func (u Unit) HasAngle() bool {
	return slices.ContainsFunc(u.factors, func(f factor) bool { return f.dim == powers{} && f.name != "percent" })
}

// NotPerAngle drops the angle from 1/deg and 1/s/deg, which is what is left when
// an angle in plain radians, or its speed, is divided by a unit. Other units,
// such as mV/deg and Hz/deg, are returned as they are.
func (u Unit) NotPerAngle() Unit {
	var out Unit
	for _, f := range u.factors {
		switch {
		case f.dim == powers{} && f.power < 0:
		case f.dim == timeDim || u.Dimensionless():
			out = out.Mul(Unit{[]factor{f}})
		default:
			return u
		}
	}
	return out
}
