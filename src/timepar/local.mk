# Only libpost needs MPI, so the rest is built and tested without it too.
noinst_LTLIBRARIES += src/libtimepar.la
src_libtimepar_la_SOURCES = \
  src/timepar/coarse.c src/timepar/coarse.h \
  src/timepar/driver.c src/timepar/driver.h \
  src/timepar/forecast.c src/timepar/forecast.h src/timepar/forecast_files.c \
  src/timepar/keeping.c src/timepar/keeping.h \
  src/timepar/lattice.c src/timepar/lattice.h \
  src/timepar/leg.c src/timepar/leg.h \
  src/timepar/logbook.c src/timepar/logbook.h src/timepar/logbook_chart.c \
  src/timepar/muster.c src/timepar/muster.h \
  src/timepar/partition.c src/timepar/partition.h \
  src/timepar/post.h \
  src/timepar/rank.c src/timepar/rank.h \
  src/timepar/recovery.c src/timepar/recovery.h \
  src/timepar/route.c src/timepar/route.h \
  src/timepar/scout.c src/timepar/scout.h \
  src/timepar/tracking.c src/timepar/tracking.h

check_PROGRAMS += tests/timepar/test_parts
tests_timepar_test_parts_SOURCES = \
  tests/timepar/parts.h \
  tests/timepar/parts_partition.c \
  tests/timepar/parts_state.c \
  tests/timepar/test_parts.c
tests_timepar_test_parts_LDADD = src/libtimepar.la tests/libcrossings.la $(CORE_TEST_LIBS)

EXTRA_DIST += tests/peers/ranks.sh

if HAVE_MPI
noinst_LTLIBRARIES += src/libpost.la
src_libpost_la_SOURCES = src/timepar/post_mpi.c
src_libpost_la_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)

bin_PROGRAMS += drape-mpi
man_MANS += man/drape-mpi.1
drape_mpi_SOURCES = \
  src/cli/examples.c \
  src/cli/mpi_main.c \
  src/cli/mpi_options.c src/cli/mpi_options.h \
  src/cli/mpi_run.c src/cli/mpi_run.h \
  src/cli/options.c \
  src/cli/progress.c \
  src/cli/run.c \
  src/cli/saving.c \
  src/cli/signals.c
drape_mpi_LDADD = src/libtimepar.la src/libpost.la $(drape_LDADD) $(MPI_LIBS)

check_PROGRAMS += tests/timepar/test_ranks
tests_timepar_test_ranks_SOURCES = \
  tests/cli/command.c \
  tests/cli/relay.c \
  tests/timepar/frames.c tests/timepar/frames.h \
  tests/timepar/ranks.h tests/timepar/ranks_resume.c \
  tests/timepar/test_ranks.c
tests_timepar_test_ranks_CPPFLAGS = $(AM_CPPFLAGS) -DDRAPE_COMMAND='"$(MPIRUN)"' \
  -DDRAPE_MPI='"$(abs_builddir)/drape-mpi$(EXEEXT)"'
tests_timepar_test_ranks_LDADD = tests/libcrossings.la $(CORE_TEST_LIBS)
endif
