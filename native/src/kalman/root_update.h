/* The update of the square-root form, one value at a time, and what it adds to the likelihood. */
#ifndef NKAL_ROOT_UPDATE_H
#define NKAL_ROOT_UPDATE_H

#include "kalman/information.h"

/* s->scale holds the lengths of the white part of X's columns at their longest in this step. */
typedef struct root_pass {
    pass *s;
    root_space room;
    factor of;
    int64_t process_rank;
    information gathered;
    double owed;  /* the log-likelihood that has been tallied but not reported */
    bool hurried; /* whether this step has had to settle its information, which it may do only once */
} root_pass;

/* Work of O(k^3) on k coordinates is done at every step only while k is small, and then once in each period. */
static inline bool is_due(int64_t t, int64_t period)
{
    return period <= 8 || t % period == 0;
}

nkal_status root_update(root_pass *self, int64_t t, double *residuals);

/* Makes the tally that of the values so far, or holds it back while the information is weak. */
void root_account(root_pass *self);

#endif
