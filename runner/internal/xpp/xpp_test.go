package xpp_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"linger/internal/diag"
	"linger/runner/internal/xpp"
	"linger/schema"
)

func translate(text string) (*xpp.Translation, error) {
	return xpp.Translate(&diag.File{Name: "m.ode", Text: text}, "1 ms")
}

// Each is refused at its last line.
var refusals = map[string]string{
	"x'=1\ntable w % 3 0 2 t":                   "a table",
	"x'=1\nmarkov z 2":                          "a Markov variable",
	"x'=1\nspecial k=conv(even,3,1,w,x)":        "a special sum",
	"x'=1\n0=x-y":                               "an algebraic condition",
	"x'=1\nu(t)=1+int{exp(-t)#u}":               "Volterra",
	"x'=1\nu(t)=int[.5]{u}":                     "Volterra",
	"x'=1\n#include more.ode":                   "included",
	"2":                                         "the old syntax",
	"x'=1\n@ t0=1":                              "t0",
	"x'=1\n@ dt=-0.1":                           "not positive",
	"x'=1\n@ poimap=section":                    "poimap",
	"x'=1\n@ meth=volterra":                     "the method volterra",
	"x'=1\ny'=2\n@ meth=y":                      "symplectic",
	"x'=w\n@ meth=cvode\nwiener w":              "noise under the method cvode",
	"x'=ran(1)":                                 "ran or normal",
	"x'=besselj(0,x)":                           "the function besselj",
	"x'=2*-x":                                   "no sign after an operator",
	"x'=2*not(x)":                               "does not expect not",
	"x'=x # decay":                              "no comment after a formula",
	"x'=(x":                                     "ends too soon",
	"x'=y":                                      "y is not declared",
	"aux y=1\nx'=y":                             "y is an aux",
	"x'=1\nX'=2":                                "declared twice",
	"x'=1\npar a = 2":                           "no blank around =",
	"x'=1\npar a=1 # gain\npar b=2 # loss":      "reads on after #",
	"par abcdefghijk=1\nx'=abcdefghijk":         "more than 10 characters",
	"x'=1\ninit y=1":                            "is no variable",
	"x'=a\na=a+1":                               "not yet computed",
	"x'=1\n!b=2*x":                              "more than parameters",
	"x'=f(x)\nf(u)=f(u)":                        "calls itself",
	"f(u)=u\nx'=f(x,x)":                         "takes 1 arguments",
	"x'=mod(x,-2)":                              "negative divisor",
	"@ delay=1\nx'=delay(x,x)":                  "a delay that varies",
	"@ delay=1\nx'=delay(x,2)":                  "a delay of 2",
	"x'=shift(x,x)":                             "a shift that reads",
	"q=1\nx'=shift(x,1)":                        "leaves the names of its kind",
	"x'=1\nglobal 0 x-1 {x=0}":                  "a flag of sign 0",
	"x(t+1)=x\nglobal 1 x {x=0}":                "a flag in a map",
	"x'=1\ny'=0\nq=2*x\nglobal 1 x-1 {x=0;y=q}": "the old value",
	"par a=1\nx'=a\nglobal 1 x-1 {a=2;x=a}":     "the old value",
	"x[1..3]'=[2*j]":                            "the subscript",
	"x[0..99999]'=1":                            "more than 10000 lines",
	"x[0..9999999999999999999]'=1":              "too large",
	"x[0..999]'=sum(0,1999)of(i')":              "more than 1000000 terms",
	"x'=" + strings.Repeat("(", 100_000):        "too deeply nested",
	"x'=1\n%[1..3]":                             "no closing %",
}

func TestRefusalsNameLineAndFeature(t *testing.T) {
	for text, feature := range refusals {
		_, err := translate(text)
		var refusal *diag.Error
		if !errors.As(err, &refusal) || !strings.Contains(err.Error(), feature) || refusal.Pos.Line != strings.Count(text, "\n")+1 {
			t.Errorf("%.60q should be refused for %q, and gives %v", text, feature, err)
		}
	}
}

func TestATranslationKeepsNamesCommentsAndOrder(t *testing.T) {
	translation, err := translate("# A leak.\npar Tau=2,a=1/4\n# Ohm's law\nI=-V/tau\ndV/dt=i+A*t\ninit v=1\n@ total=3,nout=7,xp=t,yp=V\n")
	const want = `# A leak.
title: "m"
description: Imported from XPPAUT, with 1 ms for its unit of time.
model:
  parameters:
    Tau: 2
    a: 1 # XPPAUT reads 1/4 as 1
  state:
    V: 1
  equations: |
    # Ohm's law
    I = -V/Tau
    1 ms*dV/dt = I + a*time
    time = t/1 ms
  method: rk4
  dt: 0.05 ms
duration: 3.15 ms
record:
  trace:
    every: 0.35 ms
    values: [V]
figure:
  panels:
    - {from: trace, x: t, y: V}
`
	if err != nil {
		t.Fatal(err)
	}
	if translation.Text != want {
		t.Errorf("the translation is\n%s", translation.Text)
	}
}

func TestLinesMayEndAsAnyEditorEndsThem(t *testing.T) {
	const text = "# A leak.\nx'=-x+\\\n1\ninit x=2\n"
	want, err := translate(text)
	if err != nil {
		t.Fatal(err)
	}
	for _, saved := range []string{"\ufeff" + text, strings.ReplaceAll(text, "\n", "\r\n"), strings.ReplaceAll(text, "\n", "\r")} {
		if got, err := translate(saved); err != nil || got.Text != want.Text {
			t.Errorf("%q gives %v, %v", saved, got, err)
		}
	}
}

func TestTheUnitOfTimeIsATime(t *testing.T) {
	for unit, want := range map[string]string{"s": "duration: 20 s", "0.1ms": "duration: 2 ms", "2 mV": "", "0 s": "", "1": "", "1 s\nseed: 2": ""} {
		translation, err := xpp.Translate(&diag.File{Text: "x'=1"}, unit)
		if (err != nil) != (want == "") || err == nil && !strings.Contains(translation.Text, want) {
			t.Errorf("%q gives %v, %v", unit, translation, err)
		}
	}
}

// Whatever a file holds, it is refused or becomes YAML in which its text is no syntax.
func FuzzTranslate(f *testing.F) {
	examples, _ := filepath.Glob("../../cli/testdata/xppaut/*.ode")
	for _, name := range examples {
		content, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(content))
	}
	for text := range refusals {
		f.Add(text[:min(len(text), 100)])
	}
	f.Add("# a\rseed: x\u2028b: \xff\nx'=1\naux a:{b=x\npar c=1\u0085d:\nwiener w\ny'=w")
	file := filepath.Join(f.TempDir(), "m.yaml")
	f.Fuzz(func(t *testing.T, text string) {
		translation, err := translate(text)
		if err != nil {
			return
		}
		if err := os.WriteFile(file, []byte(translation.Fallbacks[0].Text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := schema.Load(file, schema.Options{}); err != nil && !strings.Contains(err.Error(), "up to 100 letters") {
			t.Fatalf("%v\n%s", err, translation.Text)
		}
	})
}

func TestTheWorkCountsTheStepsThatAreTaken(t *testing.T) {
	work := func(text string) (first, last float64) {
		translation, err := translate(text)
		if err != nil {
			t.Fatal(err)
		}
		return translation.Work, translation.Fallbacks[len(translation.Fallbacks)-1].Work
	}
	plain, _ := work("x'=-max(x,1)")
	if delayed, _ := work("x'=-delay(x,1)\n@ delay=2"); delayed < 50*plain {
		t.Errorf("a delay takes %g, and a plain model %g", delayed, plain)
	}
	if adaptive, fixed := work("x'=1\nglobal 1 x-1 {x=0}"); fixed != 100*adaptive {
		t.Errorf("fixed steps take %g, and adaptive ones %g", fixed, adaptive)
	}
}
