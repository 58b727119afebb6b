noinst_LTLIBRARIES += src/libbase.la
src_libbase_la_SOURCES = \
  src/base/error.c src/base/error.h \
  src/base/file.c src/base/file.h \
  src/base/motion.c src/base/motion.h \
  src/base/vec.h
