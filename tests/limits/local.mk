check_PROGRAMS += tests/limits/test_limits
tests_limits_test_limits_SOURCES = \
  tests/limits/allocator.c tests/limits/allocator.h \
  tests/limits/resource_limit.c tests/limits/resource_limit.h \
  tests/limits/parts.h \
  tests/limits/refusals.c \
  tests/limits/out_of_memory.c \
  tests/limits/test_limits.c
tests_limits_test_limits_LDADD = $(LDADD) -ldl
