package expr

import (
	"fmt"
	"strings"
	"testing"
)

// x counts steps of 0.1 ms, from the start of a trial and from five hours in.
// The right answers come from whole numbers.
func TestTimesMeetTheirBoundaries(t *testing.T) {
	var steps []float64
	for k := range 2000 {
		steps = append(steps, float64(k), float64(180_000_000+k))
	}
	const now, earlier = "(x/10000*s)", "((x - 30)/10000*s)"
	for text, want := range map[string]func(k int) float64{
		"T - E >= 3 ms":             func(int) float64 { return 1 },
		"T - E > 3 ms":              func(int) float64 { return 0 },
		"T == E + 3 ms":             func(int) float64 { return 1 },
		"T != E + 3.0001 ms":        func(int) float64 { return 1 },
		"(T - E)/ms < 3":            func(int) float64 { return 0 },
		"(T - E)*(1 kHz) <= 3":      func(int) float64 { return 1 },
		"sign(T - E - 3 ms)":        func(int) float64 { return 0 },
		"T < inf and inf*s <= inf":  func(int) float64 { return 1 },
		"(T + 1 s)/(0 s) > 1":       func(int) float64 { return 1 },
		"floor(T/0.1 ms)":           func(k int) float64 { return float64(k) },
		"ceil(T/0.3 ms)":            func(k int) float64 { return float64((k + 2) / 3) },
		"round(T/0.2 ms)":           func(k int) float64 { return float64((k + 1) / 2) },
		"floor(T*(100 Hz))":         func(k int) float64 { return float64(k / 100) },
		"mod(T, 0.7 ms) == 0 s":     func(k int) float64 { return truth(k%7 == 0) },
		"mod(T, 1 ms) < 0.3 ms":     func(k int) float64 { return truth(k%10 < 3) },
		"mod(T*(100 Hz), 1) < 0.5":  func(k int) float64 { return truth(k%100 < 50) },
		"floor(mod(T, 1 ms)/0.1ms)": func(k int) float64 { return float64(k % 10) },
		"floor(0.3 s/0.1 s) + 0*x":  func(int) float64 { return 3 },
		"1e-20 Hz*tau + 0*x > 0":    func(int) float64 { return 1 },
	} {
		_, got := evaluate(t, strings.NewReplacer("T", now, "E", earlier).Replace(text), steps...)
		for row, k := range steps {
			if got[row] != want(int(k)) {
				t.Errorf("%s is %v at step %.0f, want %v", text, got[row], k, want(int(k)))
				break
			}
		}
	}
}

func TestNestedDecisionsStaySmall(t *testing.T) {
	text := "tau"
	for range 40 {
		text = fmt.Sprintf("mod(%s, 3 s)", text)
	}
	n, got := evaluate(t, text, 0)
	if got[0] != 2 || !n.smallerThan(20*maxRepeated) {
		t.Errorf("got %v, or an expression that is too large", got)
	}
}

func TestAnglesDivideIntoNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"x/deg": "", "x/(1 deg)": "", "pi/deg": "", "x^2/deg^2": "", "x/tau/deg": "1/s", "x/tau/(deg/s)": "",
		"2/deg": "1/deg", "-2/deg": "1/deg", "x*mV/deg": "mV/deg", "x*Hz/deg": "1/s/deg", "x*deg": "deg",
	} {
		if n, _ := evaluate(t, text, 1); n.Unit.String() != want {
			t.Errorf("%s is in %q, want %q", text, n.Unit, want)
		}
	}
}

func TestForeignFunctionsSayWhatToWrite(t *testing.T) {
	for text, want := range map[string]string{"rand()": "uniform(0, 1)", "int(x)": "floor(x)", "lag(x)": "rows of an analysis", "x // 2": "floor(a/b)"} {
		if _, err := testScope().Check(source(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a hint with %q", text, err, want)
		}
	}
}
