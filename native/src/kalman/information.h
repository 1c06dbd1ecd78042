/* What values say about the k diffuse coordinates d, gathered until it tells them well apart. Settling d on the first
   values that can would divide by nearly nothing. Meanwhile the filter runs given d (de Jong), and each error
   v = g'd + N(0, F) is rotated into the equations R d = rho + N(0, I). */
#ifndef NKAL_INFORMATION_H
#define NKAL_INFORMATION_H

#include "kalman/factor.h"

/* A direction that values see this faintly, relative to the terms of their loadings, has too few digits. */
#define WEAK 1e-8

typedef struct information {
    double *table; /* k x (k + 2): R, rho, and the squared size of the terms in each column of R */
    int64_t k;
    int64_t count; /* of the values gathered, or 0 */

    /* The rest follows from the table, and is worked out when it is first needed. */
    bool is_ranked, is_solved;
    int64_t rank;
    double least;          /* the smallest pivot over the size of its terms, or 0 if the rank is in doubt */
    double *reduced;       /* k x (k + 1): R and rho, rotated so that R has `rank` rows */
    double *basis, *shift; /* d = B'(shift + e), where the last `rank` of e are white and the others diffuse */
    double log_likelihood; /* what integrating over d adds to that of the rotated errors */
    double *v;
} information;

information carve_information(const pass *s, arena *from);

/* Gathers a value with the loadings z and g = X z, before it changes X. `terms` is the size of the terms of all g.
   Returns what is left of v / sqrt(F). */
double gather(const pass *s, information *self, const factor *of, const double *z, const double *g, double terms,
              double error, double variance);

/* Whether the information tells the directions that it sees well enough apart for the covariance form. */
bool is_ample(const pass *s, const root_space *room, information *self);

/* Works out the basis, shift and log-likelihood. False if a direction is weak: neither seen nor plainly unseen. */
bool solve_information(const pass *s, const root_space *room, information *self);

/* The error of a value over its standard deviation, given the solved information. NaN if it is undetermined. */
double residual_given(const pass *s, const information *self, const double *g, double terms, double error,
                      double variance);

/* Takes a state, in place, to the coordinates e of the solved information. */
void apply_information(const pass *s, const root_space *room, const information *self, double *a, factor *of);

#endif
