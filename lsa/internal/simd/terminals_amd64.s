//go:build !purego

#include "go_asm.h"
#include "textflag.h"

DATA laneBits<>+0(SB)/8, $1
DATA laneBits<>+8(SB)/8, $2
DATA laneBits<>+16(SB)/8, $4
DATA laneBits<>+24(SB)/8, $8
GLOBL laneBits<>(SB), RODATA|NOPTR, $32

#define BROADCAST(value, x, y) MOVQ value, AX; VMOVQ AX, x; VPBROADCASTQ x, y

// func updateTerminalsAVX2(t *Terminals, wanted, changed []uint64, from int)
TEXT ·updateTerminalsAVX2(SB), NOSPLIT, $0-64
	MOVQ         t+0(FP), DX
	MOVQ         Terminals_Unary(DX), R8
	MOVQ         Terminals_Slopes(DX), R9
	MOVQ         Terminals_Distances(DX), R10
	MOVQ         Terminals_Labels(DX), R11
	MOVQ         Terminals_Reach(DX), R12
	MOVQ         Terminals_Held(DX), R13
	VBROADCASTSD Terminals_Lambda(DX), Y8
	BROADCAST($0x3ff1000000000000, X9, Y9)   // 1.0625
	BROADCAST($0x0170000000000000, X10, Y10) // LeastCost
	BROADCAST($0x7fffffffffffffff, X11, Y11) // all but the sign
	MOVBQZX      Terminals_OnlyCheaper(DX), CX
	DECQ         CX
	BROADCAST(CX, X12, Y12)                  // all ones if a rise counts
	VMOVDQU      laneBits<>(SB), Y13
	VXORPD       Y14, Y14, Y14
	MOVQ         Terminals_Ahead(DX), R14
	MOVQ         from+56(FP), SI
	JMP          test

word:
	MOVQ  wanted_base+8(FP), AX
	MOVQ  (AX)(SI*8), BX          // the variables still to do
	XORQ  DI, DI                  // those that have changed
	TESTQ BX, BX
	JZ    store

four:
	BSFQ BX, CX
	ANDQ $~3, CX
	MOVQ SI, DX
	SHLQ $6, DX
	ADDQ CX, DX                   // the first of four variables

	LEAQ       (DX)(R14*1), AX
	PREFETCHT0 (R8)(AX*8)
	PREFETCHT0 (R9)(AX*8)
	PREFETCHT0 (R10)(AX*8)
	PREFETCHT0 (R11)(AX*4)
	PREFETCHT0 (R12)(AX*8)
	PREFETCHT0 (R13)(AX*8)

	// Y0 has the signs of their flips, and Y1 their new terminals.
	VPMOVZXDQ (R11)(DX*4), Y0
	VPSLLQ    $63, Y0, Y0
	VMOVUPD   (R8)(DX*8), Y1
	VADDPD    (R9)(DX*8), Y1, Y1
	VXORPD    Y8, Y0, Y2
	VMULPD    (R10)(DX*8), Y2, Y2
	VADDPD    Y2, Y1, Y1
	VMOVUPD   (R12)(DX*8), Y3
	VSUBPD    Y3, Y1, Y1
	VMULPD    Y9, Y3, Y3
	VADDPD    Y10, Y3, Y3
	VANDPD    Y11, Y1, Y2
	VMINPD    Y3, Y2, Y2
	VANDNPD   Y1, Y11, Y1
	VORPD     Y2, Y1, Y1

	// Y2 marks those that are wanted and change.
	VMOVUPD      (R13)(DX*8), Y4
	VSUBPD       Y4, Y1, Y3
	VXORPD       Y0, Y3, Y3
	VCMPPD       $1, Y14, Y3, Y2
	VCMPPD       $1, Y3, Y14, Y3
	VANDPD       Y12, Y3, Y3
	VORPD        Y3, Y2, Y2
	MOVQ         BX, AX
	SHRQ         CX, AX
	VMOVQ        AX, X3
	VPBROADCASTQ X3, Y3
	VPAND        Y13, Y3, Y3
	VPCMPEQQ     Y13, Y3, Y3
	VANDPD       Y3, Y2, Y2

	VBLENDVPD Y2, Y1, Y4, Y4
	VMOVUPD   Y4, (R13)(DX*8)
	VMOVMSKPD Y2, AX
	SHLQ      CX, AX
	ORQ       AX, DI
	MOVQ      $~15, AX
	SHLQ      CX, AX
	ANDQ      AX, BX
	JNZ       four

store:
	MOVQ changed_base+32(FP), AX
	MOVQ DI, (AX)(SI*8)
	INCQ SI

test:
	CMPQ SI, wanted_len+16(FP)
	JLT  word
	VZEROUPPER
	RET
