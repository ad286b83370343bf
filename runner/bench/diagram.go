package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// AUTO's constants. The steps are about as long as linger's, and the cycles stop just short of the second Hopf point.
const (
	autoShared = "NDIM=4, ILP=1, NTST=40, NCOL=4, IAD=3, ISP=2, ISW=1, NMX=2000, NPR=2000, MXBF=0, IID=0, ITMX=8, ITNW=7, NWTN=3, JAC=0\n" +
		"EPSL=1e-7, EPSU=1e-7, EPSS=1e-5, DS=0.1, DSMIN=1e-6, IADS=1\n"
	autoRest   = "IPS=1, IRS=0, ICP=[1], DSMAX=3.6, UZSTOP={1: 180.0}, sv='rest'\n"
	autoCycles = "IPS=2, IRS='HB1', ICP=[1, 11], DSMAX=2.0, UZSTOP={1: 152.0}, s='rest', sv='cycles'\n"
)

// diagram times a bifurcation diagram beside Debian's AUTO-07p, whose compiling does not count.
func (b *bench) diagram() error {
	objects, _ := filepath.Glob("/usr/lib/auto-07p/lib/*.o")
	if objects == nil {
		return errors.New("the diagram needs Debian's auto-07p")
	}
	compiling, _, err := timed("gfortran", append(objects, "-O2", "-fopenmp", own("peers", "diagram.f90"), "-o", b.path("auto"))...)
	if err != nil {
		return err
	}
	theirs := best(b.repeats, b.auto)
	ours := b.linger(own("diagram.yaml"), "--jobs", "1", "--no-figure")
	if err := cmp.Or(ours.err, theirs.err); err != nil {
		return err
	}
	fmt.Printf("\n| Hodgkin and Huxley's diagram | seconds | over linger |\n| --- | --- | --- |\n| linger, one worker | %.2f | 1 |\n", ours.total)
	fmt.Printf("| AUTO-07p, after %.2f s of compiling | %.2f | %.1f |\n", compiling.total, theirs.total, theirs.total/ours.total)
	return nil
}

func (b *bench) auto() (timing, error) {
	start := time.Now()
	for _, constants := range []string{autoRest, autoCycles} {
		command := exec.Command(b.path("auto"))
		command.Dir = b.scratch
		command.Env = append(os.Environ(), "OMP_NUM_THREADS=1")
		command.Stdin = strings.NewReader(autoShared + constants)
		if out, err := command.CombinedOutput(); err != nil || !strings.Contains(string(out), " UZ ") {
			return timing{}, errors.Join(fmt.Errorf("AUTO did not reach the end of its branch:\n%s", out), err)
		}
	}
	return timing{total: time.Since(start).Seconds()}, nil
}
