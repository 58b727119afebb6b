noinst_LTLIBRARIES += src/libpicture.la
src_libpicture_la_SOURCES = \
  src/picture/body.c src/picture/body.h \
  src/picture/camera.c src/picture/camera.h \
  src/picture/crease.c src/picture/crease.h \
  src/picture/crop.c src/picture/crop.h \
  src/picture/field.c src/picture/field.h \
  src/picture/framing.c src/picture/framing.h \
  src/picture/legend.c src/picture/legend.h \
  src/picture/mesh.c src/picture/mesh.h \
  src/picture/picture.c src/picture/picture.h \
  src/picture/probes.c src/picture/probes.h \
  src/picture/raster.c src/picture/raster.h \
  src/picture/shade.c src/picture/shade.h \
  src/picture/shadow.c src/picture/shadow.h \
  src/picture/solid.c src/picture/solid.h \
  src/picture/stage.c src/picture/stage.h \
  src/picture/studio.c src/picture/studio.h \
  src/picture/tile.c src/picture/tile.h

PICTURE_LIBS = src/libpicture.la $(CHART_LIBS)

check_PROGRAMS += \
  tests/picture/test_field \
  tests/picture/test_framing \
  tests/picture/test_picture \
  tests/picture/test_solid
tests_picture_test_field_LDADD = tests/libprops.la $(PICTURE_LIBS) $(TEST_LIBS)
tests_picture_test_framing_LDADD = tests/libprops.la $(PICTURE_LIBS) $(TEST_LIBS)
tests_picture_test_picture_LDADD = tests/libprops.la $(PICTURE_LIBS) $(TEST_LIBS)
tests_picture_test_solid_LDADD = tests/libprops.la $(PICTURE_LIBS) $(TEST_LIBS)
