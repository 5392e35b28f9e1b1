//go:build !purego

#include "textflag.h"

// func addWeightedAVX2(sums, weights *float64, labels *int32, n int, low, high float64)
TEXT ·addWeightedAVX2(SB), NOSPLIT, $0-48
	MOVQ         sums+0(FP), DI
	MOVQ         weights+8(FP), SI
	MOVQ         labels+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSD low+32(FP), Y2
	VBROADCASTSD high+40(FP), Y3
	XORQ         AX, AX

next:
	VMOVUPD   (SI)(AX*8), Y0
	VMAXPD    Y2, Y0, Y0
	VMINPD    Y3, Y0, Y0
	VMOVDQU   (DX)(AX*4), X1
	VCVTDQ2PD X1, Y1
	VMULPD    Y1, Y0, Y0
	VADDPD    (DI)(AX*8), Y0, Y0
	VMOVUPD   Y0, (DI)(AX*8)
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLT       next
	VZEROUPPER
	RET
