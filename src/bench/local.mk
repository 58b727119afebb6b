noinst_LTLIBRARIES += src/libbench.la
src_libbench_la_SOURCES = \
  src/bench/census.h src/bench/census_operations.c src/bench/census_traffic.c \
  src/bench/drills.c src/bench/drills.h \
  src/bench/experiment.c src/bench/experiment.h \
  src/bench/kernels.c src/bench/kernels.h src/bench/kernels_files.c \
  src/bench/lap.c src/bench/lap.h \
  src/bench/meshes.c src/bench/meshes.h src/bench/meshes_files.c \
  src/bench/quality.c src/bench/quality.h \
  src/bench/replay.c src/bench/replay.h \
  src/bench/scenes.h \
  src/bench/schedules.c src/bench/schedules.h \
  src/bench/schedules_charts.c src/bench/schedules_tables.c \
  src/bench/solvers.h src/bench/solvers_cost.c \
  src/bench/solvers_residual.c src/bench/solvers_sag.c \
  src/bench/sounding.c src/bench/sounding.h
KERNEL_SOURCES += src/bench/peak.h src/bench/peak_kernel.c
nodist_src_libbench_la_SOURCES = src/bench/scenes_data.c
CLEANFILES += src/bench/scenes_data.c

BENCH_SCENE_FILES = scenes/box.yaml scenes/one-sphere.yaml scenes/three-spheres.yaml \
  scenes/swing.yaml scenes/hanging.yaml

src/bench/scenes_data.c: kes_data/embed.sh src/bench/local.mk $(BENCH_SCENE_FILES)
	$(AM_V_GEN)$(MKDIR_P) src/bench && \
	  (cd $(srcdir) && $(SHELL) kes_data/embed.sh bench/scenes.h BuiltInScene BENCH_SCENES \
	    $(BENCH_SCENE_FILES)) >$@.part && mv $@.part $@

BENCH_TEST_LIBS = tests/libprops.la src/libbench.la $(OUTPUT_LIBS) $(TEST_LIBS)
check_PROGRAMS += \
  tests/bench/test_experiments \
  tests/bench/test_quality \
  tests/bench/test_replay
tests_bench_test_experiments_LDADD = $(BENCH_TEST_LIBS)
tests_bench_test_quality_LDADD = $(BENCH_TEST_LIBS)
tests_bench_test_replay_LDADD = $(BENCH_TEST_LIBS)
