src_libcore_la_SOURCES += \
  src/sim/advance.c \
  src/sim/band.c src/sim/band.h \
  src/sim/build.c \
  src/sim/clip.c src/sim/clip.h \
  src/sim/pinning.c src/sim/pinning.h \
  src/sim/placing.c src/sim/placing.h \
  src/sim/rest.c src/sim/rest.h \
  src/sim/sewing.c src/sim/sewing.h \
  src/sim/sim.h \
  src/sim/start.c src/sim/start.h \
  src/sim/summary.c src/sim/summary.h \
  src/sim/surface.c src/sim/surface.h \
  src/sim/vertex.c src/sim/vertex.h

check_PROGRAMS += \
  tests/sim/test_acceptance \
  tests/sim/test_failure \
  tests/sim/test_invariance \
  tests/sim/test_motion \
  tests/sim/test_rest \
  tests/sim/test_strips
