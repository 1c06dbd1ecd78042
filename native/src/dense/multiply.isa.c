/* C is computed in tiles that stay in registers: up to TILE_VECTORS vectors of rows by TILE_COLUMNS columns. A tile
   loads columns of A and broadcasts entries of B, so only a transposed or large A has to be packed first. */
#include "dense/multiply.h"
#include "dense/vectors.h"

enum {
    TILE_VECTORS = VECTOR_REGISTERS / 8, /* the sums take three quarters of the registers */
    TILE_ROWS = TILE_VECTORS * LANES,
    TILE_COLUMNS = 6,
    BLOCK_ROWS = 32, /* a packed block of A is on the stack, so it has only 48 KB */
    BLOCK_DEPTH = 192,
    SMALL_BLOCK = 1024, /* doubles */
    DOT_COLUMNS = 4
};

/* What the tiles of one block share. Entry (l, j) of op(B) is at l b_down + j b_across. */
typedef struct product {
    int64_t depth, lda, b_down, b_across, ldc;
    double alpha, beta;
} product;

/* `last` is the number of rows in the last vector. */
INLINE void tile(const int vectors, const int columns, const product *p, int64_t last, const double *a, const double *b,
                 double *c)
{
    const int64_t lda = p->lda, b_down = p->b_down, b_across = p->b_across, ldc = p->ldc;
    vec sum[TILE_COLUMNS][TILE_VECTORS];
    UNROLL for (int j = 0; j < columns; j++)
    {
        UNROLL for (int i = 0; i < vectors; i++)
        {
            sum[j][i] = (vec){0};
        }
    }
    for (int64_t l = 0; l < p->depth; l++) {
        vec column[TILE_VECTORS];
        UNROLL for (int64_t i = 0; i < vectors; i++)
        {
            column[i] = i < vectors - 1 ? load(a + l * lda + i * LANES) : load_first(a + l * lda + i * LANES, last);
        }
        UNROLL for (int j = 0; j < columns; j++)
        {
            const vec factor = splat(b[l * b_down + j * b_across]);
            UNROLL for (int i = 0; i < vectors; i++)
            {
                sum[j][i] += column[i] * factor;
            }
        }
    }

    /* All loads come before any store: a masked load waits for a recent masked store to the same vector's span. */
    const double alpha = p->alpha, beta = p->beta;
    UNROLL for (int j = 0; j < columns; j++)
    {
        UNROLL for (int64_t i = 0; i < vectors; i++)
        {
            sum[j][i] *= alpha;
            if (beta != 0) {
                const double *from = c + j * ldc + i * LANES;
                sum[j][i] += beta * (i < vectors - 1 ? load(from) : load_first(from, last));
            }
        }
    }
    UNROLL for (int j = 0; j < columns; j++)
    {
        UNROLL for (int64_t i = 0; i < vectors; i++)
        {
            if (i < vectors - 1) {
                store(c + j * ldc + i * LANES, sum[j][i]);
            } else {
                store_first(c + j * ldc + i * LANES, sum[j][i], last);
            }
        }
    }
}

typedef void tile_kernel(const product *p, int64_t last, const double *a, const double *b, double *c);

/* Before AVX-512 a mask takes a multiplier's turn, so whole tiles do without. */
// clang-format off
#define TILE(v, n) \
    static void tile_##v##_##n(const product *p, int64_t last, const double *a, const double *b, double *c) \
    { if (LANES < 8 && last == LANES) { tile(v, n, p, LANES, a, b, c); } else { tile(v, n, p, last, a, b, c); } }
#define TILES(v) TILE(v, 1) TILE(v, 2) TILE(v, 3) TILE(v, 4) TILE(v, 5) TILE(v, 6)
#define TILE_NAMES(v) {tile_##v##_1, tile_##v##_2, tile_##v##_3, tile_##v##_4, tile_##v##_5, tile_##v##_6}
#if VECTOR_REGISTERS == 32
TILES(1) TILES(2) TILES(3) TILES(4)
static tile_kernel *const tiles[][TILE_COLUMNS] = {TILE_NAMES(1), TILE_NAMES(2), TILE_NAMES(3), TILE_NAMES(4)};
#else
TILES(1) TILES(2)
static tile_kernel *const tiles[][TILE_COLUMNS] = {TILE_NAMES(1), TILE_NAMES(2)};
#endif
// clang-format on

/* All tiles of an m x n block. The strip of A that starts at row i is at a + i a_down. */
INLINE void sweep(const product *p, int64_t m, int64_t n, const double *a, int64_t a_down, const double *b, double *c)
{
    for (int64_t j = 0, columns = 0; j < n; j += columns) {
        /* A remainder of one or two columns would leave the multipliers idle, so the last two tiles share. */
        columns = n - j <= TILE_COLUMNS ? n - j : n - j <= TILE_COLUMNS + 2 ? 4 : TILE_COLUMNS;
        for (int64_t i = 0; i < m; i += TILE_ROWS) {
            const uint64_t last_row = (uint64_t)smaller(TILE_ROWS, m - i) - 1;
            tiles[last_row / LANES][columns - 1](p, (int64_t)(last_row % LANES) + 1, a + i * a_down,
                                                 b + j * p->b_across, c + i + j * p->ldc);
        }
    }
}

/* Copies m x k of op(A) into strips of TILE_ROWS rows, each column-major. */
static void pack(nkal_operand op_a, int64_t m, int64_t k, const double *a, int64_t lda, double *packed)
{
    if (op_a == NKAL_PLAIN) {
        for (int64_t l = 0; l < k; l++) {
            for (int64_t i = 0; i < m; i += LANES) {
                double *to = packed + (i & -TILE_ROWS) * k + (i & (TILE_ROWS - 1)) + l * TILE_ROWS;
                store(to, load_first(a + i + l * lda, smaller(LANES, m - i)));
            }
        }
        return;
    }
    for (int64_t i = 0; i < m; i += LANES) {
        double *to = packed + (i & -TILE_ROWS) * k + (i & (TILE_ROWS - 1));
        for (int64_t l = 0; l < k; l += LANES) {
            vec v[LANES];
            load_transposed(smaller(LANES, k - l), smaller(LANES, m - i), a + l + i * lda, lda, v);
            UNROLL for (int r = 0; r < LANES; r++)
            {
                if (l + r < k) {
                    store(to + (l + r) * TILE_ROWS, v[r]);
                }
            }
        }
    }
}

/* Asks for the next columns of C, and the entries of B that go with them, while the present ones are worked on. */
INLINE void prefetch_columns(const product *p, int64_t m, const double *b, const double *c)
{
    for (int64_t j = 0; j < TILE_COLUMNS; j++) {
        for (int64_t i = 0; i < m; i += 8) {
            __builtin_prefetch(c + i + j * p->ldc, 1, 2);
        }
    }
    for (int64_t l = 0; p->b_across == 1 && l < p->depth; l++) {
        __builtin_prefetch(b + l * p->b_down + TILE_COLUMNS - 1, 0, 2);
    }
}

/* The two packed forms are out of line so that other calls do not pay for their stack frames. */
static __attribute__((noinline)) void multiply_blocked(product p, nkal_operand op_a, int64_t m, int64_t n,
                                                       const double *a, const double *b, double *c)
{
    _Alignas(64) double packed[BLOCK_ROWS * BLOCK_DEPTH];
    const int64_t k = p.depth, lda = p.lda, blocks = (k + BLOCK_DEPTH - 1) / BLOCK_DEPTH;
    const int64_t depth = (k + blocks - 1) / blocks;
    const int beyond_cache = (m + k) * n > 131072;
    p.lda = TILE_ROWS;
    for (int64_t l = 0; l < k; l += depth) {
        p.depth = smaller(depth, k - l);
        for (int64_t i = 0; i < m; i += BLOCK_ROWS) {
            const int64_t rows = smaller(BLOCK_ROWS, m - i);
            pack(op_a, rows, p.depth, op_a == NKAL_PLAIN ? a + i + l * lda : a + l + i * lda, lda, packed);
            int64_t j = 0;
            const double *b_rows = b + l * p.b_down;
            for (; beyond_cache && j + TILE_COLUMNS + TILE_COLUMNS <= n; j += TILE_COLUMNS) {
                const int64_t next = j + TILE_COLUMNS;
                prefetch_columns(&p, rows, b_rows + next * p.b_across, c + i + next * p.ldc);
                sweep(&p, rows, TILE_COLUMNS, packed, p.depth, b_rows + j * p.b_across, c + i + j * p.ldc);
            }
            sweep(&p, rows, n - j, packed, p.depth, b_rows + j * p.b_across, c + i + j * p.ldc);
        }
        p.beta = 1;
    }
}

static __attribute__((noinline)) void multiply_small_transposed(product *p, int64_t m, int64_t n, const double *a,
                                                                const double *b, double *c)
{
    _Alignas(64) double packed[SMALL_BLOCK];
    pack(NKAL_TRANSPOSED, m, p->depth, a, p->lda, packed);
    p->lda = TILE_ROWS;
    sweep(p, m, n, packed, p->depth, b, c);
}

/* y[j step] <- alpha (column j of M)'x + beta y[j step], for the n columns of M. */
static void dots(const product *p, int64_t n, const double *matrix, int64_t ld, const double *x, double *y,
                 int64_t step)
{
    for (int64_t j = 0; j < n; j += DOT_COLUMNS) {
        vec sum[DOT_COLUMNS] = {{0}};
        for (int64_t l = 0; l < p->depth; l += LANES) {
            const int64_t count = smaller(LANES, p->depth - l);
            const vec factor = load_first(x + l, count);
            UNROLL for (int r = 0; r < DOT_COLUMNS; r++)
            {
                sum[r] += factor * load_first(matrix + l + smaller(j + r, n - 1) * ld, count);
            }
        }
        UNROLL for (int r = 0; r < DOT_COLUMNS; r++)
        {
            if (j + r < n) {
                double *to = y + (j + r) * step;
                *to = p->alpha * sum_lanes(sum[r]) + (p->beta == 0 ? 0 : p->beta * *to);
            }
        }
    }
}

void ISA_NAME(multiply)(nkal_operand op_a, nkal_operand op_b, int64_t m, int64_t n, int64_t k, double alpha,
                        const double *a, int64_t lda, const double *b, int64_t ldb, double beta, double *c, int64_t ldc)
{
    product p = {k, lda, op_b == NKAL_PLAIN ? 1 : ldb, op_b == NKAL_PLAIN ? ldb : 1, ldc, alpha, beta};
    const int rows_contiguous = op_a == NKAL_TRANSPOSED || lda == 1;
    if (k >= LANES && rows_contiguous && p.b_down == 1 && n <= 2) {
        for (int64_t j = 0; j < n; j++) {
            dots(&p, m, a, lda, b + j * p.b_across, c + j * ldc, 1);
        }
    } else if (k >= LANES && rows_contiguous && p.b_down == 1 && m <= 2) {
        for (int64_t i = 0; i < m; i++) {
            dots(&p, n, b, ldb, a + i * lda, c + i, ldc);
        }
    } else if (k == 0 || (op_a == NKAL_PLAIN && (lda * k <= 8192 || n <= TILE_COLUMNS + TILE_COLUMNS))) {
        sweep(&p, m, n, a, 1, b, c);
    } else if (op_a == NKAL_TRANSPOSED && ((m + TILE_ROWS - 1) & -TILE_ROWS) * k <= SMALL_BLOCK) {
        multiply_small_transposed(&p, m, n, a, b, c);
    } else {
        multiply_blocked(p, op_a, m, n, a, b, c);
    }
}
