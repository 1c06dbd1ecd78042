#include "kalman/transition.h"

#include "kalman/structure.h"
#include "kalman/sums.h"

/* Blocks of one or two states are too small for a matrix product each. Writes the diagonal of op(T) to s->vectors[4]
   and each row's other entry to s->vectors[5]. */
static void split_pairs(const pass *s, int64_t entry, nkal_operand op)
{
    const double *t = transition_at(s, entry);
    const int64_t size = s->system->transition_block;
    double *own = s->vectors[4];
    double *partner = s->vectors[5];
    for (int64_t i = 0; i < s->ld; i++) {
        const int64_t other = i ^ 1;
        own[i] = i < s->m ? t[i * size + (i & (size - 1))] : 0;
        partner[i] = 0;
        if (size == 2 && (i | 1) < s->m) {
            partner[i] = op == NKAL_TRANSPOSED ? t[i * 2 + (other & 1)] : t[other * 2 + (i & 1)];
        }
    }
}

void sandwich_in_pairs(const pass *s, int64_t entry, nkal_operand op, const double *q, double *a)
{
    split_pairs(s, entry, op);
    s->ops->sandwich_pairs(s->m, s->vectors[4], s->vectors[5], q, a, s->ld);
}

static void sparse_transition_times(const sparse_matrix *t, int64_t m, const double *x, double *y)
{
    for (int64_t i = 0; i < m; i++) {
        double sum = 0;
        for (int64_t k = t->row_start[i]; k < t->row_start[i + 1]; k++) {
            sum += t->value[k] * x[t->index[k]];
        }
        y[i] = sum;
    }
}

/* B <- A T'. */
static void times_sparse_rows(const pass *s, const sparse_matrix *t, int64_t rows, const double *a, int64_t lda,
                              double *b, int64_t ldb)
{
    for (int64_t j = 0; j < s->m; j++, b += ldb) {
        const sparse_vector row = row_of(t, j);
        clear(row.count == 0 ? rows : 0, b);
        for (int64_t k = 0; k < row.count; k++) {
            add_scaled(s, rows, row.value[k], a + row.index[k] * lda, k == 0 ? NULL : b, b);
        }
    }
}

/* A <- op(T) A op(T)' for a sparse T. */
static void sandwich_in_place(const pass *s, int64_t entry, nkal_operand op, double *a)
{
    ISA_SELECT(s->context, sparse_sandwich)(s, sparse_transition(s, entry, op), NULL, a);
}

void transition_times(const pass *s, int64_t entry, nkal_operand op, int64_t columns, const double *a, int64_t lda,
                      double *b, int64_t ldb)
{
    const double *t = transition_at(s, entry);
    const int64_t size = s->system->transition_block;
    if (size <= 2) {
        split_pairs(s, entry, op);
        s->ops->mix_pairs(s->m, columns, s->vectors[4], s->vectors[5], a, lda, b, ldb);
        return;
    }
    if (s->structure) {
        for (int64_t j = 0; j < columns; j++) {
            sparse_transition_times(sparse_transition(s, entry, op), s->m, a + j * lda, b + j * ldb);
        }
        return;
    }
    for (int64_t j = 0; j < s->m; j += size) {
        const int64_t n = smaller(size, s->m - j);
        if (columns == 1) {
            (op == NKAL_TRANSPOSED ? s->ops->dots : s->ops->times)(n, n, 1, t + j * size, size, a + j, NULL, b + j);
        } else {
            product(s, op == NKAL_TRANSPOSED ? AtB : AB, n, columns, n, 1, t + j * size, size, a + j, lda, 0, b + j,
                    ldb);
        }
    }
}

void times_transition(const pass *s, int64_t entry, nkal_operand op, int64_t rows, const double *a, int64_t lda,
                      double *b, int64_t ldb)
{
    const int64_t size = s->system->transition_block;
    if (s->structure) {
        times_sparse_rows(s, sparse_transition(s, entry, op == NKAL_PLAIN ? NKAL_TRANSPOSED : NKAL_PLAIN), rows, a, lda,
                          b, ldb);
        return;
    }
    for (int64_t j = 0; j < s->m; j += size) {
        const double *t = transition_at(s, entry) + j * size;
        const int64_t n = smaller(size, s->m - j);
        if (n > 2) {
            product(s, op == NKAL_TRANSPOSED ? ABt : AB, rows, n, n, 1, a + j * lda, lda, t, size, 0, b + j * ldb, ldb);
            continue;
        }
        for (int64_t k = 0; k < n; k++) {
            const double row[2] = {t[k], t[k + (n - 1) * size]};
            s->ops->times(rows, n, 1, a + j * lda, lda, op == NKAL_TRANSPOSED ? row : t + k * size, NULL,
                          b + (j + k) * ldb);
        }
    }
}

/* B <- B + alpha A, both n x n. */
static void add_square(const pass *s, int64_t n, double alpha, const double *a, int64_t lda, double *b, int64_t ldb)
{
    if (n > 4) {
        s->ops->add(n, n, alpha, a, lda, b, ldb);
        return;
    }
    for (int64_t j = 0; j < n; j++, a += lda, b += ldb) {
        for (int64_t i = 0; i < n; i++) {
            b[i] += alpha * a[i];
        }
    }
}

void add_from_blocks(const pass *s, const double *blocks, int64_t size, nkal_operand op, double *dense)
{
    for (int64_t start = 0; start < s->m; start += size) {
        const int64_t n = smaller(size, s->m - start);
        const double *block = blocks + start * size;
        double *corner = dense + start + start * s->ld;
        if (op == NKAL_PLAIN) {
            add_square(s, n, 1, block, size, corner, s->ld);
            continue;
        }
        for (int64_t j = 0; j < n; j++) {
            for (int64_t i = 0; i < n; i++) {
                corner[i + j * s->ld] += block[j + i * size];
            }
        }
    }
}

void add_to_blocks(const pass *s, double alpha, const double *dense, double *blocks, int64_t size)
{
    for (int64_t j = 0; j < s->m; j += size) {
        add_square(s, smaller(size, s->m - j), alpha, dense + j + j * s->ld, s->ld, blocks + j * size, size);
    }
}

void add_product_to_blocks(const pass *s, shape form, int64_t inner, double alpha, const double *a, int64_t lda,
                           const double *b, int64_t ldb, double *blocks, int64_t size)
{
    for (int64_t j = 0; j < s->m; j += size) {
        const int64_t n = smaller(size, s->m - j);
        double *block = blocks + j * size;
        if (form == ABt && inner == 1) {
            s->ops->outer(n, n, alpha, a + j, b + j, block, size);
        } else if (form == ABt) {
            product(s, ABt, n, n, inner, alpha, a + j, lda, b + j, ldb, 1, block, size);
        } else if (n > 4) {
            product(s, AtB, n, n, inner, alpha, a + j * lda, lda, b + j * ldb, ldb, 1, block, size);
        } else {
            for (int64_t k = 0; k < n; k++) {
                s->ops->dots(inner, n, alpha, a + j * lda, lda, b + (j + k) * ldb, block + k * size, block + k * size);
            }
        }
    }
}

void predict_mean(pass *s, int64_t entry)
{
    const double *intercepts = s->system->intercepts;
    transition_times(s, entry, NKAL_PLAIN, 1, s->a, s->ld, s->vectors[0], s->ld);
    add_scaled(s, s->m, 1, s->vectors[0], intercepts ? intercepts + entry * s->m : NULL, s->a);
}

/* C <- A op(T), where that is symmetric. */
static void finish_sandwich(const pass *s, int64_t entry, nkal_operand op, const double *a, double *c)
{
    const int64_t m = s->m;
    if (s->system->transition_block == m && m > 40) {
        lower_product(s, op == NKAL_TRANSPOSED ? ABt : AB, m, m, 1, a, s->ld, transition_at(s, entry), m, 0, c, s->ld);
        s->ops->symmetrize(m, false, c, s->ld);
    } else {
        times_transition(s, entry, op, m, a, s->ld, c, s->ld);
    }
}

void predict_any(pass *s, int64_t entry)
{
    const nkal_system *system = s->system;
    const bool fused = system->transition_block <= 2 && system->process_block == s->m;
    predict_mean(s, entry);
    if (system->transition_block <= 2) {
        sandwich_in_pairs(s, entry, NKAL_PLAIN, fused ? process_at(s, entry) : NULL, s->p);
    } else if (s->structure) {
        sandwich_in_place(s, entry, NKAL_PLAIN, s->p);
    } else {
        transition_times(s, entry, NKAL_PLAIN, s->m, s->p, s->ld, s->work[0], s->ld);
        finish_sandwich(s, entry, NKAL_TRANSPOSED, s->work[0], s->p);
    }
    if (!fused) {
        add_from_blocks(s, process_at(s, entry), system->process_block, NKAL_PLAIN, s->p);
    }
}

void credit_process(const pass *s, const nkal_reverse_outputs *out, int64_t entry, int64_t count, const double *r,
                    const double *n)
{
    for (int64_t j = 0; out->grad_intercept && j < count; j++) {
        double *grad_c = out->grad_intercept + entry * s->m;
        add_scaled(s, s->m, 1, r + j * s->ld, grad_c, grad_c);
    }
    if (out->grad_process) {
        const int64_t size = s->system->process_block;
        double *grad_q = out->grad_process + entry * s->m * size;
        if (count > 0) {
            add_product_to_blocks(s, ABt, count, 0.5, r, s->ld, r, s->ld, grad_q, size);
        }
        if (n) {
            add_to_blocks(s, -0.5, n, grad_q, size);
        }
    }
}

void credit_transition(const pass *s, const nkal_reverse_outputs *out, int64_t entry, shape form, int64_t inner,
                       double alpha, const double *a, int64_t lda, const double *b, int64_t ldb)
{
    const int64_t size = s->system->transition_block;
    if (out->grad_transition && form == AtB && size == s->m && keeps_few(s)) {
        for (int64_t j = 0; j < size; j++) {
            double *column = out->grad_transition + (entry * size + j) * size;
            if (has_role(s, j, NKAL_ROLE_TRANSITION_COLUMN)) {
                s->ops->dots(inner, size, alpha, a, lda, b + j * ldb, column, column);
            }
        }
    } else if (out->grad_transition) {
        add_product_to_blocks(s, form, inner, alpha, a, lda, b, ldb, out->grad_transition + entry * s->m * size, size);
    }
}

void reverse_predict_any(pass *s, const nkal_reverse_outputs *out, int64_t entry, const double *a, const double *p)
{
    const int64_t m = s->m;
    const int64_t ld = s->ld;
    double *later_r = s->vectors[0];
    double *tn = s->work[0];
    credit_process(s, out, entry, 1, s->r, s->n);

    copy(m, s->r, later_r);
    transition_times(s, entry, NKAL_TRANSPOSED, 1, later_r, ld, s->r, ld);
    s->ops->times(m, m, 1, p, ld, s->r, a, s->smoothed);
    credit_transition(s, out, entry, ABt, 1, 1, later_r, ld, s->smoothed, ld);

    const bool pairs = s->system->transition_block <= 2;
    if (!(pairs || s->structure) || out->grad_transition) {
        transition_times(s, entry, NKAL_TRANSPOSED, m, s->n, ld, tn, ld);
        credit_transition(s, out, entry, AtB, m, -1, tn, ld, p, ld);
    }
    if (pairs) {
        sandwich_in_pairs(s, entry, NKAL_TRANSPOSED, NULL, s->n);
    } else if (s->structure) {
        sandwich_in_place(s, entry, NKAL_TRANSPOSED, s->n);
    } else {
        finish_sandwich(s, entry, NKAL_PLAIN, tn, s->n);
    }
}
