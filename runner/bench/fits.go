package main

import (
	"fmt"
	"os"
)

// fits times a thousand fits of one model beside SciPy's.
func (b *bench) fits() error {
	script, data, file := own("peers", "fits.py"), b.path("cells.csv"), b.path("fits.yaml")
	if _, _, err := timed(b.python, script, "write", data); err != nil {
		return err
	}
	text, err := os.ReadFile(own("fits.yaml"))
	if err != nil {
		return err
	}
	if err := os.WriteFile(file, text, 0o600); err != nil {
		return err
	}
	ours := b.linger(file, "--jobs", "1", "--no-figure")
	if ours.err != nil {
		return ours.err
	}
	fmt.Printf("\n| a thousand fits | seconds | over linger |\n| --- | --- | --- |\n| linger, one worker | %.2f | 1 |\n", ours.total)
	for _, way := range []string{"solve_ivp", "odeint"} {
		theirs := b.peer(1, b.python, script, way, data)
		if theirs.err != nil {
			return theirs.err
		}
		fmt.Printf("| least_squares around %s | %.1f | %.0f |\n", way, theirs.total, theirs.total/ours.total)
	}
	return nil
}
