package setup

import (
	"math"
	"strconv"
	"strings"

	"linger/internal/unit"
)

// A Clock converts between times and steps.
//
// It multiplies in decimal, so that the time of step 3000 of 0.1 ms is the
// float that a user gets by typing 0.3.
type Clock struct {
	Dt           float64
	digits, over float64 // Dt is digits/over, both whole, where floats can hold them
}

func newClock(dt float64) Clock {
	const mostPlaces, mostDigits = 22, 9 // beyond them a power of ten, or a step times the digits, is not exact
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(dt, 'e', -1, 64), "e")
	mantissa = strings.Replace(mantissa, ".", "", 1)
	digits, _ := strconv.ParseFloat(mantissa, 64)
	e, _ := strconv.Atoi(exponent)
	places := len(mantissa) - 1 - e
	if places < 0 || places > mostPlaces || len(mantissa) > mostDigits {
		return Clock{dt, dt, 1}
	}
	return Clock{dt, digits, math.Pow10(places)}
}

// Time returns the time after some steps, which need not be whole.
func (c Clock) Time(steps float64) float64 { return steps * c.digits / c.over }

// At is Time for a whole step.
func (c Clock) At(step int) float64 { return c.Time(float64(step)) }

// Nearest rounds a time to steps. A time that is half way in decimal goes up.
func (c Clock) Nearest(t float64) float64 { return math.Floor(float64(t/c.Dt*(1+1e-14)) + 0.5) }

func (c Clock) describe(steps int) string { return unit.Second.Format(c.At(steps)) }

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
