noinst_LTLIBRARIES += src/libexport.la
src_libexport_la_SOURCES = \
  src/export/actor.c src/export/actor.h \
  src/export/animation.c src/export/animation.h \
  src/export/apng.c src/export/apng.h \
  src/export/base64.c src/export/base64.h \
  src/export/csv.c src/export/csv.h \
  src/export/forces.c src/export/forces.h \
  src/export/gltf.c src/export/gltf.h \
  src/export/model.c src/export/model.h \
  src/export/obj.c src/export/obj.h \
  src/export/resample.c src/export/resample.h \
  src/export/vtk.c src/export/vtk.h

EXPORT_LIBS = src/libexport.la $(STORE_LIBS)

check_PROGRAMS += \
  tests/export/test_csv \
  tests/export/test_obj \
  tests/export/test_resample
tests_export_test_csv_LDADD = tests/libprops.la $(EXPORT_LIBS) $(TEST_LIBS)
tests_export_test_obj_LDADD = tests/libprops.la $(EXPORT_LIBS) $(TEST_LIBS)
tests_export_test_resample_LDADD = tests/libprops.la $(EXPORT_LIBS) $(TEST_LIBS)

TESTS += tests/export/test_readers.py
EXTRA_DIST += tests/export/test_readers.py tests/export/blender_import.py
