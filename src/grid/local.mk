src_libcore_la_SOURCES += \
  src/grid/block.c src/grid/block.h \
  src/grid/border.c src/grid/border.h \
  src/grid/cut.c src/grid/cut.h \
  src/grid/field.h \
  src/grid/ghosts.c src/grid/ghosts.h \
  src/grid/grid.c src/grid/grid.h \
  src/grid/lanes.h \
  src/grid/level.c src/grid/level.h \
  src/grid/scratch.c src/grid/scratch.h \
  src/grid/shadow.c src/grid/shadow.h \
  src/grid/snapshot.c src/grid/snapshot.h \
  src/grid/stencil.c src/grid/stencil.h

check_PROGRAMS += \
  tests/grid/test_grid
