#include "kalman/negligible.h"

void clear_negligible_moments(const pass *s, double *vector, double *matrix)
{
    clear_negligible(s, s->m, vector);
    clear_negligible(s, s->ld * s->m, matrix);
    for (int64_t j = 0; j < s->m && s->system->negligible > 0; j++) {
        if (matrix[j + j * s->ld] == 0) {
            for (int64_t i = 0; i < s->m; i++) {
                matrix[i + j * s->ld] = matrix[j + i * s->ld] = 0;
            }
        }
    }
}
