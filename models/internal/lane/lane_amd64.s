//go:build !race

#include "textflag.h"

// DI is dst, SI src and DX the places. AX is the first lane of the group in hand, and CX the count.

// GROUPS does the lanes of all whole groups, two at a time.
#define GROUPS(TWO) \
	ANDQ $-8, CX \
	XORQ AX, AX  \
next:            \
	TWO(0)       \
	TWO(2)       \
	TWO(4)       \
	TWO(6)       \
	ADDQ $8, AX  \
	CMPQ AX, CX  \
	JLT  next

// PLACES puts two places into R8 and R9 with one load, since loads are what bounds these loops.
#define PLACES(AT) \
	MOVQ (AT*4)(DX)(AX*4), R9 \
	MOVL R9, R8               \
	SHRQ $32, R9

#define JOIN(AT) \
	VMOVSD  (SI)(R8*8), X0     \
	VMOVHPD (SI)(R9*8), X0, X0 \
	VMOVUPD X0, (AT*8)(DI)(AX*8)

#define PICK(AT) \
	PLACES(AT) \
	JOIN(AT)

#define PICK_BY_NARROW(AT) \
	MOVL    (AT*2)(DX)(AX*2), R9 \
	MOVWLZX R9, R8               \
	SHRL    $16, R9              \
	JOIN(AT)

#define PICK_HALVES(AT) \
	PLACES(AT)                 \
	MOVL (SI)(R8*4), R8        \
	MOVL (SI)(R9*4), R9        \
	MOVL R8, (AT*4)(DI)(AX*4)  \
	MOVL R9, (AT*4+4)(DI)(AX*4)

#define PUT(AT) \
	PLACES(AT)                   \
	VMOVUPD (AT*8)(SI)(AX*8), X0 \
	VMOVSD  X0, (DI)(R8*8)       \
	VMOVHPD X0, (DI)(R9*8)

#define ADD_ONE(AT, PLACE) \
	VMOVSD (DI)(PLACE*8), X0        \
	VADDSD (AT*8)(SI)(AX*8), X0, X0 \
	VMOVSD X0, (DI)(PLACE*8)

#define ADD(AT) \
	PLACES(AT)      \
	ADD_ONE(AT, R8) \
	ADD_ONE((AT+1), R9)

TEXT ·pick(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ places+16(FP), DX
	MOVQ count+24(FP), CX
	GROUPS(PICK)
	MOVQ AX, ret+32(FP)
	RET

TEXT ·pickByNarrow(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ places+16(FP), DX
	MOVQ count+24(FP), CX
	GROUPS(PICK_BY_NARROW)
	MOVQ AX, ret+32(FP)
	RET

TEXT ·pickHalves(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ places+16(FP), DX
	MOVQ count+24(FP), CX
	GROUPS(PICK_HALVES)
	MOVQ AX, ret+32(FP)
	RET

TEXT ·put(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ places+16(FP), DX
	MOVQ count+24(FP), CX
	GROUPS(PUT)
	MOVQ AX, ret+32(FP)
	RET

TEXT ·addAt(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ places+16(FP), DX
	MOVQ count+24(FP), CX
	GROUPS(ADD)
	MOVQ AX, ret+32(FP)
	RET

TEXT ·widen(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         places+8(FP), DX
	MOVL         offset+16(FP), BX
	MOVQ         count+24(FP), CX
	VMOVD        BX, X1
	VPBROADCASTD X1, Y1
	ANDQ         $-8, CX
	XORQ         AX, AX

next:
	VPMOVZXWD (DX)(AX*2), Y0
	VPADDD    Y1, Y0, Y0
	VMOVDQU   Y0, (DI)(AX*4)
	ADDQ      $8, AX
	CMPQ      AX, CX
	JLT       next
	VZEROUPPER
	MOVQ      AX, ret+32(FP)
	RET

// BX counts those that are kept.
TEXT ·pack(SB), NOSPLIT, $0-64
	MOVQ         keys+0(FP), DI
	MOVQ         tags+8(FP), R8
	MOVQ         fromKeys+16(FP), SI
	MOVQ         fromTags+24(FP), R9
	MOVL         floor+32(FP), BX
	MOVQ         count+40(FP), CX
	MOVQ         packings+48(FP), R10
	VMOVD        BX, X1
	VPBROADCASTD X1, Y1
	XORQ         AX, AX
	XORQ         BX, BX

next:
	VMOVDQU   (SI)(AX*4), Y0
	VPCMPGTD  Y1, Y0, Y2
	VMOVMSKPS Y2, DX
	VPMOVZXBD (R10)(DX*8), Y2
	VPERMD    Y0, Y2, Y0
	VPERMD    (R9)(AX*4), Y2, Y3
	VMOVDQU   Y0, (DI)(BX*4)
	VMOVDQU   Y3, (R8)(BX*4)
	POPCNTL   DX, DX
	ADDQ      DX, BX
	ADDQ      $8, AX
	CMPQ      AX, CX
	JLT       next
	VZEROUPPER
	MOVQ      BX, ret+56(FP)
	RET
