/* The entry points: they choose a build of the step, carve the workspace, and move the state in and out of it. */
#include "kalman/blocked_update.h"
#include "kalman/builds.h"
#include "kalman/collapse.h"
#include "kalman/information.h"
#include "kalman/lanes.h"
#include "kalman/root.h"
#include "kalman/sparse.h"
#include "kalman/steady.h"

/* Measured: a collapse costs about as much as this many values taken as they are. */
static int64_t collapse_from(const nkal_system *system)
{
    const int64_t q = system->signal.count;
    if (system->form == NKAL_FORM_AUTOMATIC) {
        return smaller(2 * q + 10, q + q / 2 + 32);
    }
    return system->form == NKAL_FORM_COLLAPSED ? 1 : INT64_MAX;
}

/* The history of a step in the covariance form that takes `count` values. */
static int64_t step_history(const pass *s, int64_t count, bool collapsed)
{
    int64_t length = record_length(updates_payload(s, s->ld, RECORD_SCALARS, count, collapsed));
    if (prefers_panels(s, s->m, count)) {
        const int64_t width = panel_width(s);
        length = count / width * record_length(updates_payload(s, s->ld, RECORD_PANEL, width, collapsed)) +
                 record_length(updates_payload(s, s->ld, RECORD_PANEL, count % width, collapsed));
    }
    return length + record_length(s->ld * (s->m + 1));
}

static void describe(pass *s, const nkal_context *context, const nkal_system *system, bool square_root)
{
    *s = (pass){.context = context,
                .system = system,
                .ops = vector_ops_for(context),
                .steps = steps_for(context->isa, system->transition_nonzeros ? INT32_MAX : system->states),
                .m = system->states,
                .q = system->signal.count,
                .panel = larger(SLAB, system->signal.count),
                .collapse_from = collapse_from(system),
                .tally = {.product = 1},
                .entry = -1};
    s->ld = (s->m + s->steps->lanes - 1) & -s->steps->lanes;
    if (system->form == NKAL_FORM_SPARSE && s->ld > SHORT_LD / 2 && s->ld < SHORT_LD) {
        s->ld = SHORT_LD;
    }
    if (square_root) {
        s->step_history = root_step_history(s);
    } else if (system->form == NKAL_FORM_SPARSE) {
        s->step_history = sparse_step_history(s);
    } else {
        s->step_history = larger(step_history(s, system->widest, false), step_history(s, s->q, true));
    }
}

/* Returns how many of the first numbers must start as zeros. The layout of the covariance form comes first, so that
   what it has prepared outlasts a segment of the square-root form. */
static int64_t carve(pass *s, bool square_root, arena *from)
{
    const int64_t square = s->ld * s->ld;
    const int64_t small_square = s->ld <= LARGEST_FIXED_LD ? square : 0;
    take(from, s->system->transition_nonzeros ? s->steps->lanes : 0); /* a shifted load may start before a */
    s->a = take(from, s->ld);
    s->variances = take(from, s->ld);
    s->scale = take(from, s->ld);
    s->r = take(from, s->ld);
    s->smoothed = take(from, s->ld);
    s->p = take(from, square);
    s->n = take(from, square);
    s->complement = take(from, square);
    s->t = take(from, small_square);
    s->q_dense = take(from, small_square);
    s->grad_t = take(from, small_square);
    s->grad_q = take(from, small_square);
    const int64_t zeros = from->used;

    const int64_t side = larger(s->ld, s->panel);
    s->product = take(from, small_square);
    s->earlier_p = take(from, square);
    for (size_t i = 0; i < sizeof s->vectors / sizeof *s->vectors; i++) {
        s->vectors[i] = take(from, side);
    }
    s->ones = take(from, SLAB);
    s->index = take_integers(from, s->system->widest + 1);
    for (int i = 0; i < WORK_MATRICES; i++) {
        s->work[i] = take(from, (side + 8) * side);
    }
    s->spare_record = take(from, updates_payload(s, s->ld, RECORD_PANEL, s->panel, true));
    carve_collapse(s, from);
    carve_steady(s, from);
    carve_structure(s, from);
    carve_sparse(s, from);
    if (square_root) {
        s->root_space = take(from, 0);
        carve_root(s, from);
        carve_information(s, from);
    }
    return zeros;
}

/* The pass itself heads the workspace, so that a stream's next call can resume it. */
enum { PASS_LENGTH = (sizeof(pass) + 63) / 64 * 8 };

void nkal_kalman_measure(const nkal_context *context, const nkal_system *system, int32_t square_root,
                         nkal_kalman_sizes *sizes)
{
    pass s;
    arena counted = {0};
    describe(&s, context, system, square_root);
    carve(&s, square_root, &counted);
    sizes->workspace = PASS_LENGTH + counted.used;
    if (!square_root && system->form == NKAL_FORM_SPARSE) {
        measure_sparse(&s, sizes);
        return;
    }
    sizes->usual_step = s.step_history;
    if (!square_root) {
        const bool collapses = system->widest >= s.collapse_from;
        sizes->usual_step = step_history(&s, collapses ? s.q : system->widest, collapses) + system->series;
        if (collapses && !system->series && !prefers_panels(&s, s.m, s.collapse_from)) {
            /* Steps of any width mix, and one that is just too narrow to collapse writes the most. */
            sizes->usual_step = larger(sizes->usual_step, step_history(&s, s.collapse_from - 1, false));
        }
    }
    sizes->least_history = s.step_history + record_length(2 * s.ld * (s.m + 1));
}

static pass *begin(const nkal_context *context, const nkal_system *system, const nkal_segment *segment,
                   double *workspace)
{
    pass *s = (pass *)workspace;
    describe(s, context, system, segment->square_root);
    clear(carve(s, segment->square_root, ARENA_OVER(workspace + PASS_LENGTH)), workspace + PASS_LENGTH);
    s->segment = *segment;
    for (int i = 0; i < SLAB; i++) {
        s->ones[i] = 1;
    }
    return s;
}

/* Gives the same results as a pass that begins anew, but keeps P and what was worked out from T and Q. */
static pass *resume(const nkal_system *system, const nkal_segment *segment, double *workspace)
{
    pass *s = (pass *)workspace;
    s->system = system;
    s->segment = *segment;
    s->tally = (tally){.product = 1};
    s->collapse.singular = false;
    clear(s->m, s->scale);
    return s;
}

static nkal_status covariance_filter(pass *s, const nkal_filter_outputs *out, double *state)
{
    const int64_t m = s->m;
    double *variances = state + NKAL_STATE_HEADER + m;
    copy(m, variances, s->variances);
    if (!s->segment.resumes) {
        copy_matrix(m, m, variances + m, m, s->p, s->ld);
    }
    s->collapse.ready = s->segment.prepared;
    const nkal_status status =
        s->sparse_space ? ISA_SELECT(s->context, sparse_filter)(s, out, state) : s->steps->filter(s, out);
    s->segment.prepared = s->collapse.ready;
    if (status != NKAL_OK) {
        return status;
    }
    if (!all_finite(m, s->a) || !all_finite(m, s->scale) || !all_finite(m, s->variances) ||
        !isfinite(s->tally.settled + s->tally.sum + s->tally.product)) {
        return NKAL_INACCURATE;
    }
    for (int64_t j = 0; j < m; j++) {
        variances[j] = s->variances[j] * MOST_CANCELLATION < s->scale[j] ? s->scale[j] : s->variances[j];
    }
    copy_matrix(m, m, s->p, s->ld, variances + m, m);
    return NKAL_OK;
}

static nkal_status covariance_reverse(pass *s, const nkal_reverse_outputs *out, double *adjoint)
{
    return s->sparse_space ? ISA_SELECT(s->context, sparse_reverse)(s, out, adjoint) : s->steps->reverse(s, out);
}

nkal_status nkal_kalman_filter(const nkal_context *context, const nkal_system *system,
                               const nkal_filter_outputs *outputs, nkal_segment *segment, double *state,
                               double *workspace)
{
    pass *s = segment->resumes ? resume(system, segment, workspace) : begin(context, system, segment, workspace);
    s->segment.used = 0;
    s->segment.held = 0;
    s->started = state[NKAL_STATE_STARTED] != 0;
    copy(s->m, state + NKAL_STATE_HEADER, s->a);
    const nkal_status status =
        segment->square_root ? root_filter(s, outputs, state) : covariance_filter(s, outputs, state);
    if (status == NKAL_OK) {
        state[NKAL_STATE_STARTED] = s->started;
        copy(s->m, s->a, state + NKAL_STATE_HEADER);
    }
    tally_settle(&s->tally);
    *segment = s->segment;
    segment->log_likelihood = s->tally.settled;
    return status;
}

nkal_status nkal_kalman_reverse(const nkal_context *context, const nkal_system *system,
                                const nkal_reverse_outputs *outputs, const nkal_segment *segment, double *adjoint,
                                double *workspace)
{
    pass *s = begin(context, system, segment, workspace);
    double *r = adjoint + NKAL_ADJOINT_HEADER;
    copy(s->m, r, s->r);
    copy_matrix(s->m, s->m, r + s->m, s->m, s->n, s->ld);
    const nkal_status status =
        segment->square_root ? root_reverse(s, outputs, adjoint) : covariance_reverse(s, outputs, adjoint);
    copy(s->m, s->r, r);
    copy_matrix(s->m, s->m, s->n, s->ld, r + s->m, s->m);
    return status;
}

void nkal_kalman_lanes(const nkal_context *context, const nkal_system *system, const nkal_sequences *all)
{
    ISA_SELECT(context, filter_lanes)(system, all);
}
