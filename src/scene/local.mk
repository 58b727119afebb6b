noinst_LTLIBRARIES += src/libscene.la
src_libscene_la_SOURCES = \
  src/scene/cutting.c \
  src/scene/fabric_file.c src/scene/fabric_file.h \
  src/scene/identity.c src/scene/identity.h \
  src/scene/mannequin.c src/scene/mannequin.h \
  src/scene/read.h \
  src/scene/read_adapt.c \
  src/scene/read_cloths.c \
  src/scene/read_garment.c \
  src/scene/read_mannequin.c \
  src/scene/read_mesh.c \
  src/scene/read_obstacles.c \
  src/scene/read_output.c \
  src/scene/read_pattern.c \
  src/scene/read_pins.c \
  src/scene/read_placement.c \
  src/scene/read_seams.c \
  src/scene/read_solver.c \
  src/scene/scene.c src/scene/scene.h \
  src/scene/setting.c src/scene/setting.h \
  src/scene/view.h

check_LTLIBRARIES += tests/scene/libload.la
tests_scene_libload_la_SOURCES = tests/scene/load.c tests/scene/load.h

SCENE_TEST_LIBS = tests/scene/libload.la src/libscene.la src/libpattern.la src/libgrid.la src/libmeshfile.la src/libfabric.la \
  src/libparallel.la src/libbase.la $(TEST_LIBS)
check_PROGRAMS += \
  tests/scene/test_bad_scene \
  tests/scene/test_fabric_file \
  tests/scene/test_mesh \
  tests/scene/test_scene
tests_scene_test_bad_scene_LDADD = $(SCENE_TEST_LIBS)
tests_scene_test_fabric_file_LDADD = $(SCENE_TEST_LIBS)
tests_scene_test_mesh_LDADD = $(SCENE_TEST_LIBS)
tests_scene_test_scene_LDADD = $(SCENE_TEST_LIBS)
