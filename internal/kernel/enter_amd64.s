//go:build linux || darwin || windows

#include "textflag.h"

// The wrapper that Go puts around an assembly function zeroes X15 again.
TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-48
	MOVQ code+0(FP), AX
	MOVQ slots+8(FP), DI
	MOVQ columns+16(FP), SI
	MOVQ flags+24(FP), DX
	MOVQ lo+32(FP), CX
	MOVQ hi+40(FP), R8
	JMP  AX
