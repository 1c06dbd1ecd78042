/* The diffuse part of the sparse form. The state is a + A d + N(0, P) with k diffuse coordinates d, and each value that
   sees them determines one. A start in which a value sees them only weakly is left to the square-root form. */
#ifndef NKAL_SPARSE_DIFFUSE_H
#define NKAL_SPARSE_DIFFUSE_H

#include "kalman/sparse.h"

typedef struct diffuse_state {
    double *a; /* ld x k */
    int64_t k;
    double *squares; /* of the lengths of A's rows */
} diffuse_state;

typedef enum diffuse_sight { SEES_NOTHING, SEES_WEAKLY, SEES_PLAINLY } diffuse_sight;

/* Takes A from the state, or from the infinite variances in P of one that has not started. */
void load_diffuse(const pass *s, diffuse_state *self, const double *state, double *p);

/* A <- T A. False if that leaves nothing of A, so that no value can ever determine d. */
bool predict_diffuse(const pass *s, const diffuse_state *self, const sparse_matrix *t);

/* g <- A'z. */
diffuse_sight look_diffuse(const pass *s, const diffuse_state *self, const sparse_vector *z, double *g);

/* Rotates d so that the value sees only its last coordinate, as sigma d, and drops that. Returns sigma^2 and writes
   the gain. g is overwritten. */
double determine_coordinate(pass *s, diffuse_state *self, double *g, double *gain);

/* Makes infinite the variances that have been written for step t and depend on d. */
void mark_undetermined(const pass *s, const diffuse_state *self, const sparse_space *room, const nkal_moments *out,
                       int64_t t);

/* Durbin and Koopman's r1, N1 and N2 in the coordinates d: u = A'r1, Y = N1 A and W = A'N2 A. The smoothed state is
   a + P r + A u, and its covariance P - P N P - P Y A' - A Y'P - A W A'. */
typedef struct diffuse_adjoint {
    double *u, *y, *w; /* ld x k, and k x k with ld rows */
    int64_t k;
    bool keeps_y, keeps_w;
} diffuse_adjoint;

/* Y <- L'Y with L = I - K z'. */
void reverse_diffuse_gain(const pass *s, const diffuse_adjoint *self, const sparse_vector *z, const double *gain);

/* Pops a value that determined a coordinate, and adds that coordinate. r and N are still those after the value. */
void reverse_coordinate(pass *s, diffuse_adjoint *self, const sparse_vector *z, const double *gain, double error);

#endif
