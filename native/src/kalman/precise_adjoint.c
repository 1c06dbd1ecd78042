#include "kalman/precise_adjoint.h"

#include "kalman/double_double.h"
#include "kalman/transition.h"

static double_doubles column(const pass *s, double_doubles a, int64_t j)
{
    return (double_doubles){a.high + j * s->ld, a.low + j * s->ld};
}

static void add(const pass *s, int64_t count, double alpha, const double *x_high, const double *x_low, double_doubles y)
{
    if (alpha != 0) {
        ISA_SELECT(s->context, add_precisely)(count, alpha, x_high, x_low, y);
    }
}

double precise_value(const pass *s, double *n_low, const double *z, const double *gain, double precision)
{
    const int64_t m = s->m;
    const double_doubles g = {s->work[0], s->work[1]};
    double d = precision;
    double d_low = 0;
    clear(m, g.high);
    clear(m, g.low);
    for (int64_t j = 0; j < m; j++) {
        add(s, m, gain[j], s->n + j * s->ld, n_low + j * s->ld, g);
    }
    for (int64_t j = 0; j < m; j++) {
        add(s, 1, gain[j], g.high + j, g.low + j, (double_doubles){&d, &d_low});
    }
    add(s, m, -0.5 * d, z, NULL, g);
    add(s, m, -0.5 * d_low, z, NULL, g);
    precise_subtract(s, n_low, z, g.high, g.low);
    return d;
}

/* Only the rows and columns in which z is not zero change. */
void precise_subtract(const pass *s, double *n_low, const double *z, const double *h, const double *h_low)
{
    for (int64_t j = 0; j < s->m; j++) {
        if (z[j] == 0) {
            continue;
        }
        const double_doubles n = column(s, (double_doubles){s->n, n_low}, j);
        add(s, s->m, -z[j], h, h_low, n);
        add(s, s->m, -h[j], z, NULL, n);
        add(s, s->m, h_low ? -h_low[j] : 0, z, NULL, n);
        for (int64_t i = 0; i < s->m; i++) {
            if (z[i] == 0) {
                s->n[j + i * s->ld] = n.high[i];
                n_low[j + i * s->ld] = n.low[i];
            }
        }
    }
}

/* N <- (N T)'. */
static void multiply_and_transpose(const pass *s, double *n_low, int64_t entry)
{
    const int64_t m = s->m;
    const int64_t size = s->system->transition_block;
    const double *t = transition_at(s, entry);
    const double_doubles nt = {s->work[0], s->work[1]};
    clear(s->ld * m, nt.high);
    clear(s->ld * m, nt.low);
    for (int64_t j = 0; j < m; j++) {
        for (int64_t top = j - j % size, i = top; i < smaller(top + size, m); i++) {
            add(s, s->ld, t[j * size + i - top], s->n + i * s->ld, n_low + i * s->ld, column(s, nt, j));
        }
    }
    for (int64_t j = 0; j < m; j++) {
        for (int64_t i = 0; i < m; i++) {
            s->n[i + j * s->ld] = nt.high[j + i * s->ld];
            n_low[i + j * s->ld] = nt.low[j + i * s->ld];
        }
    }
}

void precise_transition(const pass *s, double *n_low, int64_t entry)
{
    multiply_and_transpose(s, n_low, entry);
    multiply_and_transpose(s, n_low, entry);
}
