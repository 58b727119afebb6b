src_libcore_la_SOURCES += \
  src/api/drape.c \
  src/api/driver.c src/api/driver.h

check_PROGRAMS += \
  tests/api/test_library
tests_api_test_library_SOURCES = tests/api/library.h tests/api/library_isolation.c \
  tests/api/test_library.c
tests_api_test_library_LDADD = libdrape.la tests/libsupport.la $(CMOCKA_LIBS) $(DEPS_LIBS) -ldl -lpthread
