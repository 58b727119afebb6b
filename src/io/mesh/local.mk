src_libcore_la_SOURCES += \
  src/io/mesh/assimp_import.h \
  src/io/mesh/mesh_file.c src/io/mesh/mesh_file.h \
  src/io/mesh/file_sequence.c src/io/mesh/file_sequence.h \
  src/io/mesh/wavefront_obj.c src/io/mesh/wavefront_obj.h \
  src/io/mesh/weld.c src/io/mesh/weld.h
if HAVE_ASSIMP
src_libcore_la_SOURCES += src/io/mesh/assimp_import.c \
  src/io/mesh/ply_check.c src/io/mesh/ply_check.h \
  src/io/mesh/stl_check.c src/io/mesh/stl_check.h
src_libcore_la_LIBADD += $(ASSIMP_LIBS)
else
src_libcore_la_SOURCES += src/io/mesh/assimp_stub.c
endif
