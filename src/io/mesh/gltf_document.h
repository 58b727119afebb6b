/* A glTF 2.0 file, .gltf or .glb: its JSON, and the numbers in its buffers. Functions that return a
 * bool or a pointer have set the error if that is false or NULL. */
#pragma once

#include <jansson.h>

#include "base/bytes.h"
#include "base/file_load.h"

typedef struct {
  json_t *root;
  Bytes binary;       /* the chunk of a .glb */
  FileBytes *buffers; /* one for each in the JSON, loaded when first needed */
  double allowance; /* of numbers still to be decoded, since a small file can ask for any number */
  const char *path;
  Error *error;
} GltfDocument;

/* `content` must outlive it. Close it even after a failure. A binary file of version 1 has no root.
 */
bool gltf_document_open(GltfDocument *document, Bytes content, const char *path, Error *error);
void gltf_document_close(GltfDocument *document);

bool gltf_fail(const GltfDocument *document, const char *format, ...) PRINTF_LIKE(2, 3);
/* Takes from the allowance. */
bool gltf_spend(GltfDocument *document, double numbers);

/* A whole number from 0 up; `otherwise` if it is absent, and SIZE_MAX if it is anything else. */
size_t gltf_count(const json_t *value, size_t otherwise);
/* The object that an index names in one of the root's lists, such as "nodes". */
const json_t *gltf_item(const GltfDocument *document, const char *list, const json_t *index);
/* Leaves the values as they are if the member is absent. */
bool gltf_numbers(const GltfDocument *document, const json_t *object, const char *key, size_t count,
                  double *values);
/* The bytes last as long as the document. */
bool gltf_buffer(GltfDocument *document, const json_t *index, Bytes *bytes);

typedef struct {
  double *values; /* [count][width]; the caller frees them, even after a failure */
  size_t count;
} GltfArray;

/* An accessor whose elements have `width` numbers each. */
bool gltf_accessor(GltfDocument *document, const json_t *index, size_t width, GltfArray *array);
