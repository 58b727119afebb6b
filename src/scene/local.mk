noinst_LTLIBRARIES += src/libscene.la
src_libscene_la_SOURCES = \
  src/scene/fabric_file.c src/scene/fabric_file.h \
  src/scene/read.h \
  src/scene/read_cloths.c \
  src/scene/read_obstacles.c \
  src/scene/read_output.c \
  src/scene/read_pins.c \
  src/scene/read_placement.c \
  src/scene/read_solver.c \
  src/scene/scene.c src/scene/scene.h \
  src/scene/setting.c src/scene/setting.h \
  src/scene/view.h
