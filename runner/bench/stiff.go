package main

import (
	"fmt"
	"path/filepath"
)

// stiff times a thousand points of a stiff oscillator beside odeint, and compares their errors.
func (b *bench) stiff() error {
	ours := b.linger(own("stiff.yaml"), "--jobs", "1", "--no-figure")
	if ours.err != nil {
		return ours.err
	}
	fmt.Printf("\nA thousand stiff points: linger %.2f s; odeint, and the largest error of each in the median point:\n", ours.total)
	_, out, err := timed(b.python, own("peers", "stiff.py"), filepath.Join(b.results(), "stiff", "trace.parquet"))
	fmt.Print(string(out))
	return err
}
