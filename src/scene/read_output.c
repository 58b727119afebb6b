#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/utf8.h"
#include "scene/read.h"

enum { MAX_FORMATS = 16 };
enum { COLOUR_DIGITS = 6, HEXADECIMAL = 16 };

typedef enum { FORMAT_OBJ, FORMAT_PNG } Format;

static const Quantity ELEVATION = {"an angle", "deg", {-M_PI / 2, M_PI / 2}};
static const Quantity ZOOM = {"a factor", "", {VIEW_MIN_ZOOM, VIEW_MAX_ZOOM}};

static Names FORMATS = {[FORMAT_OBJ] = "obj", [FORMAT_PNG] = "png", NULL};
static Names COLOURINGS = {[COLOUR_BY_FABRIC] = "fabric",   [COLOUR_BY_STRAIN] = "strain",
                           [COLOUR_BY_TENSION] = "tension", [COLOUR_BY_MOMENT] = "moment",
                           [COLOUR_BY_LEVEL] = "level",     [COLOUR_BY_BLOCK] = "block",
                           [COLOUR_BY_THREAD] = "thread",   NULL};

/* A few settings take a list, or a single value in place of a list of one. */
static bool several_count(Setting setting, size_t most, size_t *count) {
  *count = setting.node ? 1 : 0;
  return !setting_is(setting, NODE_LIST) || setting_list(setting, most, count);
}

static Setting several_item(Setting setting, size_t index) {
  return setting_is(setting, NODE_LIST) ? setting_item(setting, index) : setting;
}

static bool frames_read(Setting setting, OutputSettings *output) {
  size_t count;
  bool ok = several_count(setting, MAX_FORMATS, &count);
  for (size_t i = 0; ok && i < count; i++) {
    int format = FORMAT_OBJ;
    ok = setting_choice(several_item(setting, i), FORMATS, &format);
    output->frame_obj |= format == FORMAT_OBJ;
    output->frame_png |= format == FORMAT_PNG;
  }
  return ok;
}

static bool size_read(Setting list, View *view) {
  return setting_tuple(list, 2, "[width, height]") &&
         setting_integer(setting_item(list, 0), VIEW_MIN_PIXELS, VIEW_MAX_PIXELS, &view->width) &&
         setting_integer(setting_item(list, 1), VIEW_MIN_PIXELS, VIEW_MAX_PIXELS, &view->height);
}

static bool camera_read(Setting map, View *view) {
  static Names KEYS = {"azimuth", "elevation", "zoom", NULL};
  return setting_map(map, KEYS) &&
         setting_number(setting_member(map, "azimuth"), &QUANTITY_ANGLE, &view->azimuth) &&
         setting_number(setting_member(map, "elevation"), &ELEVATION, &view->elevation) &&
         setting_number(setting_member(map, "zoom"), &ZOOM, &view->zoom);
}

static double channel_parse(const char *digits) {
  const char pair[] = {digits[0], digits[1], '\0'};
  return (double)strtol(pair, NULL, HEXADECIMAL) / UCHAR_MAX;
}

static bool colour_read(Setting setting, Colour *colour) {
  static const char EXPECTED[] = "\"#rrggbb\" in quotes (a bare # starts a comment)";
  if (!setting_expect_text(setting, EXPECTED)) {
    return false;
  }
  const char *digits = setting.node->text;
  if (!utf8_skip(&digits, "#") || strspn(digits, "0123456789abcdefABCDEF") != COLOUR_DIGITS ||
      digits[COLOUR_DIGITS] != '\0') {
    return setting_fail(setting, "expected \"#rrggbb\", not '%s'",
                        utf8_excerpt(setting.node->text).text);
  }
  *colour = (Colour){channel_parse(digits), channel_parse(digits + 2), channel_parse(digits + 4)};
  return true;
}

static bool colours_read(Setting setting, View *view) {
  size_t count;
  bool ok = several_count(setting, VIEW_MAX_COLOURS, &count);
  for (size_t i = 0; ok && i < count; i++) {
    ok = colour_read(several_item(setting, i), &view->colours[view->colour_count++]);
  }
  return ok;
}

static Setting member_either(Setting map, const char *british, const char *american) {
  const Setting setting = setting_member(map, british);
  return setting.node ? setting : setting_member(map, american);
}

static bool colouring_read(Setting map, View *view) {
  int colouring = COLOUR_BY_FABRIC;
  const bool ok =
      setting_exclude(map, "colour_by", "color_by") && setting_exclude(map, "colours", "colors") &&
      setting_choice(member_either(map, "colour_by", "color_by"), COLOURINGS, &colouring) &&
      colours_read(member_either(map, "colours", "colors"), view);
  view->colouring = (Colouring)colouring;
  return ok;
}

bool output_settings_read(Setting map, OutputSettings *output) {
  static Names KEYS = {"frames",    "picture", "forces",   "size",   "camera",
                       "colour_by", "colours", "color_by", "colors", NULL};
  *output = (OutputSettings){.picture = true, .view = view_default()};
  return setting_map(map, KEYS) && frames_read(setting_member(map, "frames"), output) &&
         setting_flag(setting_member(map, "picture"), &output->picture) &&
         setting_flag(setting_member(map, "forces"), &output->forces) &&
         size_read(setting_member(map, "size"), &output->view) &&
         camera_read(setting_member(map, "camera"), &output->view) &&
         colouring_read(map, &output->view);
}
