/* Linked into the checked build of a user's propagator. GCC calls these functions before each
 * access to memory, so one that touches a guard word stops at its own line, with SIGTRAP.
 */

#include <signal.h>
#include <stddef.h>

#include "guard.h"

#define UNCHECKED __attribute__((no_sanitize_address, visibility("hidden")))

UNCHECKED static void check(const void* start, size_t size) {
    const uint32_t* cell = (const uint32_t*)((uintptr_t)start & ~(uintptr_t)3);
    for (; size && (const char*)cell < (const char*)start + size; cell++) {
        /* One word can match by chance, but not two. */
        if (*cell != GUARD_AT(cell)) continue;
        if (cell[-1] == GUARD_AT(cell - 1) || cell[1] == GUARD_AT(cell + 1)) raise(SIGTRAP);
    }
}

#define ACCESSES(size) \
    UNCHECKED void __asan_load##size##_noabort(void* start) { check(start, size); } \
    UNCHECKED void __asan_store##size##_noabort(void* start) { check(start, size); }

ACCESSES(1) ACCESSES(2) ACCESSES(4) ACCESSES(8) ACCESSES(16)

UNCHECKED void __asan_loadN_noabort(void* start, size_t size) { check(start, size); }
UNCHECKED void __asan_storeN_noabort(void* start, size_t size) { check(start, size); }
UNCHECKED void __asan_handle_no_return(void) {}

#define COPIES(name) \
    void* __real_##name(void*, const void*, size_t); \
    UNCHECKED void* __wrap_##name(void* target, const void* source, size_t size) { \
        check(target, size); \
        check(source, size); \
        return __real_##name(target, source, size); \
    }

COPIES(memcpy) COPIES(memmove)

void* __real_memset(void*, int, size_t);
UNCHECKED void* __wrap_memset(void* target, int byte, size_t size) {
    check(target, size);
    return __real_memset(target, byte, size);
}
