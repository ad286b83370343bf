//go:build !race

#include "textflag.h"

// DI is dst, SI the targets and DX the weights. R8 is the span in hand and R9 its
// amount; R10 is the end of the spans to do, and R11 of all. R12 is the next span
// to fetch, which runs AHEAD bytes of spans before R8.
#define AHEAD 128

// No more than this many synapses of a span are fetched ahead. The CPU sees a longer one coming.
#define FETCHED 384

#define ARGUMENTS \
	MOVQ dst+0(FP), DI      \
	MOVQ targets+8(FP), SI  \
	MOVQ weights+16(FP), DX \
	MOVQ spans+24(FP), R8   \
	MOVQ amounts+32(FP), R9 \
	MOVQ count+40(FP), R10  \
	MOVQ all+48(FP), R11    \
	SHLQ $4, R10            \
	SHLQ $4, R11            \
	ADDQ R8, R10            \
	ADDQ R8, R11            \
	MOVQ R8, R12

// FETCH asks for the synapses of the spans from R12 on, until it is far enough ahead.
// LINE asks for PER_LINE synapses.
#define FETCH(LINE, PER_LINE, again, line, done) \
again:                      \
	LEAQ    AHEAD(R8), AX   \
	CMPQ    R12, AX         \
	JA      done            \
	CMPQ    R12, R11        \
	JAE     done            \
	MOVQ    (R12), AX       \
	MOVQ    8(R12), BX      \
	LEAQ    FETCHED(AX), CX \
	CMPQ    BX, CX          \
	CMOVQGT CX, BX          \
	ADDQ    $16, R12        \
	LINE(BX)                \
line:                       \
	LINE(AX)                \
	ADDQ    $PER_LINE, AX   \
	CMPQ    AX, BX          \
	JLT     line            \
	JMP     again           \
done:

#define ADD(LOAD, SIZE, AT) \
	LOAD   (AT*SIZE)(SI)(AX*SIZE), CX \
	MOVSD  (DI)(CX*8), X1             \
	ADDSD  X0, X1                     \
	MOVSD  X1, (DI)(CX*8)

#define ADD_WEIGHTED(LOAD, SIZE, AT) \
	LOAD   (AT*SIZE)(SI)(AX*SIZE), CX \
	MOVSD  (AT*8)(DX)(AX*8), X1       \
	MULSD  X0, X1                     \
	ADDSD  (DI)(CX*8), X1             \
	MOVSD  X1, (DI)(CX*8)

// SPAN goes through the synapses of the span in hand, four at a time while it can.
#define SPAN(ONE, LOAD, SIZE, fours, ones, one, done) \
	MOVQ  (R8), AX      \
	MOVQ  8(R8), BX     \
	MOVSD (R9), X0      \
	LEAQ  -4(BX), R13   \
	CMPQ  AX, R13       \
	JGT   ones          \
fours:                  \
	ONE(LOAD, SIZE, 0)  \
	ONE(LOAD, SIZE, 1)  \
	ONE(LOAD, SIZE, 2)  \
	ONE(LOAD, SIZE, 3)  \
	ADDQ  $4, AX        \
	CMPQ  AX, R13       \
	JLE   fours         \
ones:                   \
	CMPQ  AX, BX        \
	JGE   done          \
one:                    \
	ONE(LOAD, SIZE, 0)  \
	INCQ  AX            \
	CMPQ  AX, BX        \
	JLT   one           \
done:                   \
	ADDQ  $16, R8       \
	ADDQ  $8, R9        \
	CMPQ  R8, R10

#define NARROW(AT) PREFETCHT0 (SI)(AT*2)
#define WIDE(AT) PREFETCHT0 (SI)(AT*4)

// Sixteen weights are two lines.
#define WEIGHTS(AT) \
	PREFETCHT0 (DX)(AT*8) \
	PREFETCHT0 64(DX)(AT*8)

#define NARROW_WEIGHTED(AT) \
	NARROW(AT) \
	WEIGHTS(AT)

#define WIDE_WEIGHTED(AT) \
	WIDE(AT) \
	WEIGHTS(AT)

TEXT ·scatter16(SB), NOSPLIT, $0-56
	ARGUMENTS
	TESTQ DX, DX
	JNE   weighted

plain:
	FETCH(NARROW, 32, again, line, fetched)
	SPAN(ADD, MOVWLZX, 2, fours, ones, one, done)
	JB plain
	RET

weighted:
	FETCH(NARROW_WEIGHTED, 16, againWeighted, lineWeighted, fetchedWeighted)
	SPAN(ADD_WEIGHTED, MOVWLZX, 2, foursWeighted, onesWeighted, oneWeighted, doneWeighted)
	JB weighted
	RET

TEXT ·scatter32(SB), NOSPLIT, $0-56
	ARGUMENTS
	TESTQ DX, DX
	JNE   weighted

plain:
	FETCH(WIDE, 16, again, line, fetched)
	SPAN(ADD, MOVL, 4, fours, ones, one, done)
	JB plain
	RET

weighted:
	FETCH(WIDE_WEIGHTED, 16, againWeighted, lineWeighted, fetchedWeighted)
	SPAN(ADD_WEIGHTED, MOVL, 4, foursWeighted, onesWeighted, oneWeighted, doneWeighted)
	JB weighted
	RET
