noinst_LTLIBRARIES += src/liboutput.la
src_liboutput_la_SOURCES = \
  src/output/actor.c src/output/actor.h \
  src/output/animation.c src/output/animation.h \
  src/output/apng.c src/output/apng.h \
  src/output/archive.c src/output/archive.h \
  src/output/axis.c src/output/axis.h \
  src/output/base64.c src/output/base64.h \
  src/output/body.c src/output/body.h \
  src/output/camera.c src/output/camera.h \
  src/output/canvas.c src/output/canvas.h \
  src/output/chart.c src/output/chart.h \
  src/output/colour.c src/output/colour.h \
  src/output/crease.c src/output/crease.h \
  src/output/crop.c src/output/crop.h \
  src/output/csv.c src/output/csv.h \
  src/output/field.c src/output/field.h \
  src/output/film.c src/output/film.h \
  src/output/font.c src/output/font.h \
  src/output/forces.c src/output/forces.h \
  src/output/framing.c src/output/framing.h \
  src/output/gltf.c src/output/gltf.h \
  src/output/image.c src/output/image.h \
  src/output/legend.c src/output/legend.h \
  src/output/manifest.c src/output/manifest.h \
  src/output/mesh.c src/output/mesh.h \
  src/output/model.c src/output/model.h \
  src/output/obj.c src/output/obj.h \
  src/output/page.c src/output/page.h \
  src/output/page_facts.c src/output/page_facts.h \
  src/output/picture.c src/output/picture.h \
  src/output/plot.c src/output/plot.h \
  src/output/probes.c src/output/probes.h \
  src/output/product.c src/output/product.h \
  src/output/raster.c src/output/raster.h \
  src/output/recorder.c src/output/recorder.h \
  src/output/recorder_finish.c \
  src/output/recorder_state.c \
  src/output/render.c src/output/render.h \
  src/output/report.c src/output/report.h \
  src/output/resample.c src/output/resample.h \
  src/output/resumption.c src/output/resumption.h \
  src/output/shade.c src/output/shade.h \
  src/output/shadow.c src/output/shadow.h \
  src/output/solid.c src/output/solid.h \
  src/output/stage.c src/output/stage.h \
  src/output/store.h \
  src/output/store_scenery.c \
  src/output/store_surface.c \
  src/output/studio.c src/output/studio.h \
  src/output/thumbnail.c src/output/thumbnail.h \
  src/output/tile.c src/output/tile.h \
  src/output/vtk.c src/output/vtk.h

# page.c has the assembler take these in.
PAGE_FILES = src/output/page.html src/output/page.js src/output/page_charts.js
EXTRA_DIST += $(PAGE_FILES)
PAGE_OBJECT = src/output/page.lo
$(PAGE_OBJECT): $(PAGE_FILES)

check_LTLIBRARIES += tests/output/libprops.la
tests_output_libprops_la_SOURCES = tests/output/props.c tests/output/props.h
OUTPUT_TEST_LIBS = tests/output/libprops.la src/liboutput.la src/libcore.la $(TEST_LIBS)

check_PROGRAMS += \
  tests/output/test_canvas \
  tests/output/test_chart \
  tests/output/test_field \
  tests/output/test_framing \
  tests/output/test_obj \
  tests/output/test_picture \
  tests/output/test_solid \
  tests/output/test_store
tests_output_test_canvas_LDADD = $(OUTPUT_TEST_LIBS)
tests_output_test_chart_LDADD = $(OUTPUT_TEST_LIBS)
tests_output_test_field_LDADD = $(OUTPUT_TEST_LIBS)
tests_output_test_framing_LDADD = $(OUTPUT_TEST_LIBS)
tests_output_test_obj_LDADD = $(OUTPUT_TEST_LIBS)
tests_output_test_picture_LDADD = $(OUTPUT_TEST_LIBS)
tests_output_test_solid_LDADD = $(OUTPUT_TEST_LIBS)
tests_output_test_store_LDADD = $(OUTPUT_TEST_LIBS)

# These run the command, and have other people's programs read its files.
PYTHON_TESTS = tests/output/test_folder.py tests/output/test_page.py tests/output/test_readers.py
TESTS += $(PYTHON_TESTS)
TEST_EXTENSIONS = .py
PY_LOG_COMPILER = $(SHELL) $(srcdir)/tests/output/python.sh ./drape$(EXEEXT)
EXTRA_DIST += $(PYTHON_TESTS) tests/output/blender_import.py tests/output/browser.py \
  tests/output/python.sh tests/output/runs.py tests/output/format-1 tests/output/release-0.1
