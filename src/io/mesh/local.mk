src_libcore_la_SOURCES += \
  src/io/mesh/import.h \
  src/io/mesh/meshfile.c src/io/mesh/meshfile.h \
  src/io/mesh/series.c src/io/mesh/series.h \
  src/io/mesh/wavefront.c src/io/mesh/wavefront.h \
  src/io/mesh/weld.c src/io/mesh/weld.h
if HAVE_ASSIMP
src_libcore_la_SOURCES += src/io/mesh/import.c src/io/mesh/ply_check.c src/io/mesh/ply_check.h
src_libcore_la_LIBADD += $(ASSIMP_LIBS)
else
src_libcore_la_SOURCES += src/io/mesh/import_absent.c
endif
