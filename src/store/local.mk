noinst_LTLIBRARIES += src/libstore.la
src_libstore_la_SOURCES = \
  src/store/archive.c src/store/archive.h \
  src/store/manifest.c src/store/manifest.h \
  src/store/product.c src/store/product.h \
  src/store/store.h \
  src/store/store_scenery.c \
  src/store/store_surface.c

STORE_LIBS = src/libstore.la $(PICTURE_LIBS)

check_PROGRAMS += tests/store/test_store
tests_store_test_store_LDADD = tests/libprops.la $(STORE_LIBS) $(TEST_LIBS)

EXTRA_DIST += tests/store/format-1
