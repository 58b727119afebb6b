#include "io/output/frame_writer.h"

#include "base/array.h"
#include "io/export/forces_csv.h"
#include "io/export/obj.h"
#include "io/export/vtk.h"
#include "io/store/store.h"

static const OutputFile FRAME_FILES[] = {OUTPUT_FRAME_OBJ, OUTPUT_FRAME_VTK, OUTPUT_FRAME_SURFACE};

bool surface_file_write(const SurfaceFiles *files, OutputFile kind, size_t frame,
                        const Surface *surface, Error *error) {
  if (!files->manifest->has[kind]) {
    return true;
  }
  const Path path = output_file_path(files->folder, kind, frame);
  switch (kind) {
  case OUTPUT_FRAME_SURFACE:
  case OUTPUT_FINAL_SURFACE:
    return stored_surface_write(path.text, surface, files->with_threads, error);
  case OUTPUT_FRAME_VTK:
    return vtk_write(path.text, surface, error);
  case OUTPUT_FORCES:
    return forces_csv_write(path.text, surface, error);
  default:
    return obj_write_textured(path.text, surface,
                              files->manifest->has[OUTPUT_MATERIALS]
                                  ? label_of("%s%s", kind == OUTPUT_FRAME_OBJ ? "../" : "",
                                             output_file_name(OUTPUT_MATERIALS))
                                        .text
                                  : NULL,
                              error);
  }
}

static bool frame_write(FrameWriter *writer, Error *error) {
  bool ok = true;
  for (size_t k = 0; ok && k < COUNT_OF(FRAME_FILES); k++) {
    ok = surface_file_write(&writer->files, FRAME_FILES[k], writer->frame, &writer->surface, error);
  }
  surface_free(&writer->surface);
  return ok;
}

static void *writer_run(void *argument) {
  FrameWriter *writer = argument;
  writer->ok = frame_write(writer, &writer->failure);
  return NULL;
}

/* If no thread can be had, the caller's does the work. */
bool writer_write(FrameWriter *writer, SurfaceFiles files, size_t frame, Surface surface,
                  bool beside, Error *error) {
  bool has_files = false;
  for (size_t k = 0; k < COUNT_OF(FRAME_FILES); k++) {
    has_files |= files.manifest->has[FRAME_FILES[k]];
  }
  *writer = (FrameWriter){files, frame, .surface = surface};
  writer->at_work =
      beside && has_files && pthread_create(&writer->thread, NULL, writer_run, writer) == 0;
  return writer->at_work || frame_write(writer, error);
}

bool writer_wait(FrameWriter *writer, Error *error) {
  if (!writer->at_work) {
    return true;
  }
  pthread_join(writer->thread, NULL);
  writer->at_work = false;
  if (!writer->ok) {
    *error = writer->failure;
  }
  return writer->ok;
}
