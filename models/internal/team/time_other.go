//go:build !unix

package team

import "time"

func processTime() (time.Duration, bool) { return 0, false }
