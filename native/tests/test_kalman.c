/* Every form of the filter against a textbook one, and the reverse sweep against differences of that. The arrays have
   their exact sizes, so the sanitizers see the kernels' edges. The C# suite holds the rest to dense conditioning. */
#include "matrices.h"

typedef struct sample {
    nkal_system system;
    int64_t m, p, n;
    double *t, *q, *z, *noise, *values, *start;
} sample;

static sample new_sample(int64_t m, int64_t p, int64_t n, double missing, int64_t sequences)
{
    sample x = {.m = m, .p = p, .n = n};
    double *root = new_random(m * m, 1);
    x.t = new_random(m * m, 2);
    x.q = new_product("NT", m, m, m, root, root);
    x.start = new_product("TN", m, m, m, root, root);
    x.z = new_random(m * p, 3);
    x.noise = new_random(p, 4);
    x.values = new_random(sequences * n * p, 5);
    uint64_t seed = 6;
    for (int64_t i = 0; i < m * m; i++) {
        x.t[i] /= sqrt((double)m);
    }
    for (int64_t i = 0; i < p; i++) {
        x.noise[i] += 1.5;
    }
    for (int64_t i = 0; i < sequences * n * p; i++) {
        x.values[i] = fabs(next_uniform(&seed)) < missing ? NAN : x.values[i];
    }
    const int32_t size = (int32_t)m;
    x.system = (nkal_system){.transitions = x.t,
                             .process = x.q,
                             .values = x.values,
                             .loadings = x.z,
                             .noise = x.noise,
                             .signal = {.count = size},
                             .states = size,
                             .transition_block = size,
                             .process_block = size,
                             .series = (int32_t)p,
                             .widest = (int32_t)p};
    free(root);
    return x;
}

static double textbook_update(int64_t m, const double *z, double noise, double value, double *a, double *p)
{
    double *pz = new_product("NN", m, 1, m, p, z);
    const double variance = product_entry("TN", 1, 1, m, z, pz, 0, 0) + noise;
    const double error = value - product_entry("TN", 1, 1, m, z, a, 0, 0);
    for (int64_t i = 0; i < m; i++) {
        a[i] += pz[i] * error / variance;
        for (int64_t j = 0; j < m; j++) {
            p[i + j * m] -= pz[i] * pz[j] / variance;
        }
    }
    free(pz);
    return -0.5 * (log(8 * atan(1) * variance) + error * error / variance);
}

static double textbook_likelihood(const sample *x, const double *values)
{
    const int64_t m = x->m;
    double *a = memset(new_doubles(m), 0, (size_t)m * sizeof(double));
    double *p = new_copy(m * m, x->start);
    double total = 0;
    for (int64_t t = 0; t < x->n; t++, values += x->p) {
        for (int64_t k = 0; k < x->p; k++) {
            total += isnan(values[k]) ? 0 : textbook_update(m, x->z + k * m, x->noise[k], values[k], a, p);
        }
        double *ta = new_product("NN", m, 1, m, x->t, a);
        double *tp = new_product("NN", m, m, m, x->t, p);
        for (int64_t i = 0; i < m * m; i++) {
            a[i % m] = ta[i % m];
            p[i] = product_entry("NT", m, m, m, tp, x->t, i % m, i / m) + x->q[i];
        }
        FREE_ALL(ta, tp);
    }
    FREE_ALL(a, p);
    return total;
}

static double difference(const sample *x, double *parameter)
{
    const double value = *parameter;
    *parameter = value + 1e-5;
    const double above = textbook_likelihood(x, x->values);
    *parameter = value - 1e-5;
    const double below = textbook_likelihood(x, x->values);
    *parameter = value;
    return (above - below) / 2e-5;
}

static double *new_zeros(int64_t count)
{
    return memset(new_doubles(count), 0, (size_t)count * sizeof(double));
}

/* `expected` is the log-likelihood, and its derivatives by the last entries of T, Q, Z and the noise. */
static void check_form(const nkal_context *context, const sample *x, nkal_update_form form, const double *expected)
{
    const int64_t m = x->m;
    nkal_system system = x->system;
    system.form = form;
    if (form == NKAL_FORM_SPARSE) {
        system.transition_nonzeros = (int32_t)(m * m);
        system.kept = (int32_t)m;
    }
    nkal_segment segment = {.end = (int32_t)x->n, .square_root = form == NKAL_FORM_SQUARE_ROOT};
    nkal_kalman_sizes sizes;
    nkal_kalman_measure(context, &system, segment.square_root, &sizes);
    segment.capacity = sizes.least_history * (x->n + 1);
    segment.history = new_doubles(segment.capacity);
    double *workspace = new_doubles(sizes.workspace);
    double *state = new_zeros(NKAL_STATE_HEADER + 2 * m * (m + 1));
    memcpy(state + NKAL_STATE_HEADER + 2 * m, x->start, (size_t)(m * m) * sizeof(double));
    const nkal_filter_outputs nothing = {0};
    CHECK(nkal_kalman_filter(context, &system, &nothing, &segment, state, workspace) == NKAL_OK);
    CHECK(segment.end == x->n);
    CHECK_CLOSE(segment.log_likelihood, expected[0], 1e-10);

    double *adjoint = new_zeros(NKAL_ADJOINT_HEADER + m * (m + 1) + (segment.square_root ? m * (20 * m + 3) : 0));
    const nkal_reverse_outputs out = {.smoothed = {.view = system.signal,
                                                   .variance = new_doubles(x->n * m),
                                                   .signal_variance = new_doubles(x->n * x->p)},
                                      .lag_covariance = form == NKAL_FORM_SPARSE ? NULL : new_doubles(x->n * m * m),
                                      .grad_transition = new_zeros(m * m),
                                      .grad_process = new_zeros(m * m),
                                      .grad_loading = new_zeros(m * x->p),
                                      .grad_noise = new_zeros(x->p)};
    CHECK(nkal_kalman_reverse(context, &system, &out, &segment, adjoint, workspace) == NKAL_OK);
    CHECK_CLOSE(out.grad_transition[m * m - 1], expected[1], 1e-5);
    CHECK_CLOSE(out.grad_process[m * m - 1], expected[2], 1e-5);
    CHECK_CLOSE(out.grad_loading[m * x->p - 1], expected[3], 1e-5);
    CHECK_CLOSE(out.grad_noise[x->p - 1], expected[4], 1e-5);
    for (int64_t i = 0; i < x->n * m; i++) {
        CHECK(out.smoothed.variance[i] > 0);
    }
    FREE_ALL(segment.history, workspace, state, adjoint, out.smoothed.variance, out.smoothed.signal_variance,
             out.grad_transition, out.grad_process, out.grad_loading, out.grad_noise);
    free(out.lag_covariance);
}

static void check_lanes(const nkal_context *context, const sample *x, int64_t count)
{
    const nkal_sequences all = {.covariance = x->start,
                                .log_likelihoods = new_doubles(count),
                                .filtered = new_doubles(count * x->n * x->m),
                                .view = x->system.signal,
                                .count = (int32_t)count,
                                .steps = (int32_t)x->n};
    nkal_kalman_lanes(context, &x->system, &all);
    for (int64_t i = 0; i < count; i++) {
        CHECK_CLOSE(all.log_likelihoods[i], textbook_likelihood(x, x->values + i * x->n * x->p), 1e-10);
    }
    FREE_ALL(all.log_likelihoods, all.filtered);
}

/* Leaves a companion matrix that shifts down if `shift` is 1, or up if it is -1, with one more state in front. */
static void make_companion(const sample *x, int shift)
{
    for (int64_t j = 0; j < x->m; j++) {
        for (int64_t i = 0; i < x->m; i++) {
            const double coefficient = (shift > 0 ? i : j) == 1 ? 0.3 * x->t[i + j * x->m] : 0;
            x->t[i + j * x->m] = i + j == 0 || (i > 0 && j > 0 && i - j == shift) ? 1 : coefficient;
        }
    }
}

static void check_size(int64_t m, int64_t p, int64_t n, double missing, int shift)
{
    const int64_t sequences = m <= NKAL_MOST_LANE_STATES ? 11 : 1;
    const sample x = new_sample(m, p, n, missing, sequences);
    if (shift != 0) {
        make_companion(&x, shift);
    }
    const double expected[] = {textbook_likelihood(&x, x.values), difference(&x, &x.t[m * m - 1]),
                               difference(&x, &x.q[m * m - 1]), difference(&x, &x.z[m * p - 1]),
                               difference(&x, &x.noise[p - 1])};
    for (int isa = NKAL_ISA_BASELINE; isa <= NKAL_ISA_NEON; isa++) {
        if (!nkal_has_isa((nkal_isa)isa)) {
            continue;
        }
        const nkal_context context = {.isa = (nkal_isa)isa};
        for (int form = NKAL_FORM_AUTOMATIC; form <= NKAL_FORM_SPARSE; form++) {
            check_form(&context, &x, (nkal_update_form)form, expected);
        }
        if (sequences > 1) {
            check_lanes(&context, &x, sequences);
        }
    }
    FREE_ALL(x.t, x.q, x.z, x.noise, x.values, x.start);
}

/* The log-likelihood from a diffuse start, and with `out` the reverse sweep. */
static double run_diffuse(const sample *x, const nkal_filter_outputs *forward, const nkal_reverse_outputs *out)
{
    const int64_t m = x->m;
    const nkal_context context = {.isa = widest_isa()};
    nkal_system system = x->system;
    system.form = NKAL_FORM_SQUARE_ROOT;
    nkal_kalman_sizes sizes;
    nkal_kalman_measure(&context, &system, 1, &sizes);
    nkal_segment segment = {.capacity = sizes.least_history * (x->n + 1), .end = (int32_t)x->n, .square_root = 1};
    segment.horizon = segment.end;
    segment.history = new_doubles(segment.capacity);
    double *workspace = new_doubles(sizes.workspace);
    double *state = new_zeros(NKAL_STATE_HEADER + m * (3 * m + 4));
    double *adjoint = new_zeros(NKAL_ADJOINT_HEADER + m * (m + 1) + m * (20 * m + 3));
    for (int64_t j = 0; j < m; j++) {
        state[NKAL_STATE_HEADER + 2 * m + j * (m + 1)] = INFINITY;
    }
    CHECK(nkal_kalman_filter(&context, &system, forward, &segment, state, workspace) == NKAL_OK);
    CHECK(!out || nkal_kalman_reverse(&context, &system, out, &segment, adjoint, workspace) == NKAL_OK);
    FREE_ALL(segment.history, workspace, state, adjoint);
    return segment.log_likelihood;
}

/* With T near the identity, each step's values are nearly those of the step before, so information is gathered. */
static void check_diffuse(int64_t m, int64_t p, int64_t n)
{
    const sample x = new_sample(m, p, n, 0.1, 1);
    for (int64_t i = 0; i < m * m; i++) {
        x.t[i] = 0.05 * x.t[i] + (i % (m + 1) == 0);
    }
    const nkal_filter_outputs forward = {.filtered = {.view = x.system.signal, .variance = new_doubles(n * m)},
                                         .terms = new_doubles(n),
                                         .residuals = new_doubles(n * p)};
    const nkal_reverse_outputs out = {.smoothed = {.view = x.system.signal, .variance = new_doubles(n * m)},
                                      .grad_transition = new_zeros(m * m),
                                      .grad_process = new_zeros(m * m),
                                      .grad_loading = new_zeros(m * p),
                                      .grad_noise = new_zeros(p)};
    run_diffuse(&x, &forward, &out);
    double *const parameters[] = {x.t, x.q, x.z, x.noise};
    const double slopes[] = {*out.grad_transition, *out.grad_process, *out.grad_loading, *out.grad_noise};
    for (int i = 0; i < 4; i++) {
        const double value = *parameters[i];
        *parameters[i] = value + 1e-6;
        const double above = run_diffuse(&x, &forward, NULL);
        *parameters[i] = value - 1e-6;
        CHECK_CLOSE(slopes[i], (above - run_diffuse(&x, &forward, NULL)) / 2e-6, 1e-5);
        *parameters[i] = value;
    }
    FREE_ALL(forward.filtered.variance, forward.terms, forward.residuals, out.smoothed.variance, out.grad_transition,
             out.grad_process, out.grad_loading, out.grad_noise, x.t, x.q, x.z, x.noise, x.values, x.start);
}

int main(void)
{
    static const int64_t sizes[] = {1, 2, 3, 4, 5, 6, 8, 9, 12, 13, 16, 17, 27};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++) {
        check_size(sizes[i], 3, 9, 0.3, 0);
        check_size(sizes[i], 1, 9, 0.3, i % 2 == 0 ? 1 : -1);
        check_size(sizes[i], 75, 5, 0.1, 0);
    }
    check_size(43, 2, 5, 0.1, 1);
    check_size(43, 2, 5, 0.1, -1);
    check_size(67, 70, 3, 0.1, 0);
    check_size(3, 5, 200, 0, 0);
    check_size(11, 70, 120, 0, 0);
    check_size(18, 19, 120, 0, 0);
    check_diffuse(3, 1, 40);
    check_diffuse(5, 2, 12);
    check_diffuse(13, 5, 60);
    return 0;
}
