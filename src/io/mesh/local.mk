src_libcore_la_SOURCES += \
  src/io/mesh/assimp_import.h \
  src/io/mesh/mesh_file.c src/io/mesh/mesh_file.h \
  src/io/mesh/file_sequence.c src/io/mesh/file_sequence.h \
  src/io/mesh/gltf_accessor.c \
  src/io/mesh/gltf_document.c src/io/mesh/gltf_document.h \
  src/io/mesh/gltf_import.c src/io/mesh/gltf_import.h \
  src/io/mesh/gltf_nodes.c src/io/mesh/gltf_nodes.h \
  src/io/mesh/gltf_player.c src/io/mesh/gltf_player.h \
  src/io/mesh/gltf_pose.c src/io/mesh/gltf_pose.h \
  src/io/mesh/ply.c src/io/mesh/ply.h \
  src/io/mesh/ply_header.c src/io/mesh/ply_header.h \
  src/io/mesh/polygon_lists.h \
  src/io/mesh/stl_check.c src/io/mesh/stl_check.h \
  src/io/mesh/wavefront_obj.c src/io/mesh/wavefront_obj.h \
  src/io/mesh/weld.c src/io/mesh/weld.h
if HAVE_ASSIMP
src_libcore_la_SOURCES += src/io/mesh/assimp_import.c
src_libcore_la_LIBADD += $(ASSIMP_LIBS)
else
src_libcore_la_SOURCES += src/io/mesh/assimp_stub.c
endif

TESTS += tests/io/mesh/test_formats.py
EXTRA_DIST += tests/io/mesh/test_formats.py

check_PROGRAMS += tests/io/mesh/test_playback
