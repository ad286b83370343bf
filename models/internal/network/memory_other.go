//go:build !linux

package network

func adviseHuge([]byte) {}
