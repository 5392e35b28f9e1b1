//go:build !purego

#include "textflag.h"

#define BROADCAST(register, x, y) VMOVQ register, x; VPBROADCASTD x, y

// Y4 takes the values 1, 4, 9 and so on, and Y5 the odd numbers between them.
#define FIRST_SQUARE VMOVDQA Y10, Y4; VMOVDQA Y10, Y5; MOVQ R8, CX
#define NEXT_SQUARE VPADDD Y11, Y5, Y5; VPADDD Y5, Y4, Y4; DECQ CX

// STORE writes four costs where a mask has them, from their squared distances.
#define STORE(squares, mask, at) \
	VCVTDQ2PD squares, Y2; VSQRTPD Y2, Y2; VSUBPD Y12, Y2, Y2; \
	VPMOVSXDQ mask, Y3; VMOVUPD at, Y4; VBLENDVPD Y3, Y2, Y4, Y4; VMOVUPD Y4, at

// The frame holds the squared distances within each column that the pixels can reach.
//
// func distancesAVX2(costs *float64, labels *int32, width, radius, nearSquared int) (found, near uint8)
TEXT ·distancesAVX2(SB), NOSPLIT, $288-42
	MOVQ  labels+8(FP), SI
	MOVQ  width+16(FP), R9
	SHLQ  $2, R9
	MOVQ  radius+24(FP), R8
	LEAQ  1(R8), AX
	IMULQ AX, AX
	BROADCAST(AX, X9, Y9)         // the squared limit
	MOVQ  $1, AX
	BROADCAST(AX, X10, Y10)
	VPADDD Y10, Y10, Y11
	LEAQ  3(R8), R10
	ANDQ  $~3, R10                // the columns on each side
	LEAQ  128(SP), R11            // the place in the frame of the first pixel
	MOVQ  R10, DX
	NEGQ  DX

columns:
	LEAQ    (SI)(DX*4), AX
	MOVQ    AX, BX
	VMOVDQU (AX), Y0
	VMOVDQA Y9, Y1
	FIRST_SQUARE

rows:
	SUBQ     R9, AX
	ADDQ     R9, BX
	VPCMPEQD (AX), Y0, Y2
	VPCMPEQD (BX), Y0, Y3
	VPAND    Y3, Y2, Y2
	VPOR     Y4, Y2, Y2           // all ones where both have the column's own label
	VPMINUD  Y2, Y1, Y1
	NEXT_SQUARE
	JNZ      rows
	VMOVDQU  Y1, (R11)(DX*4)
	ADDQ     $8, DX
	CMPQ     DX, R10
	JLE      columns

	VMOVDQU (SI), Y0
	VMOVDQU (R11), Y1
	XORQ    AX, AX
	XORQ    BX, BX
	FIRST_SQUARE

sideways:
	SUBQ     $4, AX
	ADDQ     $4, BX
	VPCMPEQD (SI)(AX*1), Y0, Y2
	VPCMPEQD (SI)(BX*1), Y0, Y3
	VPAND    (R11)(AX*1), Y2, Y2  // zero where the column has the other label in this row
	VPAND    (R11)(BX*1), Y3, Y3
	VPMINUD  Y3, Y2, Y2
	VPADDD   Y4, Y2, Y2
	VPMINUD  Y2, Y1, Y1
	NEXT_SQUARE
	JNZ      sideways

	VPCMPGTD  Y1, Y9, Y0
	VMOVMSKPS Y0, AX
	MOVB      AX, found+40(FP)
	MOVQ      nearSquared+32(FP), AX
	BROADCAST(AX, X2, Y2)
	VPCMPGTD  Y2, Y1, Y2
	VPANDN    Y0, Y2, Y2
	VMOVMSKPS Y2, AX
	MOVB      AX, near+41(FP)

	MOVQ         costs+0(FP), DI
	MOVQ         $0x3fe0000000000000, AX // one half
	VMOVQ        AX, X12
	VPBROADCASTQ X12, Y12
	STORE(X1, X0, (DI))
	VEXTRACTI128 $1, Y1, X1
	VEXTRACTI128 $1, Y0, X0
	STORE(X1, X0, 32(DI))
	VZEROUPPER
	RET
