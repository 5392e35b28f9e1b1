//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// AX is the cell and BX its offset among vectors. Y13 is what the next cell inherits,
// Y14 the heat and Y15 zero. Each macro serves cell AX + k, whose cost is in h.

#define BEGIN(k, h) \
	VMULPS (32*k)(R9)(BX*1), Y14, h; \
	VADDPS (32*k)(R8)(BX*1), h, h

#define ADD_TERM(k, h) \
	MOVBLZX k(DI)(AX*1), DX; \
	SHLL    $5, DX; \
	VMOVUPS (R12)(DX*1), Y4; \
	VMULPS  (32*k)(SI)(BX*1), Y4, Y4; \
	VADDPS  Y4, h, h

// Y4 is max(-m, 0) and Y5 is max(m, 0) + link. The predicate 1 is "less than".
#define CHOOSE(k, h) \
	VADDPS    Y13, h, h; \
	VSUBPS    h, Y15, Y4; \
	VMAXPS    Y15, h, Y5; \
	VMAXPS    Y15, Y4, Y4; \
	VADDPS    (32*k)(R10)(BX*1), Y5, Y5; \
	VMINPS    Y4, Y5, Y13; \
	VCMPPS    $1, Y15, h, Y6; \
	VCMPPS    $1, Y4, Y5, Y7; \
	VMOVMSKPS Y6, DX; \
	VMOVMSKPS Y7, SI; \
	MOVB      DX, (2*k)(R11)(AX*2); \
	MOVB      SI, (2*k+1)(R11)(AX*2)

// func chainsForwardAVX2(c *Chains)
TEXT ·chainsForwardAVX2(SB), NOSPLIT, $0-8
	MOVQ         c+0(FP), R14
	MOVQ         Chains_Unary(R14), R8
	MOVQ         Chains_Noise(R14), R9
	MOVQ         Chains_Links(R14), R10
	MOVQ         Chains_choices(R14), R11
	LEAQ         ·spread(SB), R12
	VBROADCASTSS Chains_Heat(R14), Y14
	VXORPS       Y13, Y13, Y13
	VXORPS       Y15, Y15, Y15
	XORQ         AX, AX
	XORQ         BX, BX

cells:
	BEGIN(0, Y0)
	BEGIN(1, Y1)
	BEGIN(2, Y2)
	BEGIN(3, Y3)
	MOVQ  Chains_Terms(R14), R13
	MOVQ  (Chains_Terms+8)(R14), CX
	TESTQ CX, CX
	JZ    choose

terms:
	MOVQ Term_Weights(R13), SI
	MOVQ Term_Labels(R13), DI
	ADD_TERM(0, Y0)
	ADD_TERM(1, Y1)
	ADD_TERM(2, Y2)
	ADD_TERM(3, Y3)
	ADDQ $Term__size, R13
	DECQ CX
	JNZ  terms

choose:
	CHOOSE(0, Y0)
	CHOOSE(1, Y1)
	CHOOSE(2, Y2)
	CHOOSE(3, Y3)
	ADDQ $4, AX
	ADDQ $128, BX
	CMPQ AX, (Chains_choices+8)(R14)
	JLT  cells
	VZEROUPPER
	RET
