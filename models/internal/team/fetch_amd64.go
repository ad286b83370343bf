package team

import "unsafe"

// fetch asks for one cache line or more, some bytes apart.
//
//go:noescape
func fetch(first unsafe.Pointer, count, stride int)
