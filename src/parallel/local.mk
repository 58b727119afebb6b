noinst_LTLIBRARIES += src/libparallel.la
src_libparallel_la_SOURCES = \
  src/parallel/isa.c src/parallel/isa.h \
  src/parallel/memory.c src/parallel/memory.h \
  src/parallel/schedule.h \
  src/parallel/team.c src/parallel/team.h \
  src/parallel/wide.h
