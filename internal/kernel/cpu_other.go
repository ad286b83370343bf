//go:build !((amd64 || arm64) && (linux || darwin || windows))

package kernel

import "errors"

var supported = []Backend{Portable}

func mapCode([]byte) (start uintptr, free func(), err error) { return 0, nil, errors.ErrUnsupported }

func enter(uintptr, *float64, **float64, *byte, int, int) { panic(errors.ErrUnsupported) }
