src_libcore_la_SOURCES += \
  src/grid/block.c src/grid/block.h \
  src/grid/field.h \
  src/grid/grid.c src/grid/grid.h \
  src/grid/lanes.h \
  src/grid/level.c src/grid/level.h \
  src/grid/point.h \
  src/grid/scratch.c src/grid/scratch.h \
  src/grid/shared_weights.c src/grid/shared_weights.h \
  src/grid/snapshot.c src/grid/snapshot.h \
  src/grid/strips.c src/grid/strips.h \
  src/grid/weights.c \
  src/grid/welds.c src/grid/welds.h \
  src/grid/workspace.c src/grid/workspace.h

check_PROGRAMS += \
  tests/grid/test_grid

include src/grid/exchange/local.mk
