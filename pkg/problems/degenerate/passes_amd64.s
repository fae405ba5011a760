//go:build !purego

// The passes of passes.go in AVX-512, sixteen nodes at a time. All need n > 0.
//
// AX is the byte offset of the sixteen in each column, and CX the offset at which
// to stop. Z28 to Z31 hold the constants that WORD_CONSTANTS loads.

#include "textflag.h"
#include "go_asm.h"

#define COLUMN (4*const_columnLength)
#define PIVOT  (const_pivotColumn*COLUMN)
#define DEGREE (const_degreeColumn*COLUMN)
#define LOW    (const_lowColumn*COLUMN)
#define HIGH   (const_highColumn*COLUMN)

// VPTERNLOGD $f, z, y, x sets x to f(x, y, z), where f is a formula in these.
#define TX 0xf0
#define TY 0xcc
#define TZ 0xaa
#define NOT(f) (0xff^(f))

#define ZERO    Z28
#define ONES    Z29
#define ONE     Z30
#define FIRST   Z31 // the first vertex of the word

#define SPLAT(value, z) MOVL value, AX; VPBROADCASTD AX, z

#define WORD_CONSTANTS(word) \
	VPXORD ZERO, ZERO, ZERO; \
	SPLAT($-1, ONES);        \
	SPLAT($1, ONE);          \
	MOVQ word, AX;           \
	SHLQ $5, AX;             \
	VPBROADCASTD AX, FIRST

#define BEGIN(n)    MOVQ n, CX; SHLQ $2, CX; XORL AX, AX
#define REPEAT(top) ADDQ $64, AX; CMPQ AX, CX; JLT top

// LANES sets k to the nodes that are really there.
#define LANES(k, r, s) \
	MOVQ    CX, r;    \
	SUBQ    AX, r;    \
	SHRQ    $2, r;    \
	MOVL    $16, s;   \
	CMPQ    r, s;     \
	CMOVQGT s, r;     \
	MOVL    $-1, s;   \
	BZHIL   r, s, s;  \
	KMOVW   s, k

// WITH and FROM are wordWith and wordFrom, for a vertex less FIRST.
#define WITH(v, z) VPSLLVD v, ONE, z
#define FROM(v, z) VPMAXSD ZERO, v, z; VPSLLVD z, ONES, z

// No parent is childless, so sixteen births have at most sixteen parents, in a row.
// PARENTS sets r to the first, and z to each node's distance from it.
#define PARENTS(births, r, z, scratch) \
	MOVWLZX      2(births)(AX*1), r;    \
	VPSRLD       $16, (births)(AX*1), z; \
	VPBROADCASTD r, scratch;            \
	VPSUBD       scratch, z, z

// FIRST_BLOCKER lowers least to firstBlocker(set), where later is wordFrom(pivot)
// and wrap is maxBatchVertices. It destroys set and K1 to K2.
#define FIRST_BLOCKER(set, later, wrap, least, scratch) \
	VPTESTMD   set, set, K1;                       \
	VPTESTNMD  later, set, K2;                     \
	VPANDD     later, set, scratch;                \
	VMOVDQA32  set, K2, scratch;                   \
	VPADDD     ONES, scratch, set;                 \
	VPANDND    set, scratch, set;                  \
	VPOPCNTD   set, set;                           \
	VPADDD     FIRST, set, set;                    \
	VPADDD     wrap, set, K2, set;                 \
	VPMINUD    set, least, K1, least

DATA upward<>+0(SB)/8, $0x0706050403020100
DATA upward<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA upward<>+16(SB)/8, $0x1716151413121110
DATA upward<>+24(SB)/8, $0x1f1e1d1c1b1a1918
GLOBL upward<>(SB), RODATA|NOPTR, $32

TEXT ·spreadAVX512(SB), NOSPLIT, $0-64
	MOVQ    births+0(FP), DI
	MOVQ    children_base+8(FP), SI
	MOVQ    children_len+16(FP), R8
	MOVQ    n+32(FP), R9
	MOVQ    capacity+40(FP), R10
	MOVQ    at+48(FP), R11
	MOVQ    cursor_parent(R11), R12
	MOVQ    cursor_word(R11), R13
	VMOVDQU upward<>(SB), Y0
	SPLAT($32, Z1)
	SPLAT($0x10000, Z2)
	MOVQ    R12, BX
	SHLQ    $16, BX
	SPLAT(BX, Z3)                 // the birth of the parent's vertex 0
	MOVQ    R13, BX
	SHLQ    $5, BX
	SPLAT(BX, Z4)
	VPADDD  Z3, Z4, Z4            // the birth of the word's first vertex
	IMUL3Q  $COLUMN, R13, BX
	ADDQ    SI, BX
	XORL    AX, AX                // how many are born

word:
	MOVL          (BX)(R12*4), DX
	KMOVD         (BX)(R12*4), K1
	POPCNTL       DX, DX
	VMOVDQA       Y0, Y5          // in place, lest Zen wait for the last result
	VPCOMPRESSB   Y5, K1, Y5
	VPMOVZXBD     X5, Z6
	VPADDD        Z4, Z6, Z6
	VMOVDQU32     Z6, (DI)(AX*4)
	CMPL          DX, $16
	JGT           many

written:
	ADDQ   DX, AX
	ADDQ   $COLUMN, BX
	VPADDD Z1, Z4, Z4
	INCQ   R13
	CMPQ   R13, R8
	JLT    more
	VPADDD Z2, Z3, Z3
	VMOVDQA32 Z3, Z4
	MOVQ   SI, BX
	XORL   R13, R13
	INCQ   R12
	CMPQ   R12, R9
	JGE    done

more:
	CMPQ AX, R10
	JLT  word

done:
	MOVQ R12, cursor_parent(R11)
	MOVQ R13, cursor_word(R11)
	MOVQ AX, ret+56(FP)
	VZEROUPPER
	RET

many:
	VEXTRACTI128 $1, Y5, X5
	VPMOVZXBD    X5, Z6
	VPADDD       Z4, Z6, Z6
	VMOVDQU32    Z6, 64(DI)(AX*4)
	JMP          written

TEXT ·compactAVX512(SB), NOSPLIT, $0-56
	MOVQ      columns_base+0(FP), SI
	MOVQ      columns_len+8(FP), R8
	MOVQ      words+24(FP), R9
	MOVQ      origins+32(FP), DI
	IMUL3Q    $COLUMN, R8, R8
	IMUL3Q    $COLUMN, R9, R9
	ADDQ      SI, R8
	ADDQ      SI, R9
	VPMOVZXBD upward<>(SB), Z0
	SPLAT($16, Z1)
	XORL      DX, DX // how many are left
	BEGIN(n+40(FP))

nodes:
	LANES(K1, R10, R11)
	MOVQ   SI, BX
	VPXORD Z2, Z2, Z2

children:
	VPORD (BX)(AX*1), Z2, Z2
	ADDQ  $COLUMN, BX
	CMPQ  BX, R9
	JLT   children

	VPTESTMD      Z2, Z2, K1, K1
	VMOVDQA32     Z0, Z3
	VPCOMPRESSD   Z3, K1, Z3
	VMOVDQU32     Z3, (DI)(DX*4)
	VPADDD        Z1, Z0, Z0
	MOVQ          SI, BX

column:
	VMOVDQU32     (BX)(AX*1), Z3
	VPCOMPRESSD.Z Z3, K1, Z3
	VMOVDQU32     Z3, (BX)(DX*4)
	ADDQ          $COLUMN, BX
	CMPQ          BX, R8
	JLT           column

	KMOVW   K1, R10
	POPCNTL R10, R10
	ADDQ    R10, DX
	REPEAT(nodes)
	MOVQ    DX, ret+48(FP)
	VZEROUPPER
	RET

TEXT ·tallyAVX512(SB), NOSPLIT, $0-40
	MOVQ   children_base+0(FP), SI
	VPXORD Z0, Z0, Z0
	BEGIN(n+24(FP))

nodes:
	LANES(K1, R10, R11)
	MOVQ SI, BX
	MOVQ children_len+8(FP), DX

word:
	VPOPCNTD.Z (BX)(AX*1), K1, Z1
	VPADDD     Z1, Z0, Z0
	ADDQ       $COLUMN, BX
	DECQ       DX
	JNZ        word
	REPEAT(nodes)

	VEXTRACTI64X4 $1, Z0, Y1
	VPADDD        Y1, Y0, Y0
	VEXTRACTI128  $1, Y0, X1
	VPADDD        X1, X0, X0
	VPHADDD       X0, X0, X0
	VPHADDD       X0, X0, X0
	VMOVD         X0, AX
	MOVQ          AX, ret+32(FP)
	VZEROUPPER
	RET

TEXT ·inheritAVX512(SB), NOSPLIT, $0-64
	MOVQ births+48(FP), R8
	BEGIN(n+56(FP))

nodes:
	PARENTS(R8, BX, Z0, Z1)
	MOVQ columns_base+0(FP), DI
	MOVQ columns_len+8(FP), DX
	MOVQ inherited_base+24(FP), SI

column:
	VPERMD    (SI)(BX*4), Z0, Z1
	VMOVDQU32 Z1, (DI)(AX*1)
	ADDQ      $COLUMN, SI
	ADDQ      $COLUMN, DI
	DECQ      DX
	JNZ       column
	REPEAT(nodes)
	VZEROUPPER
	RET

// Permuting 32 entries at a time beats a gather on all but long tables.
TEXT ·lookupAVX512(SB), NOSPLIT, $0-48
	MOVQ      words+0(FP), DI
	MOVQ      table_base+8(FP), SI
	MOVQ      table_len+16(FP), R8
	MOVQ      vertices+32(FP), R9
	SPLAT($(const_maxBatchVertices-1), Z0)
	SPLAT($32, Z1)
	VMOVDQU32 (SI), Z6
	VMOVDQU32 64(SI), Z7
	BEGIN(n+40(FP))
	CMPQ      R8, $512
	JGT       gather

nodes:
	VPANDD    (R9)(AX*1), Z0, Z2
	VMOVDQA32 Z2, Z3
	VPERMI2D  Z7, Z6, Z3
	MOVL      $32, BX
	JMP       test

entries:
	VPSUBD    Z1, Z2, Z2
	VPCMPUD   $1, Z1, Z2, K1
	VMOVDQU32 (SI)(BX*4), Z4
	VPERMT2D  64(SI)(BX*4), Z2, Z4
	VMOVDQA32 Z4, K1, Z3
	ADDQ      $32, BX

test:
	CMPQ      BX, R8
	JLT       entries
	VMOVDQU32 Z3, (DI)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET

gather:
	VPBROADCASTD R8, Z1

gathered:
	VPANDD     (R9)(AX*1), Z0, Z2
	VPCMPUD    $1, Z1, Z2, K1
	VPXORD     Z3, Z3, Z3
	VPGATHERDD (SI)(Z2*4), K1, Z3
	VMOVDQU32  Z3, (DI)(AX*1)
	REPEAT(gathered)
	VZEROUPPER
	RET

TEXT ·raiseAVX512(SB), NOSPLIT, $0-112
	MOVQ near+48(FP), R8
	MOVQ window+56(FP), R9
	MOVQ lifted+64(FP), R10
	MOVQ births+72(FP), R11
	MOVQ pivots+80(FP), R12
	MOVQ degrees+88(FP), R13
	WORD_CONSTANTS(word+96(FP))
	SPLAT($const_vertexMask, Z27)
	BEGIN(n+104(FP))

nodes:
	PARENTS(R11, BX, Z0, Z1)
	VPANDD    (R12)(AX*1), Z27, Z1
	VPSUBD    FIRST, Z1, Z1
	FROM(Z1, Z1)                   // later
	VMOVDQU32 (R10)(AX*1), Z2      // lifted
	VMOVDQU32 (R13)(AX*1), Z3      // the pivot's degree, less j
	VMOVDQA32 ONES, Z4             // plane j, inherited
	VMOVDQA32 ONES, Z5             // plane j, raised
	VPXORD    Z6, Z6, Z6           // the ranks from the pivot's on
	VPXORD    Z7, Z7, Z7           // the ranks from a degree after it
	MOVQ      planes_base+0(FP), DI
	MOVQ      planes_len+8(FP), DX
	MOVQ      inherited_base+24(FP), SI

plane:
	VPERMD     (SI)(BX*4), Z0, Z8
	VPTERNLOGD $(TX&TY|TZ), Z8, Z2, Z4
	VMOVDQU32  Z4, (DI)(AX*1)
	VPTERNLOGD $(TX&TY|TZ), Z4, Z1, Z5 // the ranks from (j, pivot) on
	VPTESTNMD  Z3, Z3, K1
	VPCMPEQD   ONES, Z3, K2
	VMOVDQA32  Z5, K1, Z6
	VMOVDQA32  Z5, K2, Z7
	VPADDD     ONES, Z3, Z3
	VMOVDQA32  Z4, Z5
	VMOVDQA32  Z8, Z4
	ADDQ       $COLUMN, SI
	ADDQ       $COLUMN, DI
	DECQ       DX
	JNZ        plane

	VPTERNLOGD $NOT(TX|TY), Z5, Z5, Z7
	VPANDD     Z7, Z6, Z6
	VMOVDQU32  Z7, (R8)(AX*1)
	VMOVDQU32  Z6, (R9)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET

TEXT ·enterAVX512(SB), NOSPLIT, $0-64
	MOVQ set+0(FP), DI
	MOVQ degrees+8(FP), R8
	MOVQ inherited+16(FP), SI
	MOVQ before+24(FP), R9
	MOVQ adjacent+32(FP), R10
	MOVQ births+40(FP), R11
	WORD_CONSTANTS(word+48(FP))
	SPLAT($const_vertexMask, Z27)
	BEGIN(n+56(FP))

nodes:
	PARENTS(R11, BX, Z0, Z1)
	VPERMD    (SI)(BX*4), Z0, Z0
	VPANDD    (R11)(AX*1), Z27, Z1
	VPSUBD    FIRST, Z1, Z1
	WITH(Z1, Z1)
	VPORD     Z0, Z1, Z1
	VMOVDQU32 Z1, (DI)(AX*1)
	VPANDD    (R10)(AX*1), Z0, Z0
	VPOPCNTD  Z0, Z0
	VPADDD    (R9)(AX*1), Z0, Z0
	VMOVDQU32 Z0, (R8)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET

TEXT ·blockAVX512(SB), NOSPLIT, $0-81
	MOVQ   children+0(FP), DI
	MOVQ   window+8(FP), SI
	MOVQ   next+16(FP), R8
	MOVQ   least+24(FP), R9
	MOVQ   set+32(FP), R10
	MOVQ   lifted+40(FP), R11
	MOVQ   blockers+48(FP), R12
	MOVQ   births+56(FP), R13
	WORD_CONSTANTS(word+64(FP))
	SPLAT($const_vertexMask, Z27)
	SPLAT($const_maxBatchVertices, Z26)
	VPSUBD ONE, FIRST, Z25
	VPXORD Z8, Z8, Z8 // undecided, before these nodes
	VPXORD Z9, Z9, Z9 // undecided, among them
	BEGIN(n+72(FP))

nodes:
	VPORD      Z9, Z8, Z8
	VPANDD     (R13)(AX*1), Z27, Z0
	VPSUBD     FIRST, Z0, Z0
	FROM(Z0, Z0)                              // later
	VPANDD     (R12)(AX*1), Z27, Z1
	VPSUBD     Z25, Z1, Z1
	VPSUBD     Z26, Z1, Z2
	FROM(Z1, Z1)
	FROM(Z2, Z2)
	VPTERNLOGD $(TX&TY|TZ&NOT(TY)), Z2, Z0, Z1
	VPANDD     (SI)(AX*1), Z1, Z1             // rest
	VMOVDQU32  Z1, (SI)(AX*1)
	VMOVDQU32  (R10)(AX*1), Z2                // set
	VPANDND    (DI)(AX*1), Z2, Z3
	VPTERNLOGD $(TX&(NOT(TY)|TZ)), (R11)(AX*1), Z1, Z3
	VMOVDQU32  Z3, (DI)(AX*1)
	VPANDD     Z1, Z3, Z9
	VPANDD     Z1, Z2, Z2
	VMOVDQU32  (R9)(AX*1), Z4
	FIRST_BLOCKER(Z2, Z0, Z26, Z4, Z5)
	VMOVDQU32  Z4, (R8)(AX*1)
	REPEAT(nodes)

	SUBQ     $64, AX
	LANES(K1, BX, DX)
	VPORD    Z9, Z8, K1, Z8
	VPTESTMD Z8, Z8, K1
	KORTESTW K1, K1
	SETNE    ret+80(FP)
	VZEROUPPER
	RET

TEXT ·turnAVX512(SB), NOSPLIT, $0-24
	MOVQ numbers+0(FP), DI
	MOVQ births+8(FP), SI
	SPLAT($1, ONE)
	SPLAT($const_vertexMask, Z27)
	SPLAT($const_maxBatchVertices, Z26)
	BEGIN(n+16(FP))

nodes:
	VPANDD      (SI)(AX*1), Z27, Z0
	VMOVDQU32   PIVOT(DI)(AX*1), Z1
	VMOVDQU32   DEGREE(DI)(AX*1), Z2
	VPCMPEQD    Z1, Z0, K1                // same
	VPCMPGTD    Z1, Z0, K2
	VPCMPEQD    ONE, Z2, K2, K2           // second
	VMOVDQA32.Z Z2, K1, Z2
	VPADDD      ONE, Z2, Z2
	VMOVDQU32.Z LOW(DI)(AX*1), K1, Z3
	VMOVDQA32   Z1, K2, Z3
	VPBLENDMD   HIGH(DI)(AX*1), Z26, K1, Z4
	VPADDD      ONE, Z1, K2, Z4
	VMOVDQU32   Z0, PIVOT(DI)(AX*1)
	VMOVDQU32   Z2, DEGREE(DI)(AX*1)
	VMOVDQU32   Z3, LOW(DI)(AX*1)
	VMOVDQU32   Z4, HIGH(DI)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET

// FROM_COLUMN is wordFrom for a column of vertices.
#define FROM_COLUMN(at, z) VMOVDQU32 at, z; VPSUBD FIRST, z, z; FROM(z, z)

TEXT ·targetsAVX512(SB), NOSPLIT, $0-48
	MOVQ children+0(FP), DI
	MOVQ adjacent+8(FP), R8
	MOVQ covered+16(FP), R9
	MOVQ numbers+24(FP), SI
	WORD_CONSTANTS(word+32(FP))
	BEGIN(n+40(FP))

nodes:
	FROM_COLUMN(LOW(SI)(AX*1), Z0)
	FROM_COLUMN(HIGH(SI)(AX*1), Z1)
	FROM_COLUMN(PIVOT(SI)(AX*1), Z2)
	VPTERNLOGD $(TX&NOT(TY)&TZ), (R8)(AX*1), Z1, Z0
	VPCMPEQD   DEGREE(SI)(AX*1), ONE, K1
	VMOVDQU32  (R9)(AX*1), Z3
	VPORD      Z2, Z3, K1, Z3
	VPANDD     Z3, Z0, Z0
	VMOVDQU32  Z0, (DI)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET

TEXT ·joinAVX512(SB), NOSPLIT, $0-40
	MOVQ ends+0(FP), DI
	MOVQ pivots+8(FP), R8
	MOVQ births+16(FP), SI
	WORD_CONSTANTS(word+24(FP))
	SPLAT($const_vertexMask, Z27)
	BEGIN(n+32(FP))

nodes:
	VMOVDQU32 (R8)(AX*1), Z0
	VPANDD    (SI)(AX*1), Z27, Z1
	VPSUBD    FIRST, Z0, Z0
	VPSUBD    FIRST, Z1, Z1
	WITH(Z0, Z0)
	WITH(Z1, Z1)
	VPORD     Z1, Z0, Z0
	VMOVDQU32 Z0, (DI)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET

TEXT ·rivalsAVX512(SB), NOSPLIT, $0-48
	MOVQ rivals+0(FP), DI
	MOVQ before+8(FP), SI
	MOVQ window+16(FP), R8
	MOVQ pivots+24(FP), R9
	WORD_CONSTANTS(word+32(FP))
	SPLAT($const_maxBatchVertices, Z26)
	BEGIN(n+40(FP))

nodes:
	VMOVDQU32 (R9)(AX*1), Z0
	VPSUBD    FIRST, Z0, Z0
	WITH(Z0, Z1)
	FROM(Z0, Z0)
	VPANDND   (R8)(AX*1), Z1, Z1 // others
	VPOPCNTD  Z1, Z2
	VPADDD    (SI)(AX*1), Z2, Z2
	VMOVDQU32 Z2, (DI)(AX*1)
	VMOVDQU32 COLUMN(SI)(AX*1), Z3
	FIRST_BLOCKER(Z1, Z0, Z26, Z3, Z4)
	VMOVDQU32 Z3, COLUMN(DI)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET

TEXT ·aimAVX512(SB), NOSPLIT, $0-40
	MOVQ numbers+0(FP), DI
	MOVQ rivals+8(FP), SI
	MOVQ births+16(FP), R8
	MOVQ k+24(FP), BX
	SPLAT(BX, Z25)
	SPLAT($1, ONE)
	SPLAT($const_vertexMask, Z27)
	SPLAT($(const_maxBatchVertices-1), Z26)
	BEGIN(n+32(FP))

nodes:
	VMOVDQU32   (SI)(AX*1), Z0            // count
	VPANDD      COLUMN(SI)(AX*1), Z26, Z1 // rival
	VPANDD      (R8)(AX*1), Z27, Z2
	VMOVDQU32   Z1, LOW(DI)(AX*1)
	VPADDD      ONE, Z1, Z1
	VPTESTMD    Z0, Z0, K1
	VPMINUD     Z1, Z2, K1, Z2
	VPCMPUD     $2, ONE, Z0, K2
	VPCMPGTD    DEGREE(DI)(AX*1), Z25, K2, K2
	VMOVDQA32.Z Z2, K2, Z2
	VMOVDQU32   Z2, HIGH(DI)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET

TEXT ·pivotsAVX512(SB), NOSPLIT, $0-56
	MOVQ children+0(FP), DI
	MOVQ adjacent+8(FP), R8
	MOVQ covered+16(FP), R9
	MOVQ numbers+24(FP), SI
	MOVQ rival+32(FP), R10
	WORD_CONSTANTS(word+40(FP))
	BEGIN(n+48(FP))

nodes:
	VMOVDQU32  PIVOT(SI)(AX*1), Z0
	VPSUBD     FIRST, Z0, Z0
	WITH(Z0, Z1)
	FROM(Z0, Z0)
	FROM_COLUMN((R10)(AX*1), Z2)
	VPTERNLOGD $(TX&(TY|NOT(TZ))), (R8)(AX*1), Z2, Z0 // not allowed beside a leaf
	VPCMPEQD   DEGREE(SI)(AX*1), ONE, K1
	VMOVDQU32  (R9)(AX*1), Z3
	VPORD      Z0, Z3, K1, Z3
	VPXORD     ONES, Z3, Z3
	VMOVDQU32  HIGH(SI)(AX*1), Z4
	VPCMPGTD   LOW(SI)(AX*1), Z4, K2
	VPORD      Z1, Z3, K2, Z3
	VMOVDQU32  Z3, (DI)(AX*1)
	REPEAT(nodes)
	VZEROUPPER
	RET
