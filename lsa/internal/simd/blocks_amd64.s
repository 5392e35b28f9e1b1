//go:build !purego

#include "textflag.h"
#include "go_asm.h"

#define LOAD(plane, into) MOVQ plane(SI), AX; VMOVUPD (AX)(BX*8), into
#define APPLY(OP, plane, to) MOVQ plane(SI), AX; OP (AX)(BX*8), to, to
#define STORE(value, plane) VMULPD Y15, value, value; MOVQ plane(DI), AX; VMOVUPD value, (AX)(BX*8)

// LESS_SIZE takes |a OP pair| off value, with a in Y0.
#define LESS_SIZE(OP, pair, value) OP pair, Y0, Y7; VANDPD Y14, Y7, Y7; VSUBPD Y7, value, value

// HALF is half in the Go twin, at the value of d that OP stands for. Y12 is same, and Y13 differ.
#define HALF(OP, slopeB, sumB, slopeC, sumC) \
	LOAD(Blocks_A, Y0)         \
	APPLY(OP, Blocks_AD, Y0)   \
	LOAD(Blocks_B, Y1)         \
	APPLY(OP, Blocks_BD, Y1)   \
	LOAD(Blocks_C, Y2)         \
	APPLY(OP, Blocks_CD, Y2)   \
	LOAD(Blocks_BC, Y7)        \
	VADDPD Y2, Y1, Y4          \
	VADDPD Y4, Y7, Y3          \
	VSUBPD Y4, Y7, Y4          \
	VSUBPD Y2, Y1, Y5          \
	VSUBPD Y1, Y2, Y6          \
	VSUBPD Y7, Y5, Y5          \
	VSUBPD Y7, Y6, Y6          \
	LESS_SIZE(VADDPD, Y12, Y3) \
	LESS_SIZE(VSUBPD, Y12, Y4) \
	LESS_SIZE(VADDPD, Y13, Y5) \
	LESS_SIZE(VSUBPD, Y13, Y6) \
	VMINPD Y5, Y3, Y0          \
	VMINPD Y4, Y6, Y7          \
	VMINPD Y6, Y3, Y3          \
	VMINPD Y4, Y5, Y4          \
	VSUBPD Y7, Y0, slopeB      \
	VADDPD Y7, Y0, sumB        \
	VSUBPD Y4, Y3, slopeC      \
	VADDPD Y4, Y3, sumC

// MESSAGE writes one, with 4·D in Y7.
#define MESSAGE(slope, sum, otherSlope, otherSum, alone, pair, d) \
	VADDPD otherSlope, slope, Y0    \
	VSUBPD otherSlope, slope, slope \
	VSUBPD otherSum, sum, sum       \
	VADDPD Y7, sum, sum             \
	STORE(Y0, alone)                \
	STORE(slope, pair)              \
	STORE(sum, d)

// func minMarginalsAVX2(m *Messages, blocks *Blocks, n int, weight float64)
TEXT ·minMarginalsAVX2(SB), NOSPLIT, $0-32
	MOVQ         m+0(FP), DI
	MOVQ         blocks+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD weight+24(FP), Y15
	VPCMPEQD     Y14, Y14, Y14
	VPSRLQ       $1, Y14, Y14
	XORQ         BX, BX

next:
	CMPQ   BX, CX
	JGE    end
	LOAD(Blocks_AB, Y0)
	LOAD(Blocks_AC, Y1)
	VADDPD Y1, Y0, Y12
	VSUBPD Y1, Y0, Y13
	HALF(VADDPD, Y8, Y9, Y10, Y11)
	HALF(VSUBPD, Y1, Y2, Y5, Y6)
	LOAD(Blocks_D, Y7)
	VADDPD Y7, Y7, Y7
	VADDPD Y7, Y7, Y7
	MESSAGE(Y8, Y9, Y1, Y2, Messages_B, Messages_BD, Messages_DWithB)
	MESSAGE(Y10, Y11, Y5, Y6, Messages_C, Messages_CD, Messages_DWithC)
	ADDQ   $4, BX
	JMP    next

end:
	VZEROUPPER
	RET

// func transferAVX2(from, to, amounts []float64)
TEXT ·transferAVX2(SB), NOSPLIT, $0-72
	MOVQ from_base+0(FP), SI
	MOVQ to_base+24(FP), DI
	MOVQ amounts_base+48(FP), DX
	MOVQ amounts_len+56(FP), CX
	XORQ BX, BX

next:
	CMPQ    BX, CX
	JGE     end
	VMOVUPD (DX)(BX*8), Y0
	VMOVUPD (SI)(BX*8), Y1
	VSUBPD  Y0, Y1, Y1
	VADDPD  (DI)(BX*8), Y0, Y0
	VMOVUPD Y1, (SI)(BX*8)
	VMOVUPD Y0, (DI)(BX*8)
	ADDQ    $4, BX
	JMP     next

end:
	VZEROUPPER
	RET
