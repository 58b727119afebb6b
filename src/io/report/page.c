#include "io/report/page.h"

#include <stdlib.h>

#include "base/file.h"
#include "io/report/page_facts.h"
#include "io/report/thumbnail.h"

enum { MOST_PICTURES = 120, FRAME_PIXELS = 800, LONE_PIXELS = 1600 };

/* The assembler takes in a file of this folder, as a string. */
#define TEXT_INCLUDE(name, file)                                                                   \
  __asm__(".pushsection .rodata\n" #name ": .incbin \"" SOURCE_DIR "/src/io/report/" file "\"\n"   \
          ".byte 0\n.popsection");                                                                 \
  extern const char(name)[] __attribute__((visibility("hidden")))

TEXT_INCLUDE(PAGE_FRAME, "page.html");
TEXT_INCLUDE(PAGE_CHARTS, "page_charts.js");
TEXT_INCLUDE(PAGE_PROGRAM, "page.js");

View page_view(const View *view) {
  const int factor = thumbnail_factor(view->width, view->height, FRAME_PIXELS);
  View small = *view;
  small.width = (int)fmax(floor((double)view->width / factor), VIEW_MIN_PIXELS);
  small.height = (int)fmax(floor((double)view->height / factor), VIEW_MIN_PIXELS);
  return small;
}

bool page_shows(size_t frame, size_t frames) {
  const size_t stride = 1 + (frames > 2 ? frames - 2 : 0) / MOST_PICTURES;
  return frame % stride == 0 || frame + 1 == frames;
}

/* In JSON a `<` can only be within a string. With none left, no name can end the element. */
static bool data_write(FILE *stream, const json_t *data, Error *error) {
  char *text = data ? json_dumps(data, JSON_COMPACT | JSON_REAL_PRECISION(REPORT_DIGITS)) : NULL;
  if (!text) {
    return error_memory(error);
  }
  fputs("<script type=\"application/json\" id=\"data\">", stream);
  for (const char *c = text; *c; c++) {
    if (*c == '<') {
      fputs("\\u003c", stream);
    } else {
      fputc_unlocked(*c, stream);
    }
  }
  fputs("</script>\n", stream);
  free(text);
  return true;
}

/* Each has the index of its frame in the report. */
static bool pictures_write(FILE *stream, const char *folder, const Page *page, Error *error) {
  const size_t count = json_array_size(json_object_get(page->report, "frames"));
  const bool is_lone = page->pictures == OUTPUT_FINAL_PNG;
  bool ok = true;
  fputs("<script type=\"application/json\" id=\"pictures\">{", stream);
  for (size_t k = 0, written = 0; ok && k < count; k++) {
    const size_t frame = page->frame_times[k].frame;
    if ((k + 1 == count || (!is_lone && page_shows(frame, page->frames))) &&
        output_file_exists(folder, page->pictures, frame)) {
      const Path path = output_file_path(folder, page->pictures, frame);
      fprintf(stream, "%s\n\"%zu\":\"data:image/png;base64,", written++ > 0 ? "," : "", k);
      ok = thumbnail_embed(stream, path.text, is_lone ? LONE_PIXELS : FRAME_PIXELS, error);
      fputc('"', stream);
    }
  }
  fputs("}</script>\n", stream);
  return ok;
}

bool page_write(const char *folder, const Page *page, Error *error) {
  const Path path = output_file_path(folder, OUTPUT_REPORT_HTML, 0);
  AtomicFile file;
  if (!file_begin(&file, path.text, error)) {
    return false;
  }
  fprintf(file.stream, HTML_SIGNATURE " %s -->\n%s", drape_version(), PAGE_FRAME);
  json_t *data = page_facts(page);
  const bool ok =
      data_write(file.stream, data, error) && pictures_write(file.stream, folder, page, error);
  json_decref(data);
  if (!ok) {
    file_abandon(&file);
    return false;
  }
  fprintf(file.stream, "<script>\n%s\n%s</script>\n</body>\n</html>\n", PAGE_CHARTS, PAGE_PROGRAM);
  return file_commit(&file, error);
}
