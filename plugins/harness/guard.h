/* Guard words surround the memory that the harness gives to a propagator.
 *
 * Each depends on its own address, so a copy of one that lies elsewhere is not taken for a guard.
 */

#include <stdint.h>

#define GUARD_AT(cell) ((uint32_t)(((uintptr_t)(cell) * UINT64_C(0x9E3779B97F4A7C15)) >> 32))

#ifdef __SANITIZE_ADDRESS__
#define UNDER_SANITIZER 1
#else
#define UNDER_SANITIZER 0
#endif
