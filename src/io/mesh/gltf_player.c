/* A pose is written into the nodes' JSON, and the scene is then read as a still one is. */
#include "io/mesh/gltf_player.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/json.h"
#include "base/number.h"
#include "base/utf8.h"
#include "io/mesh/gltf_import.h"

enum { QUATERNION = 4, SPLINE_PARTS = 3 };

static const json_t *animation_find(const GltfDocument *document, const char *wanted) {
  const json_t *list = json_object_get(document->root, "animations");
  Label known = {""};
  for (size_t k = 0; k < json_array_size(list); k++) {
    const char *name = json_string_value(json_object_get(json_array_get(list, k), "name"));
    if (name && strcmp(name, wanted) == 0) {
      return json_array_get(list, k);
    }
    known = label_of("%s%s%zu%s%s", known.text, k > 0 ? ", " : "", k, name ? " " : "",
                     name ? utf8_excerpt(name).text : "");
  }
  char *end;
  const json_t *numbered = json_array_get(list, strtoul(wanted, &end, DECIMAL));
  if (!numbered || end == wanted || *end) {
    gltf_fail(document, "there is no animation '%s'; it has %s", utf8_excerpt(wanted).text,
              known.text[0] ? known.text : "none");
    return NULL;
  }
  return numbered;
}

static bool property_is(const GltfChannel *channel, const char *name) {
  return strcmp(channel->property, name) == 0;
}

static bool still_read(GltfDocument *document, GltfChannel *channel) {
  const json_t *given = json_object_get(channel->node, channel->property),
               *mesh = json_array_get(json_object_get(document->root, "meshes"),
                                      gltf_count(json_object_get(channel->node, "mesh"), SIZE_MAX));
  given = given || !property_is(channel, "weights") ? given : json_object_get(mesh, "weights");
  if (!(channel->still = calloc(2 * channel->width + 1, sizeof *channel->still))) {
    return error_memory(document->error);
  }
  for (size_t k = 0; k < channel->width; k++) {
    channel->still[k] =
        given ? json_number_value(json_array_get(given, k))
              : property_is(channel, "scale") || (property_is(channel, "rotation") && k == 3);
  }
  return true;
}

static bool channel_read(GltfPlayer *player, const json_t *sampler, GltfChannel *channel) {
  GltfDocument *document = &player->document;
  const char *kind = json_string_value(json_object_get(sampler, "interpolation"));
  const size_t element = property_is(channel, "weights")    ? 1
                         : property_is(channel, "rotation") ? QUATERNION
                                                            : 3;
  channel->interpolation = kind && strcmp(kind, "STEP") == 0          ? INTERPOLATE_STEP
                           : kind && strcmp(kind, "CUBICSPLINE") == 0 ? INTERPOLATE_SPLINE
                                                                      : INTERPOLATE_LINEAR;
  if (!gltf_accessor(document, json_object_get(sampler, "input"), 1, &channel->times) ||
      !gltf_accessor(document, json_object_get(sampler, "output"), element, &channel->values)) {
    return false;
  }
  const size_t count = channel->times.count,
               keys = count * (channel->interpolation == INTERPOLATE_SPLINE ? SPLINE_PARTS : 1);
  if (keys == 0 || channel->values.count % keys != 0 ||
      (element > 1 && channel->values.count != keys)) {
    return gltf_fail(document, "an animation has %zu values for %zu times", channel->values.count,
                     count);
  }
  for (size_t k = 0; k < count; k++) {
    if (!isfinite(channel->times.values[k]) ||
        (k > 0 && channel->times.values[k] < channel->times.values[k - 1])) {
      return gltf_fail(document, "an animation's times do not rise");
    }
  }
  channel->width = element * channel->values.count / keys;
  player->start = fmin(player->start, channel->times.values[0]);
  player->end = fmax(player->end, channel->times.values[count - 1]);
  return still_read(document, channel);
}

bool gltf_player_open(GltfPlayer *player, Bytes content, const char *path, const char *animation,
                      Error *error) {
  *player = (GltfPlayer){.start = INFINITY, .end = -INFINITY};
  GltfDocument *document = &player->document;
  const json_t *chosen = gltf_document_open(document, content, path, error)
                             ? animation_find(document, animation)
                             : NULL,
               *channels = json_object_get(chosen, "channels");
  bool ok = chosen != NULL;
  for (size_t c = 0; ok && c < json_array_size(channels); c++) {
    const json_t *channel = json_array_get(channels, c),
                 *target = json_object_get(channel, "target");
    const GltfChannel own = {
        .node = json_array_get(json_object_get(document->root, "nodes"),
                               gltf_count(json_object_get(target, "node"), SIZE_MAX)),
        .property = json_string_value(json_object_get(target, "path"))};
    if (json_is_object(own.node) && own.property &&
        (property_is(&own, "translation") || property_is(&own, "rotation") ||
         property_is(&own, "scale") || property_is(&own, "weights"))) {
      ok = (LIST_ADD(player->channels, own) || error_memory(error)) &&
           channel_read(player,
                        json_array_get(json_object_get(chosen, "samplers"),
                                       gltf_count(json_object_get(channel, "sampler"), SIZE_MAX)),
                        &player->channels.items[player->channels.count - 1]);
    }
  }
  player->allowance = document->allowance;
  return ok && (player->channels.count > 0 || gltf_fail(document, "this animation moves no node"));
}

/* Rotations go along the shorter great arc. The result may be either of the two. */
static void values_mix(const GltfChannel *channel, const double *a, const double *b, double share,
                       double *result) {
  double first = 1 - share, second = share;
  if (property_is(channel, "rotation")) {
    const double cosine = a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3],
                 angle = acos(fmin(fabs(cosine), 1));
    first = angle > 0 ? sin(first * angle) / sin(angle) : first;
    second = copysign(angle > 0 ? sin(second * angle) / sin(angle) : second, cosine);
  }
  for (size_t k = 0; k < channel->width; k++) {
    result[k] = first * a[k] + second * b[k];
  }
}

/* A spline's key is its tangent in, its value, and its tangent out. */
static void channel_sample(const GltfChannel *channel, double time, double *result) {
  const double *times = channel->times.values;
  const size_t width = channel->width, last = channel->times.count - 1;
  size_t key = 0;
  for (size_t high = last + 1; high - key > 1;) {
    const size_t middle = (key + high) / 2;
    *(times[middle] <= time ? &key : &high) = middle;
  }
  const size_t next = MIN(key + 1, last);
  const double span = times[next] - times[key],
               t = span > 0 ? clamp((time - times[key]) / span, 0, 1) : 0;
  if (channel->interpolation != INTERPOLATE_SPLINE) {
    values_mix(channel, channel->values.values + key * width, channel->values.values + next * width,
               channel->interpolation == INTERPOLATE_STEP ? 0 : t, result);
    return;
  }
  const double *a = channel->values.values + SPLINE_PARTS * key * width,
               *b = channel->values.values + SPLINE_PARTS * next * width;
  for (size_t k = 0; k < width; k++) {
    result[k] = a[width + k] + smoothstep(0, 1, t) * (b[width + k] - a[width + k]) +
                span * t * (1 - t) * ((1 - t) * a[2 * width + k] - t * b[k]);
  }
}

bool gltf_player_pose(GltfPlayer *player, double time, double share, Polygons *polygons) {
  *polygons = (Polygons){0};
  for (size_t c = 0; c < player->channels.count; c++) {
    GltfChannel *channel = &player->channels.items[c];
    double *now = channel->still + channel->width;
    channel_sample(channel, time, now);
    values_mix(channel, channel->still, now, share, now);
    json_t *list = json_array();
    for (size_t k = 0; k < channel->width; k++) {
      if (!isfinite(now[k])) {
        json_decref(list);
        return gltf_fail(&player->document, "an animation has a value that is not finite");
      }
      list = json_list_append(list, json_real(now[k]));
    }
    if (json_object_set_new(channel->node, channel->property, list) != 0) {
      return error_memory(player->document.error);
    }
  }
  player->document.allowance = player->allowance;
  return gltf_scene_read(&player->document, polygons);
}

void gltf_player_close(GltfPlayer *player) {
  for (size_t c = 0; c < player->channels.count; c++) {
    free(player->channels.items[c].times.values);
    free(player->channels.items[c].values.values);
    free(player->channels.items[c].still);
  }
  free(player->channels.items);
  gltf_document_close(&player->document);
}
