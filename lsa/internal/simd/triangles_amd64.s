//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// LOAD reads the literal at that offset: its edge, its sign bit, z, and the clipped z with that sign.
#define LOAD(at, edge, sign, z, x) \
	MOVL   at(BX), edge     \
	VMOVD  at(BX), sign     \
	SHRQ   $1, edge         \
	VPSLLQ $63, sign, sign  \
	VMOVSD (SI)(edge*8), z  \
	VXORPD sign, z, x       \
	VMINSD X12, x, x        \
	VMAXSD X13, x, x

#define MOVE(edge, sign, z) \
	VXORPD X6, sign, sign \
	VSUBSD sign, z, z     \
	VMOVSD z, (SI)(edge*8)

// func sweepTrianglesAVX2(triangles []Triangle, z []float64, gamma, step float64)
TEXT ·sweepTrianglesAVX2(SB), NOSPLIT, $0-64
	MOVQ   triangles_base+0(FP), BX
	MOVQ   triangles_len+8(FP), CX
	MOVQ   z_base+24(FP), SI
	VMOVSD gamma+48(FP), X10
	VMOVSD step+56(FP), X11
	MOVQ   $0x3ff0000000000000, AX
	VMOVQ  AX, X12
	BTSQ   $63, AX
	VMOVQ  AX, X13

next:
	DECQ   CX
	JLT    end
	LOAD(0, R8, X0, X3, X6)
	LOAD(4, R9, X1, X4, X7)
	LOAD(8, R10, X2, X5, X8)
	VADDSD X7, X6, X6
	VADDSD X12, X8, X8
	VADDSD X8, X6, X6
	VMULSD X11, X6, X6
	VMOVSD Triangle_Lambda(BX), X9
	VMINSD X9, X6, X6
	VSUBSD X6, X9, X9
	VMOVSD X9, Triangle_Lambda(BX)
	VMULSD X10, X6, X6
	MOVE(R8, X0, X3)
	MOVE(R9, X1, X4)
	MOVE(R10, X2, X5)
	ADDQ   $Triangle__size, BX
	JMP    next

end:
	RET
