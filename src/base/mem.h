/* Allocation that cannot fail. Every size taken from input is checked against a stated limit
 * first, and every file is replaced atomically, so running out of memory may simply end the
 * process: it leaves what a kill would. Release with free(). */
#ifndef BASE_MEM_H
#define BASE_MEM_H

#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

void *mem_alloc(size_t count, size_t size) NEVER_NULL; /* zeroed */
void *mem_resize(void *block, size_t count, size_t size) NEVER_NULL;
void *mem_dup(const void *data, size_t size) NEVER_NULL;
char *mem_strdup(const char *text) NEVER_NULL;
char *mem_strndup(const char *text, size_t len) NEVER_NULL;
char *mem_printf(const char *format, ...) PRINTF_LIKE(1, 2) NEVER_NULL;

/* For what another library allocated: ends the process if `block` is null. */
void *mem_check(void *block) NEVER_NULL;

/* Doubles `*capacity` until it holds `count` elements. The new elements are not cleared. */
void *mem_grow(void *block, size_t *capacity, size_t count, size_t size) NEVER_NULL;

#define MEM_NEW(type) ((type *)mem_alloc(1, sizeof(type)))

/* A growing array: LIST(row) rows = {0}; LIST_PUSH(rows, r); ... LIST_FREE(rows); */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *at; /* NOLINT(bugprone-macro-parentheses): a type cannot be bracketed */             \
        size_t count, capacity;                                                                    \
    }
#define LIST_PUSH(list, ...)                                                                       \
    ((list).at = mem_grow((list).at, &(list).capacity, (list).count + 1, sizeof *(list).at),       \
     (list).at[(list).count] = (__VA_ARGS__), (void)(list).count++)
#define LIST_FREE(list) (free((list).at), (void)memset(&(list), 0, sizeof(list)))

static inline size_t size_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t size_max(size_t a, size_t b)
{
    return a > b ? a : b;
}

#endif
