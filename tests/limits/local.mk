check_PROGRAMS += tests/limits/test_limits
tests_limits_test_limits_SOURCES = \
  tests/limits/allocator.c tests/limits/allocator.h \
  tests/limits/confined.c tests/limits/confined.h \
  tests/limits/parts.h \
  tests/limits/refusals.c \
  tests/limits/shortage.c \
  tests/limits/test_limits.c
tests_limits_test_limits_LDADD = $(LDADD) -ldl
