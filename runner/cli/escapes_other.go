//go:build !windows

package cli

import "os"

// enableEscapes is true, since a terminal shows colours unasked.
func enableEscapes(*os.File) bool { return true }
