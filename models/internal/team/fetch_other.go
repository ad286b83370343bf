//go:build !amd64

package team

import "unsafe"

func fetch(unsafe.Pointer, int, int) {}
