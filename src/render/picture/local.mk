src_liboutput_la_SOURCES += \
  src/render/picture/body.c src/render/picture/body.h \
  src/render/picture/camera.c src/render/picture/camera.h \
  src/render/picture/crease.c src/render/picture/crease.h \
  src/render/picture/crop.c src/render/picture/crop.h \
  src/render/picture/field.c src/render/picture/field.h \
  src/render/picture/framing.c src/render/picture/framing.h \
  src/render/picture/legend.c src/render/picture/legend.h \
  src/render/picture/mesh.c src/render/picture/mesh.h \
  src/render/picture/picture.c src/render/picture/picture.h \
  src/render/picture/probes.c src/render/picture/probes.h \
  src/render/picture/raster.c src/render/picture/raster.h \
  src/render/picture/shade.c src/render/picture/shade.h \
  src/render/picture/shadow.c src/render/picture/shadow.h \
  src/render/picture/solid.c src/render/picture/solid.h \
  src/render/picture/stage.c src/render/picture/stage.h \
  src/render/picture/studio.c src/render/picture/studio.h \
  src/render/picture/tile.c src/render/picture/tile.h

check_PROGRAMS += \
  tests/render/picture/test_field \
  tests/render/picture/test_framing \
  tests/render/picture/test_picture \
  tests/render/picture/test_solid
