//go:build !purego

#include "textflag.h"

// EACH repeats a step for the offset of every limb.
#define EACH(step) \
	step(0); step(8); step(16); step(24); step(32); step(40); step(48); step(56); \
	step(64); step(72); step(80); step(88); step(96); step(104); step(112); step(120)

// TWO_LIMBS adds DX times two limbs at source to those at DI. BX brings the high half of the product before, and
// takes that of the last. The two sums of a limb have a carry flag each.
#define TWO_LIMBS(source, at) \
	MULXQ at(source), AX, CX;     \
	ADCXQ BX, AX;                 \
	ADOXQ at(DI), AX;             \
	MOVQ  AX, at(DI);             \
	MULXQ (at+8)(source), AX, BX; \
	ADCXQ CX, AX;                 \
	ADOXQ (at+8)(DI), AX;         \
	MOVQ  AX, (at+8)(DI)

// ROW adds DX times the element at source to the 16 limbs at DI, and leaves the 17th in BX. R8 must be zero.
#define ROW(source) \
	XORQ  BX, BX; \
	TWO_LIMBS(source, 0); TWO_LIMBS(source, 16); TWO_LIMBS(source, 32); TWO_LIMBS(source, 48);  \
	TWO_LIMBS(source, 64); TWO_LIMBS(source, 80); TWO_LIMBS(source, 96); TWO_LIMBS(source, 112); \
	ADCXQ R8, BX; \
	ADOXQ R8, BX

#define CLEAR(at)   MOVQ R8, at(DI)
#define SUM(at)     MOVQ at(SI), AX; ADCQ at(R9), AX; MOVQ AX, at(DI)
#define LESS(at)    MOVQ at(SI), AX; SBBQ at(R9), AX; MOVQ AX, at(DI)
#define LESS_P(at)  MOVQ at(DI), AX; SBBQ at(R10), AX; MOVQ AX, at(SI)
#define PLUS_P(at)  MOVQ at(DI), AX; ADCQ at(R10), AX; MOVQ AX, at(DI)
#define RESTORE(at) MOVQ at(SI), AX; CMOVQCS at(DI), AX; MOVQ AX, at(SI)

// REDUCE writes to SI the limbs at DI, with the carry in R11 above them, less the modulus at R10 if they reach it.
#define REDUCE \
	CLC;          \
	EACH(LESS_P); \
	SBBQ $0, R11; \
	EACH(RESTORE)

// func mulADX(z, x, y *element)
// The frame holds the 32 limbs of the sum. Each round clears the lowest one, and DI moves up past it.
TEXT ·mulADX(SB), NOSPLIT, $256-24
	MOVQ x+8(FP), SI
	MOVQ y+16(FP), R9
	LEAQ ·modulus(SB), R10
	MOVQ SP, DI
	XORQ R8, R8
	XORQ R11, R11
	MOVQ $16, R13
	EACH(CLEAR)

round:
	MOVQ  (R9), DX
	ROW(SI)
	MOVQ  BX, R12
	MOVQ  (DI), DX
	IMULQ ·negInverse(SB), DX
	ROW(R10)

	// The next limb is the sum of both rows' 17th, and of the carry from the round before.
	NEGQ  R11
	ADCQ  R12, BX
	MOVQ  BX, 128(DI)
	MOVQ  R8, R11
	SETCS R11

	ADDQ $8, R9
	ADDQ $8, DI
	DECQ R13
	JNZ  round

	MOVQ z+0(FP), SI
	REDUCE
	RET

// func addAMD64(z, x, y *element)
TEXT ·addAMD64(SB), NOSPLIT, $128-24
	MOVQ  x+8(FP), SI
	MOVQ  y+16(FP), R9
	LEAQ  ·modulus(SB), R10
	MOVQ  SP, DI
	XORQ  R11, R11
	EACH(SUM)
	SETCS R11
	MOVQ  z+0(FP), SI
	REDUCE
	RET

// func subAMD64(z, x, y *element)
TEXT ·subAMD64(SB), NOSPLIT, $0-24
	MOVQ z+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ y+16(FP), R9
	LEAQ ·modulus(SB), R10
	CLC
	EACH(LESS)
	JCC  done
	CLC
	EACH(PLUS_P)

done:
	RET
