package engine

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"linger/internal/needs"
)

// An auto is AUTO-07p, compiled for one system. Its parameters 1 and 2 are p and q.
type auto struct {
	t         *testing.T
	dir       string
	dimension int
}

// An autoRow is a line of its diagram: the type of the point, the first parameter, a norm, the state, and any other parameters.
type autoRow struct {
	kind    int
	numbers []float64
}

func (r autoRow) p() float64    { return r.numbers[0] }
func (r autoRow) last() float64 { return r.numbers[len(r.numbers)-1] }

// AUTO's numbers for the types of points.
const (
	autoBranchPoint = 1
	autoFold        = 2
	autoHopf        = 3
	autoCycleFold   = 5
	autoDoubling    = 7
)

const fortran = `subroutine func(ndim, state, icp, par, ijac, f, dfdu, dfdp)
  implicit double precision (a-z)
  integer ndim, icp(*), ijac
  dimension state(ndim), par(*), f(ndim), dfdu(*), dfdp(*)
  p = par(1)
  q = par(2)
%s
end
subroutine stpnt(ndim, state, par, t)
  implicit double precision (a-z)
  integer ndim
  dimension state(ndim), par(*)
  par(1:2) = [double precision :: %s]
  state = [double precision :: %s]
end
subroutine bcnd
end
subroutine icnd
end
subroutine fopt
end
subroutine pvls
end
`

// newAuto takes rates as system does, whose fractions must have a decimal point, and about a fixed point to start from.
func newAuto(t *testing.T, rates, parameters, state string) auto {
	t.Helper()
	compiler := needs.Program(t, "gfortran")
	objects, _ := filepath.Glob("/usr/lib/auto-07p/lib/*.o")
	if objects == nil {
		needs.Missing(t, "Debian's auto-07p")
	}
	var reads, writes []string
	for k, line := range strings.Split(rates, ";") {
		name, rate, _ := strings.Cut(strings.TrimSpace(line), "' = ")
		reads = append(reads, fmt.Sprintf("%s = state(%d)", name, k+1))
		writes = append(writes, fmt.Sprintf("f(%d) = %s", k+1, strings.ReplaceAll(rate, "^", "**")))
	}
	a := auto{t, t.TempDir(), len(reads)}
	source := fmt.Sprintf(fortran, strings.Join(append(reads, writes...), "\n"), parameters, state)
	if err := os.WriteFile(filepath.Join(a.dir, "system.f90"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	a.execute("", compiler, append(objects, "-O", "-fopenmp", "-ffree-line-length-none", "-freal-4-real-8", "system.f90", "-o", "auto")...)
	return a
}

func (a auto) execute(input, program string, args ...string) {
	a.t.Helper()
	command := exec.CommandContext(a.t.Context(), program, args...)
	command.Dir = a.dir
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1")
	command.Stdin = strings.NewReader(input)
	if out, err := command.CombinedOutput(); err != nil {
		a.t.Fatalf("%v\n%s", err, out)
	}
}

// run takes the constants that differ from the usual, and saves its solutions under a name.
func (a auto) run(name, constants string) (rows []autoRow) {
	a.t.Helper()
	const usual = "IPS=1, IRS=0, ILP=1, ICP=[1], NTST=60, NCOL=4, IAD=3, ISP=2, ISW=1, NMX=4000, NPR=4000, MXBF=0, IID=0\n" +
		"ITMX=20, ITNW=7, NWTN=3, JAC=0, EPSL=1e-9, EPSU=1e-9, EPSS=1e-7, DS=0.01, DSMIN=1e-7, DSMAX=0.05, IADS=1"
	a.execute(fmt.Sprintf("NDIM=%d, %s\nsv='%s'\n%s\n", a.dimension, usual, name, constants), "./auto")
	text, err := os.ReadFile(filepath.Join(a.dir, "b."+name))
	if err != nil {
		a.t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		words := strings.Fields(line)
		if len(words) < 5 || words[0] == "0" {
			continue
		}
		var row autoRow
		row.kind, _ = strconv.Atoi(words[2])
		for _, word := range words[4:] {
			x, _ := strconv.ParseFloat(word, 64)
			row.numbers = append(row.numbers, x)
		}
		rows = append(rows, row)
	}
	return rows
}

// agree holds the bifurcations of a name to the different values of p in AUTO's rows of a type, of which there must be count.
func agree(t *testing.T, d diagram, name string, rows []autoRow, kind, count int) {
	t.Helper()
	var want []float64
	for _, r := range rows {
		if r.kind == kind {
			want = append(want, r.p())
		}
	}
	slices.Sort(want)
	want = slices.CompactFunc(want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 })
	if len(want) != count {
		t.Fatalf("AUTO has %s at %v, want %d of them", name, want, count)
	}
	allNear(t, name, slices.CompactFunc(d.at(name, "p"), func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }), want, 1e-6)
}

func TestPredatorAndPreyAsInAUTO(t *testing.T) {
	t.Parallel()
	const rates = "x' = 3*x*(1 - x) - x*y - p*(1 - exp(-5*x)); y' = -y + 3*x*y"
	rows := newAuto(t, rates, "0, 0", "0, 0").run("rest", "MXBF=5, DSMAX=0.02, UZSTOP={1: [-0.01, 1.0]}")
	d := trace(t, system(rates, "vary: {p: [0.01, 1]}, x: [-0.1, 1], y: [-0.1, 3]"))
	agree(t, d, "branch_point", rows, autoBranchPoint, 2)
	agree(t, d, "fold", rows, autoFold, 1)
	agree(t, d, "hopf", rows, autoHopf, 1)
}

func TestLorenzAsInAUTO(t *testing.T) {
	t.Parallel()
	const rates = "x' = 10*(y - x); y' = p*x - y - x*z; z' = x*y - 8.0/3*z"
	a := newAuto(t, rates, "0, 0", "0, 0, 0")
	rest := a.run("rest", "MXBF=2, DSMAX=0.5, UZSTOP={1: 30.0}")
	cycles := a.run("cycles", "s='rest', IRS='HB1', IPS=2, ICP=[1, 11], DSMAX=0.5, UZSTOP={11: 8.0}")
	d := trace(t, system(rates, "vary: {p: [0, 30]}, cycles: true"), "period grows without bound")
	d.has(t, 4, 3)
	agree(t, d, "branch_point", rest, autoBranchPoint, 1)
	agree(t, d, "hopf", rest, autoHopf, 1)
	near(t, "the homoclinic orbit", slices.Min(d.where("kind", "cycle")["p"]), cycles[len(cycles)-1].p(), 1e-4)
}

func TestRosslerAsInAUTO(t *testing.T) {
	t.Parallel()
	const rates = "x' = -y - z; y' = x + p*y; z' = 2 + z*(x - 4)"
	a := newAuto(t, rates, "0, 0", "0, -0.5, 0.5")
	rest := a.run("rest", "UZSTOP={1: 0.4}")
	cycles := a.run("cycles", "s='rest', IRS='HB1', IPS=2, ICP=[1, 11], UZSTOP={1: 0.4}")
	d := trace(t, system(rates, "vary: {p: [0, 0.4]}, x: [-1, 1], cycles: true"))
	d.has(t, 2, 2)
	agree(t, d, "hopf", rest, autoHopf, 1)
	agree(t, d, "period_doubling", cycles, autoDoubling, 1)
	end, last := cycles[len(cycles)-1], len(d["p"])-1
	near(t, "the last period", d["period"][last], end.last(), 1e-6)
	near(t, "its greatest x", d["x_max"][last], end.numbers[2], 1e-3) // AUTO takes the greatest of its nodes
}

func TestHodgkinAndHuxleyAsInAUTO(t *testing.T) {
	t.Parallel()
	const rates = "v' = p + 120*m^3*h*(115 - v) - 36*n^4*(12 + v) + 0.3*(10.613 - v);" +
		"m' = (1 - m)*(2.5 - v/10)/(exp(2.5 - v/10) - 1) - 4*exp(-v/18)*m;" +
		"h' = 0.07*exp(-v/20)*(1 - h) - h/(1 + exp(3 - v/10));" +
		"n' = 0.1*(1 - n)*(1 - v/10)/(exp(1 - v/10) - 1) - 0.125*exp(-v/80)*n"
	a := newAuto(t, rates, "0, 0", "0.0036, 0.05296, 0.59599, 0.31773")
	rest := a.run("rest", "DSMAX=1.0, UZSTOP={1: 200.0}")
	cycles := a.run("cycles", "s='rest', IRS='HB1', IPS=2, ICP=[1, 11], DSMAX=0.04, UZSTOP={1: 7.0}")
	cycles = append(cycles, a.run("more", "s='cycles', IRS='UZ1', IPS=2, ICP=[1, 11], DSMAX=0.5, UZSTOP={1: 20.0}")...)
	d := trace(t, system(rates, "vary: {p: [0, 200]}, cycles: true"))
	d.has(t, 2, 7)
	agree(t, d, "hopf", rest, autoHopf, 2)
	agree(t, d, "fold", cycles, autoCycleFold, 3)
	// The multiplier must come back through -1 to reach the next fold. That happens too near the fold for AUTO's steps.
	doublings := d.at("period_doubling", "p")
	allNear(t, "the second period doubling", doublings[1:], d.at("fold", "p")[2:], 1e-4)
	first := slices.IndexFunc(cycles, func(r autoRow) bool { return r.kind == autoDoubling })
	near(t, "the first", doublings[0], cycles[first].p(), 1e-6)
}

// fromLine returns how far a place is from the broken line through a diagram's rows.
func (d diagram) fromLine(p, q float64) float64 {
	least := math.Inf(1)
	for k := 1; k < len(d["p"]); k++ {
		dp, dq := d["p"][k]-d["p"][k-1], d["q"][k]-d["q"][k-1]
		along := min(1, max(0, ((p-d["p"][k-1])*dp+(q-d["q"][k-1])*dq)/(dp*dp+dq*dq)))
		if d["branch"][k] == d["branch"][k-1] {
			least = min(least, math.Hypot(d["p"][k-1]+along*dp-p, d["q"][k-1]+along*dq-q))
		}
	}
	return least
}

func TestCurvesOfMorrisAndLecarAsInAUTO(t *testing.T) {
	t.Parallel()
	const rates = "v' = p + 0.5*(-0.5 - v) + 2*w*(-0.7 - v) + 0.5*(1 + tanh((v + 0.01)/0.15))*(1 - v);" +
		"w' = cosh((v - q)/0.29)*(0.5*(1 + tanh((v - q)/0.145)) - w)/3"
	a := newAuto(t, rates, "-0.3, 0.1", "-1.1, 0")
	rest := a.run("rest", "DSMAX=0.02, UZSTOP={1: 1.0}")
	line := trace(t, strings.Replace(system(rates, "vary: {p: [-0.3, 1]}, v: [-1, 1]"), "q: 0", "q: 0.1", 1))
	agree(t, line, "fold", rest, autoFold, 2)
	agree(t, line, "hopf", rest, autoHopf, 1)

	d := trace(t, system(rates, "vary: {p: [-0.3, 1], q: [0.03, 0.12]}, v: [-1, 1]"))
	for _, c := range []struct{ name, label string }{{"fold", "LP1"}, {"fold", "LP2"}, {"hopf", "HB1"}} {
		curve := d.where("bifurcation", c.name)
		for _, step := range []string{"0.005", "-0.005"} {
			rows := a.run("curve", fmt.Sprintf("s='rest', IRS='%s', ISW=2, ICP=[1, 2], DS=%s, DSMAX=0.01, UZSTOP={2: [0.03, 0.12]}", c.label, step))
			for _, r := range rows {
				near(t, "the distance from AUTO's curve through "+c.label, curve.fromLine(r.p(), r.last()), 0, 1e-4)
			}
			end := rows[len(rows)-1]
			near(t, "the distance of its end from an edge", min(math.Abs(end.last()-0.03), math.Abs(end.last()-0.12)), 0, 1e-7)
			near(t, "and from ours", curve.fromLine(end.p(), end.last()), 0, 1e-7)
		}
	}
}
