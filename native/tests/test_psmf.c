#include "check.h"

static double *filled(int64_t count, double value)
{
    double *block = new_doubles(count);
    for (int64_t i = 0; i < count; i++) {
        block[i] = value;
    }
    return block;
}

/* Only the first series and the first coefficient take part, with V = 0: the local level on 1, missing, 3. The other
   sizes are there for the sanitizer, which sees every array at its exact length. */
static void level_among(const nkal_context *context, int32_t d, int32_t r, int32_t m)
{
    const int64_t square = (int64_t)m * m, cells = (int64_t)3 * d;
    double *zeros = filled(d, 0), *ones = filled(d, 1), *values = filled(cells, NAN);
    nkal_psmf filter = {.series = d, .rank = r, .states = m, .offsets = zeros, .scales = ones, .log_scales = zeros};
    filter.dictionary = filled((int64_t)d * r, 0);
    filter.dictionary_covariance = filled((int64_t)r * r, 0);
    filter.mean = filled(m, 0);
    filter.covariance = filled(square, 0);
    filter.process_covariance = filled(square, 0);
    filter.noise = filled(d, 2);
    filter.dictionary[0] = filter.process_covariance[0] = filter.noise[0] = values[0] = 1;
    values[cells - d] = 3;

    const nkal_psmf_outputs outputs = {new_doubles(cells), new_doubles(cells), new_doubles((int64_t)3 * m),
                                       new_doubles(3 * square), new_doubles(6)};
    double *workspace = new_doubles(nkal_psmf_workspace(context, &filter));
    int32_t failed_row = -1;
    CHECK(nkal_psmf_pass(context, &filter, 3, values, &outputs, &failed_row, workspace) == NKAL_OK);
    CHECK_CLOSE(filter.mean[0], 16.0 / 7, 1e-14);
    CHECK_CLOSE(outputs.predicted_variances[cells - d], 2.5, 1e-14);
    CHECK_CLOSE(outputs.spreads[5], 3.5 / d, 1e-14);

    nkal_psmf_signal(context, &filter, 3, outputs.means, outputs.covariances, outputs.predicted_means,
                     outputs.predicted_variances, workspace);
    CHECK_CLOSE(outputs.predicted_variances[cells - d], 5.0 / 7, 1e-14);

    values[cells - d] = 1e200;
    CHECK(nkal_psmf_pass(context, &filter, 3, values, &outputs, &failed_row, workspace) == NKAL_OVERFLOW);
    CHECK(failed_row == 2);

    double *blocks[] = {zeros,
                        ones,
                        values,
                        workspace,
                        filter.dictionary,
                        filter.dictionary_covariance,
                        filter.mean,
                        filter.covariance,
                        filter.process_covariance,
                        filter.noise,
                        outputs.predicted_means,
                        outputs.predicted_variances,
                        outputs.means,
                        outputs.covariances,
                        outputs.spreads};
    for (size_t i = 0; i < sizeof blocks / sizeof blocks[0]; i++) {
        free(blocks[i]);
    }
}

static void level(const nkal_context *context)
{
    for (int32_t r = 1; r <= 18; r++) {
        level_among(context, 1 + 5 * (r - 1), r, r);
        level_among(context, 20 - r, r, 2 * r);
    }
}

int main(void)
{
    on_every_isa(level);
    return 0;
}
