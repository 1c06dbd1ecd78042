/* Included in every source. Binds the functions that later glibc releases have reissued to their first versions, so
   that a core built on a new system loads on glibc 2.28. A function that is not called costs nothing here. */
#ifndef NKAL_GLIBC_H
#define NKAL_GLIBC_H

#include <stdint.h> /* for __GLIBC__ */

#if defined(__GLIBC__)
#if defined(__x86_64__)
#define FIRST_VERSION(function) __asm__(".symver " #function "," #function "@GLIBC_2.2.5")
#else
#define FIRST_VERSION(function) __asm__(".symver " #function "," #function "@GLIBC_2.17")
#endif
FIRST_VERSION(exp);
FIRST_VERSION(exp2);
FIRST_VERSION(exp10);
FIRST_VERSION(fmod);
FIRST_VERSION(hypot);
FIRST_VERSION(lgamma);
FIRST_VERSION(log);
FIRST_VERSION(log2);
FIRST_VERSION(log10);
FIRST_VERSION(pow);
#undef FIRST_VERSION
#endif

#endif
