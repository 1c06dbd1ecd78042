#include "kalman/double_double.h"

#include "simd/vec.h"

/* The leading 26 bits. A product of two such numbers is exact, so it does not matter whether the compiler fuses it. */
INLINE vec leading_half(vec x)
{
    return (vec)((vec_mask)x & -((int64_t)1 << 27));
}

INLINE void add_lanes(int64_t lanes, vec alpha, const double *x_high, const double *x_low, double *high, double *low)
{
    const vec x = load_first(x_high, lanes);
    const vec y = load_first(high, lanes);
    const vec exact = leading_half(alpha) * leading_half(x);
    const vec sum = y + exact;
    const vec taken = sum - y;
    vec rest = load_first(low, lanes) + ((y - (sum - taken)) + (exact - taken));
    rest += leading_half(alpha) * (x - leading_half(x)) + (alpha - leading_half(alpha)) * x;
    rest = x_low ? rest + alpha * load_first(x_low, lanes) : rest;
    const vec rounded = sum + rest;
    store_first(high, rounded, lanes);
    store_first(low, rest - (rounded - sum), lanes);
}

void ISA_NAME(add_precisely)(int64_t count, double alpha, const double *x_high, const double *x_low, double_doubles y)
{
    int64_t i = 0;
    for (; i + LANES <= count; i += LANES) {
        add_lanes(LANES, splat(alpha), x_high + i, x_low ? x_low + i : NULL, y.high + i, y.low + i);
    }
    if (i < count) {
        add_lanes(count - i, splat(alpha), x_high + i, x_low ? x_low + i : NULL, y.high + i, y.low + i);
    }
}
