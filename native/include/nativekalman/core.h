/* What every call shares: the status it returns and the context it runs in. */
#ifndef NATIVEKALMAN_CORE_H
#define NATIVEKALMAN_CORE_H

#include "nativekalman/blas.h"

#include <stdint.h>

#if !defined(_WIN32)
#define NKAL_API __attribute__((visibility("default")))
#elif defined(NKAL_BUILDING_CORE)
#define NKAL_API __declspec(dllexport)
#else
#define NKAL_API __declspec(dllimport)
#endif

enum { NKAL_ABI_VERSION = 2 };

typedef enum nkal_status {
    NKAL_OK = 0,
    NKAL_NOT_POSITIVE_DEFINITE = 1,
    NKAL_SINGULAR = 2,
    NKAL_OVERFLOW = 3,
    NKAL_NOT_STABLE = 4,
    NKAL_NOT_CONVERGED = 5,
    NKAL_INACCURATE = 6,   /* the covariance form is losing digits; use the square-root form */
    NKAL_CONTRADICTION = 7 /* a value without noise disagrees with what the earlier values determine */
} nkal_status;

/* The baseline runs everywhere. The next two are for x64, and the last is for Arm64. */
typedef enum nkal_isa { NKAL_ISA_BASELINE = 0, NKAL_ISA_AVX2 = 1, NKAL_ISA_AVX512 = 2, NKAL_ISA_NEON = 3 } nkal_isa;

typedef struct nkal_context {
    const nkal_blas *blas; /* NULL: the core's own kernels do every size */
    nkal_isa isa;          /* one for which nkal_has_isa holds */
} nkal_context;

NKAL_API int32_t nkal_abi_version(void);

/* The size in bytes of the public struct with this name, or 0 if there is none. */
NKAL_API int32_t nkal_struct_size(const char *name);

/* Whether this processor and operating system support the instruction set. */
NKAL_API int32_t nkal_has_isa(nkal_isa isa);

#endif
