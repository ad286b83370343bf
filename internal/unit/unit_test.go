package unit

import (
	"math"
	"slices"
	"strconv"
	"testing"
)

func parsed(t *testing.T, text string) Unit {
	t.Helper()
	u, ok := Parse(text)
	if !ok {
		t.Fatalf("%q is not a unit", text)
	}
	return u
}

func TestPrefixesAreDecimal(t *testing.T) {
	for _, c := range []struct {
		x    float64
		unit string
		si   float64
	}{
		{0.3, "ms", 0.0003}, {4.1, "mV", 0.0041}, {0.2, "uA/cm^2", 0.002}, {1.1, "nS*mV", 1.1e-12},
		{0.05, "1/ms", 50}, {7, "percent", 0.07}, {1.5, "min", 90}, {180, "deg", math.Pi}, {2, "mM", 2},
	} {
		u := parsed(t, c.unit)
		if got := u.ToSI(c.x); got != c.si {
			t.Errorf("%v %s is %v in SI, want %v", c.x, c.unit, got, c.si)
		}
		if got := u.FromSI(c.si); got != c.x {
			t.Errorf("%v in SI is %v %s, want %v", c.si, got, c.unit, c.x)
		}
		column := []float64{c.si}
		u.ScaleFromSI(column, column)
		if math.Abs(column[0]/c.x-1) > 1e-15 {
			t.Errorf("ScaleFromSI gives %v %s, want %v", column[0], c.unit, c.x)
		}
	}
}

func TestSpellings(t *testing.T) {
	for name, want := range map[string]string{"msec": "ms", "µA": "uA", "μA": "uA", "MΩ": "Mohm", "millivolt": "mV", "°": "deg", "%": "percent"} {
		if u, ok := Lookup(name); !ok || u.String() != want {
			t.Errorf("%s is %q, want %s", name, u, want)
		}
	}
	for _, name := range []string{"MV", "Ms", "mv", "h", ""} {
		if u, ok := Lookup(name); ok {
			t.Errorf("%q is taken for %s", name, u)
		}
	}
}

func TestOneOverARateIsATime(t *testing.T) {
	for text, want := range map[string]string{"1/Hz": "s", "1/kHz": "ms", "1/s": "1/s", "1/ms": "1/ms", "mV^2/Hz": "mV^2/Hz"} {
		if got := parsed(t, text).Simplify().String(); got != want {
			t.Errorf("%s became %s, want %s", text, got, want)
		}
	}
}

func TestAlgebra(t *testing.T) {
	u := func(text string) Unit { return parsed(t, text) }
	for want, got := range map[string]Unit{
		"pA":      u("nS").Mul(u("mV")).Simplify(),
		"rad/s":   u("Hz*rad").Simplify(),
		"rad^2/s": u("rad^2/s").Simplify(),
		"ms":      u("Mohm").Mul(u("nF")).Simplify(),
		"":        u("ms").Mul(Hertz),
		"mV^2":    u("mV").Mul(u("V")),
		"s":       Second.Pow(1.0 / 3).Pow(3),
		"1/s":     None.Div(Second),
	} {
		if got.String() != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if !u("1/ms").Matches(Hertz) || u("mV").Matches(u("mA")) || !u("deg").Dimensionless() {
		t.Error("dimensions are confused")
	}
	if got := u("1/ms").Format(50) + ", " + u("ms").Format(0.0003) + ", " + u("pA/nS").Describe(); got != "0.05/ms, 0.3 ms, a voltage" {
		t.Error(got)
	}
}

func FuzzParse(f *testing.F) {
	for _, text := range []string{"uA/cm^2", "1/s", "Hz*s^0.5", "mV^2/Hz", "s^x", "s^NaN", "s^Inf/s^Inf", "//"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		u, ok := Parse(text)
		if !ok || slices.ContainsFunc(u.factors, func(f factor) bool { return math.Abs(f.power) > maxPower }) {
			return
		}
		if again, ok := Parse(u.String()); !ok || !again.Matches(u) {
			t.Errorf("%q is written as %q, which reads as %q", text, u, again)
		}
		u.Format(1)
	})
}

func FuzzTypedNumbersSurviveSI(f *testing.F) {
	f.Add(int32(3), int8(-1), uint8(0))
	f.Add(int32(-4100), int8(-3), uint8(17))
	names := Names()
	f.Fuzz(func(t *testing.T, digits int32, exponent int8, name uint8) {
		x, _ := strconv.ParseFloat(strconv.Itoa(int(digits))+"e"+strconv.Itoa(int(exponent)), 64)
		u := mustLookup(names[int(name)%len(names)])
		if got := u.FromSI(u.ToSI(x)); got != x {
			t.Errorf("%v %s comes back as %v", x, u, got)
		}
	})
}
