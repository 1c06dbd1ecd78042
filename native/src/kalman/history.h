/* The history: a stack of records that the filter pushes and the reverse sweep pops. */
#ifndef NKAL_HISTORY_H
#define NKAL_HISTORY_H

#include "kalman/pass.h"

typedef enum record_kind {
    RECORD_STATE,
    RECORD_SCALARS,
    RECORD_PANEL,
    RECORD_PAIR,
    RECORD_STEADY,
    RECORD_ROTATION,
    RECORD_ROOT_PREDICTION,
    RECORD_SPREAD,
    RECORD_STEP,       /* the kept means and the errors; the detail is the line on which its spread starts */
    RECORD_DETERMINED, /* P z - K F and F, of the value whose rotation is below it */
    RECORD_GATHERED,   /* g / F of the value below it */
    RECORD_INFORMATION /* B, the shift, and the rows of X that became white; the detail counts those */
} record_kind;

/* Stored in the last two doubles of its record, which is whole cache lines long. */
struct record {
    int32_t kind, count, detail, lines;
};

static inline int64_t record_length(int64_t payload)
{
    return (payload + 2 + 7) & ~(int64_t)7;
}

/* Returns the payload. */
static inline double *push(pass *s, record_kind kind, int64_t count, int64_t detail, int64_t payload)
{
    if (!s->segment.history) {
        return s->spare_record;
    }
    const int64_t length = record_length(payload);
    double *start = s->segment.history + s->segment.used;
    const record label = {(int32_t)kind, (int32_t)count, (int32_t)detail, (int32_t)(length / 8)};
    memcpy(start + length - 2, &label, sizeof label);
    s->segment.used += length;
    return start;
}

static inline record peek(const pass *s)
{
    record label;
    memcpy(&label, s->segment.history + s->segment.used - 2, sizeof label);
    return label;
}

/* Afterwards the record's payload is `popped(s)`. */
static inline record pop(pass *s)
{
    const record label = peek(s);
    s->segment.used -= (int64_t)label.lines * 8;
    return label;
}

static inline double *popped(const pass *s)
{
    return s->segment.history + s->segment.used;
}

static inline bool history_is_full(const pass *s)
{
    return s->segment.history && s->segment.used + s->step_history > s->segment.capacity;
}

/* The payload of RECORD_SCALARS and RECORD_PANEL, whose detail is 1 after a collapse. Each value's error, precision
   1 / F and gain are given the values before it. */
typedef struct updates {
    double *gains;    /* ld x count */
    double *loadings; /* q x count: a panel's decorrelated loadings, or those that a collapse made */
    double *mixing;   /* count x count: E', where a panel's errors are E v */
    double *errors, *precisions;
    int32_t *index;
} updates;

static inline int64_t updates_payload(const pass *s, int64_t ld, record_kind kind, int64_t count, bool collapsed)
{
    return count * (ld + 3 + (kind == RECORD_PANEL ? s->q + count : 0) + (kind == RECORD_SCALARS && collapsed) * s->q);
}

static inline updates updates_at(const pass *s, int64_t ld, double *start, record_kind kind, int64_t count,
                                 bool collapsed)
{
    double *loadings = start + count * ld;
    double *mixing = loadings + (kind == RECORD_PANEL || collapsed ? count * s->q : 0);
    double *errors = mixing + (kind == RECORD_PANEL ? count * count : 0);
    return (updates){start, loadings, mixing, errors, errors + count, (int32_t *)(errors + 2 * count)};
}

static inline updates push_updates(pass *s, int64_t ld, record_kind kind, int64_t count, bool collapsed)
{
    double *start = push(s, kind, count, collapsed, updates_payload(s, ld, kind, count, collapsed));
    return updates_at(s, ld, start, kind, count, collapsed);
}

#endif
