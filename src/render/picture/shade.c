#include "render/picture/shade.h"

#include "base/scalar.h"
#include "render/picture/cloth_albedo.h"

static const LinearRgb KEY_LIGHT = {1.08, 1.04, 0.98}, SKY_LIGHT = {0.50, 0.505, 0.52};
static const double SHOULDER = 0.65; /* where the tone curve starts to bend towards white */

static const LinearRgb BACKDROP = {0.83, 0.815, 0.79};
static const double VIGNETTE = 0.16;                  /* the loss of light in the corners */
static const double FADE_START = 1.8, FADE_END = 5.5; /* where a plane fades into the backdrop */
static const double FLOOR_BOUNCE = 0.2; /* light that reaches even its deepest shadow */

static const LinearRgb OBSTACLE_ALBEDO = {0.46, 0.455, 0.445};
static const double OBSTACLE_SPECULAR = 0.05;

static const double TRANSLUCENCY = 0.25;  /* light that comes through cloth, where no sky is seen */
static const double BACK_PALENESS = 0.12; /* the back takes up less dye */
static const double WEAVE_DEPTH = 0.08;
static const double SLUB_WIDTH = 1.5, SLUB_LENGTH = 10; /* pixels */

/* A colour map stays within this much of its true lightness, so that values can be read. */
static const double FIELD_DARKEST = 0.25;

/* Ambient occlusion with interreflection: occluded sky light comes back in part from the walls of a
 * fold, in their colour. This sums all bounces, if the walls are equally occluded. */
static LinearRgb ambient_multibounce(LinearRgb albedo, double sky) {
  const double deep = (1 - sky) * (1 - sky);
  const double openness = sky + TRANSLUCENCY * deep * deep, closed = 1 - openness;
  return (LinearRgb){openness / (1 - closed * albedo.x), openness / (1 - closed * albedo.y),
                     openness / (1 - closed * albedo.z)};
}

static double key_irradiance(const Lighting *lighting, Vec3 normal, Visibility visibility) {
  return visibility.fraction[SOURCE_KEY] * lighting_irradiance(lighting, SOURCE_KEY, normal);
}

static LinearRgb irradiance_total(const Lighting *lighting, Vec3 normal, Visibility visibility,
                                  LinearRgb albedo) {
  const LinearRgb sky =
      rgb_multiply(SKY_LIGHT, ambient_multibounce(albedo, visibility.fraction[SOURCE_SKY]));
  return vec_add_scaled(vec_scale(sky, lighting_irradiance(lighting, SOURCE_SKY, normal)),
                        key_irradiance(lighting, normal, visibility), KEY_LIGHT);
}

/* The light received, as a share of that on an open floor. */
static LinearRgb irradiance_relative(const Lighting *lighting, Vec3 normal, Visibility visibility) {
  const LinearRgb none = rgb_grey(0), here = irradiance_total(lighting, normal, visibility, none);
  const Vec3 up = {0, 0, copysign(1, lighting->key.z)};
  const LinearRgb open = irradiance_total(lighting, up, (Visibility){{1, 1}}, none);
  return (LinearRgb){here.x / open.x, here.y / open.y, here.z / open.z};
}

static double tone_channel(double level) {
  const double over = level - SHOULDER, room = 1 - SHOULDER;
  return over > 0 ? SHOULDER + room * over / (over + room) : level;
}

static LinearRgb tone_map(LinearRgb light) {
  return (LinearRgb){tone_channel(light.x), tone_channel(light.y), tone_channel(light.z)};
}

static LinearRgb backdrop_shade(const Hit *hit, const View *view) {
  const double x = hit->x / view->width - 0.5, y = hit->y / view->height - 0.5;
  return vec_scale(BACKDROP, 1 - VIGNETTE * 2 * (x * x + y * y));
}

/* An open floor has exactly the colour of the backdrop, so there is no horizon. */
static LinearRgb plane_shade(const Hit *hit, const RenderScene *scene, Visibility visibility) {
  const LinearRgb lit = irradiance_relative(&scene->lighting, hit->normal, visibility);
  const double presence = 1 - smoothstep(FADE_START, FADE_END, vec_length(hit->position));
  return rgb_multiply(backdrop_shade(hit, scene->view),
                      vec_mix(rgb_grey(1), lit, presence * (1 - FLOOR_BOUNCE)));
}

/* Blinn-Phong, with an exponent of 16. */
static LinearRgb obstacle_shade(const Hit *hit, const RenderScene *scene, Visibility visibility) {
  const Lighting *lighting = &scene->lighting;
  const ObstacleLook look = scene->solids[hit->object].look;
  const LinearRgb albedo =
      look.kind == LOOK_COLOURED ? colour_to_linear(look.colour) : OBSTACLE_ALBEDO;
  const LinearRgb diffuse =
      rgb_multiply(albedo, irradiance_total(lighting, hit->normal, visibility, albedo));
  const Vec3 halfway = vec_unit(vec_sub(lighting->key, hit->view_direction));
  double highlight = clamp(vec_dot(hit->normal, halfway), 0, 1);
  for (int squaring = 0; squaring < 4; squaring++) {
    highlight *= highlight;
  }
  const double specular =
      OBSTACLE_SPECULAR * highlight * key_irradiance(lighting, hit->normal, visibility);
  return tone_map(vec_add_scaled(diffuse, specular, KEY_LIGHT));
}

/* From -1 to 1, by a multiplicative hash. */
static double lattice_noise(uint32_t i, uint32_t j) {
  static const uint32_t GOLDEN = 0x9e3779b1, MIXER = 0x85ebca6b;
  uint32_t hash = i * GOLDEN + j * MIXER;
  hash = (hash ^ (hash >> 15)) * MIXER;
  hash = (hash ^ (hash >> 13)) * GOLDEN;
  return hash * (2.0 / UINT32_MAX) - 1;
}

static double value_noise(double x, double y) {
  x = clamp(fabs(x), 0, INT32_MAX);
  y = clamp(fabs(y), 0, INT32_MAX);
  const uint32_t i = (uint32_t)x, j = (uint32_t)y;
  const double s = x - i, t = y - j;
  return (1 - t) * ((1 - s) * lattice_noise(i, j) + s * lattice_noise(i + 1, j)) +
         t * ((1 - s) * lattice_noise(i, j + 1) + s * lattice_noise(i + 1, j + 1));
}

/* Faint streaks along warp and weft, which show the grain. They are sized in pixels, and fade where
 * the cloth turns away, so that they never alias. */
static double weave_brightness(const Hit *hit, const RenderScene *scene, double facing) {
  const double pixel = camera_pixel_size(&scene->camera) * scene->unit;
  double warp = 0, weft = 0;
  for (int k = 0; k < 3; k++) {
    warp += hit->barycentric[k] * hit->corners[k]->flat[WARP] / pixel;
    weft += hit->barycentric[k] * hit->corners[k]->flat[WEFT] / pixel;
  }
  return 1 + WEAVE_DEPTH * sqrt(facing) *
                 (value_noise(warp / SLUB_LENGTH, weft / SLUB_WIDTH) +
                  value_noise(warp / SLUB_WIDTH, weft / SLUB_LENGTH));
}

static LinearRgb fabric_shade(const Hit *hit, const RenderScene *scene, Visibility visibility) {
  LinearRgb albedo = cloth_albedo(hit, scene);
  if (hit->object == HIT_BACK) {
    albedo = vec_mix(albedo, rgb_grey(sqrt((albedo.x + albedo.y + albedo.z) / 3)), BACK_PALENESS);
  }
  const double facing = clamp(-vec_dot(hit->normal, hit->view_direction), 0, 1);
  const double grazing = 1 - facing;
  const LinearRgb diffuse =
      rgb_multiply(albedo, irradiance_total(&scene->lighting, hit->normal, visibility, albedo));
  /* Fibres that stand off the surface glow where lit cloth is seen edge-on. Their light has passed
   * through less dye. */
  const LinearRgb fibres = {sqrt(albedo.x), sqrt(albedo.y), sqrt(albedo.z)};
  const double glow = key_irradiance(&scene->lighting, hit->normal, visibility);
  const LinearRgb light =
      vec_add_scaled(diffuse, scene->view->sheen * glow * grazing * grazing * grazing, fibres);
  const bool shows_weave = scene->view->quality == QUALITY_FULL;
  return tone_map(vec_scale(light, shows_weave ? weave_brightness(hit, scene, facing) : 1));
}

/* Categories cannot be blended, so a triangle takes its first corner's. */
static Colour field_colour(const Hit *hit, const RenderScene *scene) {
  const Colouring colouring = scene->view->colouring;
  if (colouring_is_categorical(colouring)) {
    return colour_category((size_t)field_value(hit->corners[0], colouring));
  }
  double value = 0;
  for (int k = 0; k < 3; k++) {
    value += hit->barycentric[k] * field_value(hit->corners[k], colouring);
  }
  return colour_ramp(field_fraction(&scene->scale, value));
}

/* White light and no sheen: only the lightness changes, never the hue. */
static LinearRgb field_shade(const Hit *hit, const RenderScene *scene, Visibility visibility) {
  const double lit = tone_channel(irradiance_relative(&scene->lighting, hit->normal, visibility).y);
  return vec_scale(colour_to_linear(field_colour(hit, scene)),
                   FIELD_DARKEST + (1 - FIELD_DARKEST) * lit / tone_channel(1));
}

LinearRgb hit_shade(const Hit *hit, const RenderScene *scene, const ShadowMask *mask) {
  if (hit->object == HIT_NOTHING) {
    return backdrop_shade(hit, scene->view);
  }
  const Visibility visibility = shadow_mask_lookup(mask, hit);
  if (object_is_cloth(hit->object)) {
    return scene->view->colouring == COLOUR_BY_FABRIC ? fabric_shade(hit, scene, visibility)
                                                      : field_shade(hit, scene, visibility);
  }
  return scene->solids[hit->object].shape == SHAPE_PLANE &&
                 scene->solids[hit->object].look.kind == LOOK_PLAIN
             ? plane_shade(hit, scene, visibility)
             : obstacle_shade(hit, scene, visibility);
}
