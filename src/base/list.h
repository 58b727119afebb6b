/* Arrays that grow. A list starts as zeros, and is freed with its items. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

// NOLINTBEGIN(bugprone-macro-parentheses, bugprone-sizeof-expression): `Type` is a type
#define LIST(Type)                                                                                 \
  struct {                                                                                         \
    Type *items;                                                                                   \
    size_t count, capacity;                                                                        \
  }

/* These are false if memory ran out, and may evaluate their arguments more than once. */
#define LIST_RESERVE(list, wanted)                                                                 \
  ((wanted) <= (list).capacity ||                                                                  \
   ((list).items = (__typeof__((list).items))list_enlarge((char *)(list).items, &(list).capacity,  \
                                                          (wanted), sizeof *(list).items),         \
    (wanted) <= (list).capacity))
#define LIST_RESIZE(list, wanted) (LIST_RESERVE(list, wanted) && ((list).count = (wanted), true))
/* Resizes a list of which only the first `kept` items matter, without copying the others. */
#define LIST_RENEW(list, kept, wanted)                                                             \
  (((wanted) <= (list).capacity ||                                                                 \
    ((list).items = (__typeof__((list).items))list_replace(                                        \
         (char *)(list).items, &(list).capacity, (wanted), sizeof *(list).items, (kept)),          \
     (wanted) <= (list).capacity)) &&                                                              \
   ((list).count = (wanted), true))
#define LIST_ADD(list, ...)                                                                        \
  (LIST_RESERVE(list, (list).count + 1) && ((list).items[(list).count++] = (__VA_ARGS__), true))
// NOLINTEND(bugprone-macro-parentheses, bugprone-sizeof-expression)

/* These return the items, which may have moved. On failure they and the capacity are unchanged. */
char *list_enlarge(char *items, size_t *capacity, size_t wanted, size_t item_size);
char *list_replace(char *items, size_t *capacity, size_t wanted, size_t item_size, size_t kept);
