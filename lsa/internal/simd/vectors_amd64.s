//go:build !purego

#include "textflag.h"
#include "go_asm.h"

// FOUR applies OP to the four registers of a block of 32 floats, and its offset.
#define FOUR(OP) OP(0, Y0, Y8); OP(32, Y1, Y9); OP(64, Y2, Y10); OP(96, Y3, Y11)
#define EIGHT(OP) FOUR(OP); OP(128, Y4, Y8); OP(160, Y5, Y9); OP(192, Y6, Y10); OP(224, Y7, Y11)

#define ZERO(at, sum, spare) VXORPS sum, sum, sum
#define STORE(at, sum, spare) VMOVUPS sum, at(DI)
#define ADD_WEIGHTED(at, sum, spare) VMULPS at(SI)(AX*4), Y15, spare; VADDPS spare, sum, sum

// TOTAL adds up Y8 to Y11 into the first lane of X8.
#define TOTAL \
	VADDPS       Y9, Y8, Y8    \
	VADDPS       Y11, Y10, Y10 \
	VADDPS       Y10, Y8, Y8   \
	VEXTRACTF128 $1, Y8, X9    \
	VADDPS       X9, X8, X8    \
	VMOVHLPS     X8, X8, X9    \
	VADDPS       X9, X8, X8    \
	VMOVSHDUP    X8, X9        \
	VADDSS       X9, X8, X8

#define SUM_TERMS(EACH, next, done) \
	EACH(ZERO)                     \
	MOVQ         R8, BX            \
next:                              \
	CMPQ         BX, R9            \
	JAE          done              \
	MOVL         Row_Offset(BX), AX \
	VBROADCASTSS Row_Weight(BX), Y15 \
	EACH(ADD_WEIGHTED)             \
	ADDQ         $Row__size, BX   \
	JMP          next              \
done:                              \
	EACH(STORE)

// func sumRowsAVX2(sum, rows []float32, terms []Row)
TEXT ·sumRowsAVX2(SB), NOSPLIT, $0-72
	MOVQ sum_base+0(FP), DI
	MOVQ sum_len+8(FP), CX
	MOVQ rows_base+24(FP), SI
	MOVQ terms_base+48(FP), R8
	MOVQ terms_len+56(FP), R9
	LEAQ (R8)(R9*8), R9

wide:
	CMPQ CX, $64
	JLT  narrow
	SUM_TERMS(EIGHT, nextWide, doneWide)
	ADDQ $256, SI
	ADDQ $256, DI
	SUBQ $64, CX
	JMP  wide

narrow:
	CMPQ CX, $32
	JLT  end
	SUM_TERMS(FOUR, nextNarrow, doneNarrow)

end:
	VZEROUPPER
	RET

#define COMBINE(at, sum, spare) VMULPS at(SI), Y14, sum; VMULPS at(DX), Y15, spare; VADDPS spare, sum, sum

// func combineAVX2(result []float32, a float32, x []float32, b float32, y []float32)
TEXT ·combineAVX2(SB), NOSPLIT, $0-88
	MOVQ         result_base+0(FP), DI
	MOVQ         result_len+8(FP), CX
	VBROADCASTSS a+24(FP), Y14
	MOVQ         x_base+32(FP), SI
	VBROADCASTSS b+56(FP), Y15
	MOVQ         y_base+64(FP), DX

next:
	SUBQ $32, CX
	JLT  end
	FOUR(COMBINE)
	FOUR(STORE)
	ADDQ $128, SI
	ADDQ $128, DX
	ADDQ $128, DI
	JMP  next

end:
	VZEROUPPER
	RET

#define ZERO_SPARE(at, spare, sum) VXORPS sum, sum, sum
#define ADD_PRODUCT(at, spare, sum) VMOVUPS at(SI), spare; VMULPS at(DX), spare, spare; VADDPS spare, sum, sum

// func dotAVX2(x, y []float32) float32
TEXT ·dotAVX2(SB), NOSPLIT, $0-52
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DX
	FOUR(ZERO_SPARE)

next:
	SUBQ $32, CX
	JLT  end
	FOUR(ADD_PRODUCT)
	ADDQ $128, SI
	ADDQ $128, DX
	JMP  next

end:
	TOTAL
	VMOVSS X8, ret+48(FP)
	VZEROUPPER
	RET

// func dot64AVX2(x, y []float64) float64
TEXT ·dot64AVX2(SB), NOSPLIT, $0-56
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	MOVQ   y_base+24(FP), DX
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1

eight:
	CMPQ    CX, $8
	JLT     total
	VMOVUPD (SI), Y2
	VMOVUPD 32(SI), Y3
	VMULPD  (DX), Y2, Y2
	VMULPD  32(DX), Y3, Y3
	VADDPD  Y2, Y0, Y0
	VADDPD  Y3, Y1, Y1
	ADDQ    $64, SI
	ADDQ    $64, DX
	SUBQ    $8, CX
	JMP     eight

total:
	VADDPD       Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VADDSD       X1, X0, X0

one:
	DECQ   CX
	JLT    end
	VMOVSD (SI), X2
	VMULSD (DX), X2, X2
	VADDSD X2, X0, X0
	ADDQ   $8, SI
	ADDQ   $8, DX
	JMP    one

end:
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

// Sizes of floats are ordered as their bits are.
#define RAISE(at, most, spare) VPAND at(DX), Y15, spare; VPMAXUD spare, most, most

// func largestAVX2(x []float32) int
TEXT ·largestAVX2(SB), NOSPLIT, $0-32
	MOVQ     x_base+0(FP), SI
	MOVQ     x_len+8(FP), CX
	MOVQ     SI, DX
	VPCMPEQD Y15, Y15, Y15
	VPSRLD   $1, Y15, Y15
	FOUR(ZERO)

next:
	FOUR(RAISE)
	ADDQ $128, DX
	SUBQ $32, CX
	JGT  next

	VPMAXUD    Y1, Y0, Y0
	VPMAXUD    Y3, Y2, Y2
	VPMAXUD    Y2, Y0, Y0
	VPERM2I128 $1, Y0, Y0, Y1
	VPMAXUD    Y1, Y0, Y0
	VPSHUFD    $0x4e, Y0, Y1
	VPMAXUD    Y1, Y0, Y0
	VPSHUFD    $0xb1, Y0, Y1
	VPMAXUD    Y1, Y0, Y0
	MOVQ       $-8, CX

find:
	ADDQ      $8, CX
	VPAND     (SI)(CX*4), Y15, Y1
	VPCMPEQD  Y0, Y1, Y1
	VMOVMSKPS Y1, AX
	TESTL     AX, AX
	JZ        find
	BSFL      AX, AX
	ADDQ      AX, CX
	MOVQ      CX, ret+24(FP)
	VZEROUPPER
	RET

// LITERAL reads number DX of the clique at BX: its sign bit into Y15, and its row's offset into AX.
#define LITERAL(shift) \
	MOVL         (BX)(DX*4), AX  \
	VPBROADCASTD (BX)(DX*4), Y15 \
	VPSLLD       $31, Y15, Y15   \
	SHRQ         $1, AX          \
	SHLQ         $shift, AX

#define ADD_SIGNED(at, sum, spare) VXORPS at(SI)(AX*1), Y15, spare; VADDPS spare, sum, sum
#define ADD_SQUARE(at, entry, sum) VMULPS entry, entry, Y15; VADDPS Y15, sum, sum
#define SCALE(at, sum, spare) VMULPS Y8, sum, sum
#define TAKE_SIGNED(at, sum, spare) VXORPS sum, Y15, spare; VADDPS at(DI)(AX*1), spare, spare; VMOVUPS spare, at(DI)(AX*1)

// PENALISE keeps a clique's sum in registers. X12 is 1, X13 is ρ/2 and Y14 is 0.
#define PENALISE(EACH, shift) \
	MOVL         $0x3f800000, AX        \
	VMOVD        AX, X12                \
	VXORPS       Y14, Y14, Y14          \
	SUBQ         $Clique__size, BX      \
next:                                   \
	ADDQ         $Clique__size, BX      \
	DECQ         CX                     \
	JLT          end                    \
	MOVL         Key_Size(BX), R8       \
	EACH(ZERO)                          \
	XORL         DX, DX                 \
gather:                                 \
	LITERAL(shift)                      \
	EACH(ADD_SIGNED)                    \
	INCL         DX                     \
	CMPL         DX, R8                 \
	JLT          gather                 \
	FOUR(ZERO_SPARE)                    \
	EACH(ADD_SQUARE)                    \
	TOTAL                               \
	VSUBSS       X12, X8, X8            \
	VMULSS       X13, X8, X8            \
	VMOVSS       Clique_Lambda(BX), X9  \
	VSUBSS       X8, X9, X8             \
	VMAXSS       X14, X8, X8            \
	VMOVSS       X8, Clique_Mu(BX)      \
	VUCOMISS     X14, X8                \
	JEQ          next                   \
	VSUBSS       X8, X14, X8            \
	VBROADCASTSS X8, Y8                 \
	EACH(SCALE)                         \
	XORL         DX, DX                 \
scatter:                                \
	LITERAL(shift)                      \
	EACH(TAKE_SIGNED)                   \
	INCL         DX                     \
	CMPL         DX, R8                 \
	JLT          scatter                \
	JMP          next                   \
end:                                    \
	VZEROUPPER

// func penalise32AVX2(gradient, vectors []float32, cliques []Clique, halfRho float32)
TEXT ·penalise32AVX2(SB), NOSPLIT, $0-76
	MOVQ   gradient_base+0(FP), DI
	MOVQ   vectors_base+24(FP), SI
	MOVQ   cliques_base+48(FP), BX
	MOVQ   cliques_len+56(FP), CX
	VMOVSS halfRho+72(FP), X13
	PENALISE(FOUR, 7)
	RET

// func penalise64AVX2(gradient, vectors []float32, cliques []Clique, halfRho float32)
TEXT ·penalise64AVX2(SB), NOSPLIT, $0-76
	MOVQ   gradient_base+0(FP), DI
	MOVQ   vectors_base+24(FP), SI
	MOVQ   cliques_base+48(FP), BX
	MOVQ   cliques_len+56(FP), CX
	VMOVSS halfRho+72(FP), X13
	PENALISE(EIGHT, 8)
	RET
