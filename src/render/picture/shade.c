#include "render/picture/shade.h"

#include "base/scalar.h"

static const Light KEY_LIGHT = {1.08, 1.04, 0.98}, SKY_LIGHT = {0.50, 0.505, 0.52};
static const double SHOULDER = 0.65; /* where the tone curve starts to bend towards white */

static const Light BACKDROP = {0.83, 0.815, 0.79};
static const double VIGNETTE = 0.16;                  /* the loss of light in the corners */
static const double FADE_START = 1.8, FADE_END = 5.5; /* where a plane melts into the backdrop */
static const double FLOOR_BOUNCE = 0.2; /* light that reaches even its deepest shadow */

static const Light PLASTER = {0.46, 0.455, 0.445};
static const double PLASTER_GLOSS = 0.05;

static const double HOLLOW_GLOW = 0.25;   /* light that comes through cloth, where no sky is seen */
static const double BACK_PALENESS = 0.12; /* dye strikes through to the back less fully */
static const double SHEEN = 0.3;
static const double WEAVE_DEPTH = 0.08;
static const double SLUB_WIDTH = 1.5, SLUB_LENGTH = 10; /* pixels */

/* A colour map stays within this much of its true lightness, so that values can be read. */
static const double FIELD_DARKEST = 0.25;

/* Light that the sky loses in a hollow comes back in part from its walls, in their colour. This is
 * the sum over all bounces, if the walls are as enclosed as the point itself. */
static Light hollow_light(Light albedo, double sky) {
  const double shut = (1 - sky) * (1 - sky), openness = sky + HOLLOW_GLOW * shut * shut;
  const double closed = 1 - openness;
  return (Light){openness / (1 - closed * albedo.x), openness / (1 - closed * albedo.y),
                 openness / (1 - closed * albedo.z)};
}

static double key_received(const Studio *studio, Vec3 normal, Exposure exposure) {
  return exposure.share[SOURCE_KEY] * studio_irradiance(studio, SOURCE_KEY, normal);
}

static Light light_received(const Studio *studio, Vec3 normal, Exposure exposure, Light albedo) {
  const Light sky = light_filter(SKY_LIGHT, hollow_light(albedo, exposure.share[SOURCE_SKY]));
  return vec_add_scaled(vec_scale(sky, studio_irradiance(studio, SOURCE_SKY, normal)),
                        key_received(studio, normal, exposure), KEY_LIGHT);
}

/* The light received, as a share of that on an open floor. */
static Light light_relative(const Studio *studio, Vec3 normal, Exposure exposure) {
  const Light none = light_grey(0), here = light_received(studio, normal, exposure, none);
  const Vec3 up = {0, 0, copysign(1, studio->key.z)};
  const Light open = light_received(studio, up, (Exposure){{1, 1}}, none);
  return (Light){here.x / open.x, here.y / open.y, here.z / open.z};
}

static double tone_channel(double level) {
  const double over = level - SHOULDER, room = 1 - SHOULDER;
  return over > 0 ? SHOULDER + room * over / (over + room) : level;
}

static Light tone_map(Light light) {
  return (Light){tone_channel(light.x), tone_channel(light.y), tone_channel(light.z)};
}

static Light backdrop_shade(const Hit *hit, const View *view) {
  const double x = hit->x / view->width - 0.5, y = hit->y / view->height - 0.5;
  return vec_scale(BACKDROP, 1 - VIGNETTE * 2 * (x * x + y * y));
}

/* An open floor has the very colour of the backdrop, so there is no horizon. */
static Light plane_shade(const Hit *hit, const Stage *stage, Exposure exposure) {
  const Light lit = light_relative(&stage->studio, hit->normal, exposure);
  const double presence = 1 - smoothstep(FADE_START, FADE_END, vec_length(hit->position));
  return light_filter(backdrop_shade(hit, stage->view),
                      vec_mix(light_grey(1), lit, presence * (1 - FLOOR_BOUNCE)));
}

static Light plaster_shade(const Hit *hit, const Studio *studio, Exposure exposure) {
  const Light matte = light_filter(PLASTER, light_received(studio, hit->normal, exposure, PLASTER));
  double highlight = clamp(vec_dot(hit->normal, vec_unit(vec_sub(studio->key, hit->sight))), 0, 1);
  for (int squaring = 0; squaring < 4; squaring++) {
    highlight *= highlight;
  }
  const double gloss = PLASTER_GLOSS * highlight * key_received(studio, hit->normal, exposure);
  return tone_map(vec_add_scaled(matte, gloss, KEY_LIGHT));
}

/* From -1 to 1, by a multiplicative hash. */
static double lattice_noise(uint32_t i, uint32_t j) {
  static const uint32_t GOLDEN = 0x9e3779b1, MIXER = 0x85ebca6b;
  uint32_t hash = i * GOLDEN + j * MIXER;
  hash = (hash ^ (hash >> 15)) * MIXER;
  hash = (hash ^ (hash >> 13)) * GOLDEN;
  return hash * (2.0 / UINT32_MAX) - 1;
}

static double smooth_noise(double x, double y) {
  x = clamp(fabs(x), 0, INT32_MAX);
  y = clamp(fabs(y), 0, INT32_MAX);
  const uint32_t i = (uint32_t)x, j = (uint32_t)y;
  const double s = x - i, t = y - j;
  return (1 - t) * ((1 - s) * lattice_noise(i, j) + s * lattice_noise(i + 1, j)) +
         t * ((1 - s) * lattice_noise(i, j + 1) + s * lattice_noise(i + 1, j + 1));
}

/* Faint streaks along warp and weft, which show the grain. They are sized in pixels, and fade where
 * the cloth turns away, so that they never alias. */
static double weave_brightness(const Hit *hit, const Stage *stage, double facing) {
  const double pixel = camera_pixel_size(&stage->camera) * stage->unit;
  double warp = 0, weft = 0;
  for (int k = 0; k < 3; k++) {
    warp += hit->shares[k] * hit->corners[k]->flat[WARP] / pixel;
    weft += hit->shares[k] * hit->corners[k]->flat[WEFT] / pixel;
  }
  return 1 + WEAVE_DEPTH * sqrt(facing) *
                 (smooth_noise(warp / SLUB_LENGTH, weft / SLUB_WIDTH) +
                  smooth_noise(warp / SLUB_WIDTH, weft / SLUB_LENGTH));
}

static Light fabric_shade(const Hit *hit, const Stage *stage, Exposure exposure) {
  Light dye = stage->dyes[hit->sheet % VIEW_MAX_COLOURS];
  if (hit->object == HIT_BACK) {
    dye = vec_mix(dye, light_grey(sqrt((dye.x + dye.y + dye.z) / 3)), BACK_PALENESS);
  }
  const double facing = clamp(-vec_dot(hit->normal, hit->sight), 0, 1), grazing = 1 - facing;
  const Light matte = light_filter(dye, light_received(&stage->studio, hit->normal, exposure, dye));
  /* Fibres that stand off the surface glow where lit cloth is seen edge-on. Their light has passed
   * through less dye. */
  const Light fibres = {sqrt(dye.x), sqrt(dye.y), sqrt(dye.z)};
  const double glow = key_received(&stage->studio, hit->normal, exposure);
  const Light light = vec_add_scaled(matte, SHEEN * glow * grazing * grazing * grazing, fibres);
  return tone_map(vec_scale(light, weave_brightness(hit, stage, facing)));
}

/* Categories cannot be blended, so a triangle takes its first corner's. */
static Colour field_colour(const Hit *hit, const Stage *stage) {
  const Colouring colouring = stage->view->colouring;
  if (colouring_is_categorical(colouring)) {
    return colour_category((size_t)field_value(hit->corners[0], colouring));
  }
  double value = 0;
  for (int k = 0; k < 3; k++) {
    value += hit->shares[k] * field_value(hit->corners[k], colouring);
  }
  return colour_ramp(field_fraction(&stage->scale, value));
}

/* White light and no sheen: only the lightness changes, never the hue. */
static Light field_shade(const Hit *hit, const Stage *stage, Exposure exposure) {
  const double lit = tone_channel(light_relative(&stage->studio, hit->normal, exposure).y);
  return vec_scale(colour_to_light(field_colour(hit, stage)),
                   FIELD_DARKEST + (1 - FIELD_DARKEST) * lit / tone_channel(1));
}

Light hit_shade(const Hit *hit, const Stage *stage, const ProbeGrid *probes) {
  if (hit->object == HIT_NOTHING) {
    return backdrop_shade(hit, stage->view);
  }
  const Exposure exposure = probes_exposure(probes, hit);
  if (object_is_cloth(hit->object)) {
    return stage->view->colouring == COLOUR_BY_FABRIC ? fabric_shade(hit, stage, exposure)
                                                      : field_shade(hit, stage, exposure);
  }
  return stage->solids[hit->object].shape == SHAPE_PLANE
             ? plane_shade(hit, stage, exposure)
             : plaster_shade(hit, &stage->studio, exposure);
}
