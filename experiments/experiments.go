// Package experiments holds the built-in experiments.
//
// An experiment is a file PAPER/NAME.yaml in this folder, and is known as
// PAPER/NAME. Its data files lie beside it. A file whose name starts with _ is
// a part that others extend by its path, and is not listed.
//
// The scripts in references compute, without linger, the numbers that checks of the kind reference quote.
package experiments

import (
	"embed"
	"io/fs"
)

//go:embed */*.yaml */*.csv
var files embed.FS

// Files returns the built-in experiments and their data.
func Files() fs.FS { return files }
