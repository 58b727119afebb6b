# Only libpost needs MPI, so the rest is built and tested without it too.
src_libapps_la_SOURCES += \
  src/apps/time_parallel/coarse.c src/apps/time_parallel/coarse.h \
  src/apps/time_parallel/driver.c \
  src/apps/time_parallel/forecast.c src/apps/time_parallel/forecast.h \
  src/apps/time_parallel/keeping.c src/apps/time_parallel/keeping.h \
  src/apps/time_parallel/lattice.c src/apps/time_parallel/lattice.h \
  src/apps/time_parallel/leg.c \
  src/apps/time_parallel/logbook.c src/apps/time_parallel/logbook.h \
  src/apps/time_parallel/muster.c \
  src/apps/time_parallel/options.h \
  src/apps/time_parallel/partition.c src/apps/time_parallel/partition.h \
  src/apps/time_parallel/post.h \
  src/apps/time_parallel/rank.c src/apps/time_parallel/rank.h \
  src/apps/time_parallel/recovery.c src/apps/time_parallel/recovery.h \
  src/apps/time_parallel/route.c src/apps/time_parallel/route.h \
  src/apps/time_parallel/scout.c \
  src/apps/time_parallel/tracking.c src/apps/time_parallel/tracking.h

check_PROGRAMS += tests/apps/time_parallel/test_parts
tests_apps_time_parallel_test_parts_SOURCES = \
  tests/apps/time_parallel/parts.h \
  tests/apps/time_parallel/parts_partition.c \
  tests/apps/time_parallel/parts_state.c \
  tests/apps/time_parallel/test_parts.c

EXTRA_DIST += tests/peers/ranks.sh

if HAVE_MPI
noinst_LTLIBRARIES += src/libpost.la
src_libpost_la_SOURCES = src/apps/time_parallel/post_mpi.c
src_libpost_la_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)

bin_PROGRAMS += drape-mpi
man_MANS += man/drape-mpi.1
drape_mpi_SOURCES = \
  src/apps/cli/examples.c src/apps/cli/options.c src/apps/cli/run.c src/apps/cli/signals.c \
  src/apps/time_parallel/main.c src/apps/time_parallel/options.c
drape_mpi_LDADD = src/libpost.la $(drape_LDADD) $(MPI_LIBS)

check_PROGRAMS += tests/apps/time_parallel/test_ranks
tests_apps_time_parallel_test_ranks_SOURCES = \
  tests/apps/cli/command.c \
  tests/apps/cli/relay.c \
  tests/apps/time_parallel/frames.c tests/apps/time_parallel/frames.h \
  tests/apps/time_parallel/ranks.h tests/apps/time_parallel/ranks_resume.c \
  tests/apps/time_parallel/test_ranks.c
tests_apps_time_parallel_test_ranks_CPPFLAGS = $(AM_CPPFLAGS) -DDRAPE_COMMAND='"$(MPIRUN)"' \
  -DDRAPE_MPI='"$(abs_builddir)/drape-mpi$(EXEEXT)"'
endif
