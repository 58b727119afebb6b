#include "apps/cli/body_frame.h"

#include "base/array.h"
#include "base/number.h"
#include "io/mesh/mesh_file.h"
#include "io/pattern/pattern_file.h"

static const double USUAL_HEIGHT = 1.7; /* m: the mannequin's too */
/* A pattern is drawn for a body that stands on its origin, with its arms down at this many degrees;
 * or, in the older form, for one whose origin is this share of the way up, with its arms out. */
static const double ARMS_DOWN = 45, CHEST = 0.676, ARMS_OUT = 88;

static bool pattern_is_chest_high(const PatternFile *file) {
  double sum = 0;
  for (size_t p = 0; p < file->pieces.count; p++) {
    const FlatBox box = pattern_bounds(&file->pieces.items[p].pattern);
    const Flat middle = flat_mix(box.low, box.high, 0.5);
    sum += pose_to_world(&file->pieces.items[p].pose, (Vec3){middle.x, middle.y, 0}).z;
  }
  return sum / (double)file->pieces.count < USUAL_HEIGHT / 4;
}

/* A standing body is taller than it is deep. Its unit is that which makes it likeliest in height.
 */
static bool body_measure(BodyFrame *frame, const char *path, double *sole, double *height,
                         Error *error) {
  static const struct {
    const char *name;
    double metres;
  } UNITS[] = {{"metres", 1},
               {"decimetres", 0.1},
               {"inches", 0.0254},
               {"centimetres", 0.01},
               {"millimetres", 1e-3}};
  const double MOST_RATIO = 4;
  ObstacleMesh mesh;
  const bool ok = mesh_file_read_obstacle(&mesh, path, NULL, error);
  const Box box = ok ? obstacle_mesh_bounds(&mesh) : box_empty();
  obstacle_mesh_free(&mesh);
  const Vec3 size = vec_sub(box.high, box.low);
  const double tall = fmax(size.y, size.z);
  size_t best = 0;
  for (size_t u = 0; u < COUNT_OF(UNITS); u++) {
    best = fabs(log(tall * UNITS[u].metres / USUAL_HEIGHT)) <
                   fabs(log(tall * UNITS[best].metres / USUAL_HEIGHT))
               ? u
               : best;
  }
  frame->scale = UNITS[best].metres;
  frame->up = size.y > size.z ? 'y' : 'z';
  *sole = frame->scale * (frame->up == 'y' ? box.low.y : box.low.z);
  *height = frame->scale * tall;
  frame->findings = label_of("the body is in %s, with %c up: %s m tall", UNITS[best].name,
                             frame->up, number_text_rounded(*height, 2).text);
  return ok && (fabs(log(*height / USUAL_HEIGHT)) < log(MOST_RATIO) ||
                error_input(error, NULL,
                            "%s: it is %s units tall, which is no body's height in a usual unit; "
                            "write a scene, with 'scale'",
                            origin_at(path, 0).text, number_text(tall).text));
}

bool body_frame_find(BodyFrame *frame, const char *pattern, const char *body, Error *error) {
  const double SAME_FRAME = 0.05; /* m */
  Diagnostics diagnostics = {.error = error};
  PatternFile file;
  double sole = 0, height = USUAL_HEIGHT;
  *frame = (BodyFrame){.findings = {"the body is the mannequin"}};
  const bool ok =
      pattern_file_read(&file, pattern, NULL, &diagnostics) &&
      (file.placed ||
       error_in_file(error, pattern, 0,
                     "this format has no seams and no placing; 'drape check' on it draws its "
                     "pieces with numbered edges, for a scene to sew by number")) &&
      (!body || body_measure(frame, body, &sole, &height, error));
  const bool chest_high = ok && pattern_is_chest_high(&file);
  pattern_file_free(&file);
  frame->arms = chest_high ? ARMS_OUT : ARMS_DOWN;
  frame->lift = sole + (chest_high ? CHEST * height : 0);
  frame->lift = fabs(frame->lift) < SAME_FRAME ? 0 : frame->lift;
  if (frame->lift != 0) {
    frame->findings = label_of("%s; the pattern is moved %s m up to meet it", frame->findings.text,
                               number_text_rounded(frame->lift, 3).text);
  }
  return ok;
}
