//go:build linux || darwin || windows

#include "textflag.h"

TEXT ·enter(SB), NOSPLIT|NOFRAME, $0-48
	MOVD code+0(FP), R16
	MOVD slots+8(FP), R0
	MOVD columns+16(FP), R1
	MOVD flags+24(FP), R2
	MOVD lo+32(FP), R3
	MOVD hi+40(FP), R4
	ISB  $15 // another core may have written the code
	JMP  (R16)

// It steps by less than any cache line, as macOS does not let a program ask
// for their size.
TEXT ·flushCode(SB), NOSPLIT|NOFRAME, $0-16
	MOVD start+0(FP), R1
	MOVD end+8(FP), R2
	MOVD R1, R0

clean:
	WORD $0xd50b7b20 // dc cvau, x0
	ADD  $16, R0
	CMP  R2, R0
	BLO  clean
	DSB  $11
	MOVD R1, R0

// Some of Apple's cores need a barrier within a long run of these, which its
// own sys_icache_invalidate gives them.
invalidate:
	WORD $0xd50b7520 // ic ivau, x0
	DSB  $11
	ADD  $16, R0
	CMP  R2, R0
	BLO  invalidate
	ISB  $15
	RET
