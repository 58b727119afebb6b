/* Section 3.6.2 of the glTF 2.0 specification: components, strides and sparse arrays. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "io/mesh/gltf_document.h"

typedef struct {
  size_t code, size;
  bool is_signed, is_real;
} ComponentType;

static const ComponentType COMPONENT_TYPES[] = {{5120, 1, true, false},  {5121, 1, false, false},
                                                {5122, 2, true, false},  {5123, 2, false, false},
                                                {5125, 4, false, false}, {5126, 4, true, true}};

/* Elements as they lie in a buffer view. */
typedef struct {
  const ComponentType *type;
  bool normalized;
  size_t width, count;
} ElementLayout;

static bool layout_take_type(const GltfDocument *document, const json_t *owner,
                             ElementLayout *layout) {
  const size_t code = gltf_count(json_object_get(owner, "componentType"), 0);
  for (size_t k = 0; k < COUNT_OF(COMPONENT_TYPES); k++) {
    layout->type = &COMPONENT_TYPES[k];
    if (layout->type->code == code) {
      return true;
    }
  }
  return gltf_fail(document, "an accessor has no known 'componentType'");
}

static double component_value(const uint8_t *bytes, const ElementLayout *layout) {
  const ComponentType *type = layout->type;
  const uint64_t bits = little_load(bytes, type->size);
  if (type->is_real) {
    return real_from_bits(bits, type->size);
  }
  const double value = type->is_signed ? (double)signed_from_bits(bits, type->size) : (double)bits;
  return layout->normalized
             ? fmax(value / (ldexp(1, CHAR_BIT * (int)type->size - type->is_signed) - 1), -1)
             : value;
}

/* `owner` has the buffer view, and the offset into that. */
static bool elements_decode(GltfDocument *document, const json_t *owner,
                            const ElementLayout *layout, double *values) {
  const json_t *view = gltf_item(document, "bufferViews", json_object_get(owner, "bufferView"));
  Bytes bytes;
  if (!view || !gltf_buffer(document, json_object_get(view, "buffer"), &bytes)) {
    return false;
  }
  bytes = bytes_from(bytes, gltf_count(json_object_get(view, "byteOffset"), 0));
  bytes = bytes_cut(&bytes, gltf_count(json_object_get(view, "byteLength"), 0));
  bytes = bytes_from(bytes, gltf_count(json_object_get(owner, "byteOffset"), 0));
  const size_t size = layout->width * layout->type->size,
               given = gltf_count(json_object_get(view, "byteStride"), 0),
               stride = MAX(given > 0 ? given : size, 1);
  if (layout->count > 0 &&
      (bytes.size < size || (bytes.size - size) / stride < layout->count - 1)) {
    return gltf_fail(document, "the file is cut short or damaged: an accessor overruns its buffer");
  }
  for (size_t k = 0; k < layout->count * layout->width; k++) {
    values[k] = component_value(
        bytes.start + k / layout->width * stride + k % layout->width * layout->type->size, layout);
  }
  return true;
}

static bool array_reserve(GltfDocument *document, const ElementLayout *layout, GltfArray *array) {
  if (!gltf_spend(document, (double)layout->count * (double)layout->width)) {
    return false;
  }
  *array = (GltfArray){calloc(layout->count * layout->width + 1, sizeof(double)), layout->count};
  return array->values || error_memory(document->error);
}

static bool sparse_apply(GltfDocument *document, const json_t *sparse, ElementLayout layout,
                         GltfArray *array) {
  const json_t *indices = json_object_get(sparse, "indices");
  layout.count = gltf_count(json_object_get(sparse, "count"), 0);
  ElementLayout index_layout = {.width = 1, .count = layout.count};
  GltfArray places = {0}, values = {0};
  bool ok = layout_take_type(document, indices, &index_layout) &&
            array_reserve(document, &index_layout, &places) &&
            array_reserve(document, &layout, &values) &&
            elements_decode(document, indices, &index_layout, places.values) &&
            elements_decode(document, json_object_get(sparse, "values"), &layout, values.values);
  for (size_t k = 0; ok && k < layout.count; k++) {
    ok = (places.values[k] >= 0 && places.values[k] < (double)array->count) ||
         gltf_fail(document, "a sparse accessor has an index beyond its end");
    if (ok) {
      memcpy(array->values + (size_t)places.values[k] * layout.width,
             values.values + k * layout.width, layout.width * sizeof(double));
    }
  }
  free(places.values);
  free(values.values);
  return ok;
}

bool gltf_accessor(GltfDocument *document, const json_t *index, size_t width, GltfArray *array) {
  static const char *const TYPES[] = {[1] = "SCALAR", [3] = "VEC3", [4] = "VEC4", [4 * 4] = "MAT4"};
  *array = (GltfArray){0};
  const json_t *accessor = gltf_item(document, "accessors", index);
  if (!accessor) {
    return false;
  }
  const char *type = json_string_value(json_object_get(accessor, "type"));
  const json_t *sparse = json_object_get(accessor, "sparse");
  ElementLayout layout = {.normalized = json_is_true(json_object_get(accessor, "normalized")),
                          .width = width,
                          .count = gltf_count(json_object_get(accessor, "count"), 0)};
  if (!type || strcmp(type, TYPES[width]) != 0) {
    return gltf_fail(document, "accessor %zu should be of type %s", gltf_count(index, 0),
                     TYPES[width]);
  }
  return layout_take_type(document, accessor, &layout) && array_reserve(document, &layout, array) &&
         (!json_object_get(accessor, "bufferView") ||
          elements_decode(document, accessor, &layout, array->values)) &&
         (!sparse || sparse_apply(document, sparse, layout, array));
}
