#include "textflag.h"

TEXT ·fetch(SB), NOSPLIT, $0-24
	MOVQ first+0(FP), SI
	MOVQ count+8(FP), CX
	MOVQ stride+16(FP), DX

line:
	PREFETCHT0 (SI)
	ADDQ       DX, SI
	DECQ       CX
	JGT        line
	RET
