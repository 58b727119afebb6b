src_libapps_la_SOURCES += \
  src/apps/bench/census_operations.c \
  src/apps/bench/census_traffic.c \
  src/apps/bench/drills.c src/apps/bench/drills.h \
  src/apps/bench/experiment.c src/apps/bench/experiment.h \
  src/apps/bench/kernels.c src/apps/bench/kernels.h \
  src/apps/bench/lap.c src/apps/bench/lap.h \
  src/apps/bench/meshes.c src/apps/bench/meshes.h \
  src/apps/bench/meshes_files.c \
  src/apps/bench/penetration.c \
  src/apps/bench/quality.h \
  src/apps/bench/replay.c src/apps/bench/replay.h \
  src/apps/bench/schedules.c src/apps/bench/schedules.h \
  src/apps/bench/schedules_files.c \
  src/apps/bench/solvers.h \
  src/apps/bench/solvers_cost.c \
  src/apps/bench/solvers_residual.c \
  src/apps/bench/solvers_sag.c \
  src/apps/bench/surface_distance.c
KERNEL_SOURCES += src/apps/bench/peak.h src/apps/bench/peak_kernel.c
nodist_src_libapps_la_SOURCES += src/apps/bench/scenes_data.c
CLEANFILES += src/apps/bench/scenes_data.c

BENCH_SCENE_FILES = scenes/box.yaml scenes/one-sphere.yaml scenes/three-spheres.yaml \
  scenes/swing.yaml scenes/hanging.yaml

src/apps/bench/scenes_data.c: kes_data/embed.sh src/apps/bench/local.mk $(BENCH_SCENE_FILES)
	$(AM_V_GEN)$(MKDIR_P) src/apps/bench && \
	  (cd $(srcdir) && $(SHELL) kes_data/embed.sh apps/bench/experiment.h BuiltInScene BENCH_SCENES \
	    $(BENCH_SCENE_FILES)) >$@.part && mv $@.part $@

check_PROGRAMS += \
  tests/apps/bench/test_experiments \
  tests/apps/bench/test_quality \
  tests/apps/bench/test_replay
