#include "kalman/sparse.h"

#include "kalman/factor.h"
#include "kalman/sums.h"

static sparse_space carve_room(const pass *s, arena *from)
{
    const int64_t p = s->system->widest;
    sparse_space room = {0};
    room.all.states = take_integers(from, s->m);
    room.kept.states = take_integers(from, s->m);
    room.free_rows.states = take_integers(from, s->m);
    room.free_process.states = take_integers(from, s->m);

    room.loadings = (sparse_vector *)take(from, p * (int64_t)(sizeof(sparse_vector) / sizeof(double)));
    room.loading_index = take_integers(from, p * s->m);
    room.loading_value = take(from, p * s->m);
    room.loading_dense = take(from, p * s->ld);
    for (size_t i = 0; i < sizeof room.vectors / sizeof *room.vectors; i++) {
        room.vectors[i] = take(from, s->ld);
    }
    room.update = carve_low_rank(s, 2 * p, from);
    room.gains = take(from, s->ld * p);
    room.errors = take(from, p);
    room.variances = take(from, p);
    room.precisions = take(from, p);
    room.process_places = take_integers(from, 2 * s->ld);
    room.process_values = take(from, 2 * s->ld);
    room.transition_part = take(from, s->ld * s->system->kept);
    room.loading_part = take(from, s->ld * p);
    room.d = take(from, p);
    return room;
}

void carve_sparse(pass *s, arena *from)
{
    if (s->system->form == NKAL_FORM_SPARSE) {
        s->sparse_space = take(from, 0);
        carve_room(s, from);
    }
}

static void select_if(bool chosen, int32_t state, selection *among)
{
    among->states[among->count] = state;
    among->count += chosen;
}

sparse_space open_sparse(const pass *s)
{
    sparse_space room = carve_room(s, ARENA_OVER(s->sparse_space));
    for (int32_t j = 0; j < s->m; j++) {
        select_if(true, j, &room.all);
        select_if(has_role(s, j, NKAL_ROLE_KEPT), j, &room.kept);
        select_if(has_role(s, j, NKAL_ROLE_TRANSITION_ROW), j, &room.free_rows);
        select_if(has_role(s, j, NKAL_ROLE_PROCESS), j, &room.free_process);
    }
    if (s->system->series) {
        const batch values = batch_of(s, 0);
        list_loadings(s, &room, &values);
    }
    return room;
}

void list_loadings(const pass *s, const sparse_space *room, const batch *values)
{
    for (int64_t i = 0; i < values->length; i++) {
        const double *z = state_loadings(s, values->loadings + i * s->q, s->vectors[1]);
        int32_t *index = room->loading_index + i * s->m;
        double *value = room->loading_value + i * s->m;
        int64_t count = 0;
        for (int32_t j = 0; j < s->m; j++) {
            index[count] = j;
            value[count] = z[j];
            count += z[j] != 0;
        }
        double *dense = is_long(s, count) ? room->loading_dense + i * s->ld : NULL;
        if (dense) {
            copy(s->m, z, dense);
            clear(s->ld - s->m, dense + s->m);
        }
        room->loadings[i] = (sparse_vector){index, value, count, dense};
    }
}

bool is_noiseless(const batch *values)
{
    for (int64_t i = 0; i < values->length; i++) {
        if (values->noise[i] != 0) {
            return false;
        }
    }
    return values->length > 0;
}

static int64_t step_records(const pass *s, int64_t kept, int64_t values, int64_t k)
{
    return record_length(spread_payload(s, kept, values, k)) + record_length(values + kept);
}

/* What a value adds if it determines a diffuse coordinate. */
static int64_t diffuse_records(const pass *s)
{
    return record_length(ROTATION_SIZE + s->m) + record_length(s->ld + 1);
}

int64_t sparse_step_history(const pass *s)
{
    const int64_t p = s->system->widest;
    return step_records(s, s->system->kept, p, s->m) + p * diffuse_records(s) +
           (s->system->copies ? step_records(s, s->m, 0, s->m) : 0);
}

void measure_sparse(const pass *s, nkal_kalman_sizes *sizes)
{
    sizes->usual_step = step_records(s, s->system->kept, s->system->widest, 0);
    sizes->least_history = s->step_history + step_records(s, s->system->kept, 0, s->m);
}
