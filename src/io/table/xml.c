#include "io/table/xml.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum { LONGEST_TEXT = 1024 };

typedef struct {
  XML_Parser parser;
  XmlElement *root, *open;
  size_t count, depth;
  Label fault; /* why the parser was stopped, or empty */
  bool out_of_memory;
} XmlBuilder;

static const char *name_local(const char *name) {
  const char *colon = strrchr(name, ':');
  return colon && colon[1] ? colon + 1 : name;
}

static XmlElement *element_create(const char *name, const char **attributes) {
  size_t size = strlen(name) + 2;
  for (size_t i = 0; attributes[i]; i++) {
    size += strlen(attributes[i]) + 1;
  }
  XmlElement *element = calloc(1, sizeof *element + size);
  if (element) {
    char *end = stpcpy(element->strings, name_local(name));
    for (size_t i = 0; attributes[i]; i++) {
      end = stpcpy(end + 1, i % 2 == 0 ? name_local(attributes[i]) : attributes[i]);
    }
  }
  return element;
}

/* Expat may still make a few calls after it is told to stop. */
static void builder_stop(XmlBuilder *builder) {
  XML_SetElementHandler(builder->parser, NULL, NULL);
  XML_SetCharacterDataHandler(builder->parser, NULL);
  XML_StopParser(builder->parser, XML_FALSE);
}

static void builder_stop_at_limit(XmlBuilder *builder, int limit, const char *of_what) {
  builder->fault = label_of("is over the limit of %d %s", limit, of_what);
  builder_stop(builder);
}

/* The first arguments of these four are untyped because Expat calls them. */
static void builder_open(void *state, const char *name, const char **attributes) {
  XmlBuilder *builder = state;
  XmlElement *element = element_create(name, attributes);
  if (!element) {
    builder->out_of_memory = true;
    builder_stop(builder);
    return;
  }
  XmlElement *parent = element->parent = builder->open;
  if (parent) {
    *(parent->child ? &parent->last_child->next : &parent->child) = element;
    parent->last_child = element;
  } else {
    builder->root = element;
  }
  builder->open = element;
  if (++builder->count > XML_MAX_ELEMENTS) {
    builder_stop_at_limit(builder, XML_MAX_ELEMENTS, "XML elements");
  } else if (++builder->depth > XML_MAX_DEPTH) {
    builder_stop_at_limit(builder, XML_MAX_DEPTH, "levels of nesting");
  }
}

static void builder_close(void *state, const char *name) {
  (void)name;
  XmlBuilder *builder = state;
  builder->open = builder->open->parent;
  builder->depth--;
}

static void builder_add_text(void *state, const char *text, int length) {
  XmlBuilder *builder = state;
  XmlElement *element = builder->open;
  if (!element || element->child || element->length > LONGEST_TEXT) {
    return;
  }
  char *grown = realloc(element->text, element->length + (size_t)length + 1);
  if (!grown) {
    builder->out_of_memory = true;
    builder_stop(builder);
    return;
  }
  memcpy(grown + element->length, text, (size_t)length);
  element->length += (size_t)length;
  grown[element->length] = '\0';
  element->text = grown;
}

/* Entities and default attributes could multiply the text. No spreadsheet writes them. */
static void builder_refuse_doctype(void *state, const char *name, const char *system_id,
                                   const char *public_id, int has_subset) {
  (void)name, (void)system_id, (void)public_id, (void)has_subset;
  XmlBuilder *builder = state;
  builder->fault = label_of("has a DOCTYPE, which a workbook may not");
  builder_stop(builder);
}

/* In one call, since Expat before 2.6 scans a long tag again with each piece that it is given. */
static bool part_parse(XmlElement **root, const ZipPackage *package, const ZipPart *part) {
  XML_Parser parser = XML_ParserCreate(NULL);
  if (!parser) {
    return error_memory(package->error);
  }
  XmlBuilder builder = {.parser = parser};
  XML_SetUserData(parser, &builder);
  XML_SetElementHandler(parser, builder_open, builder_close);
  XML_SetCharacterDataHandler(parser, builder_add_text);
  XML_SetStartDoctypeDeclHandler(parser, builder_refuse_doctype);
  const bool ok = XML_Parse(parser, part->bytes, (int)part->size, XML_TRUE) == XML_STATUS_OK;
  builder.out_of_memory |= XML_GetErrorCode(parser) == XML_ERROR_NO_MEMORY;
  XML_ParserFree(parser);
  if (ok) {
    *root = builder.root;
    return true;
  }
  xml_free(builder.root);
  return builder.out_of_memory
             ? error_memory(package->error)
             : package_fail_part(package, part->name,
                                 builder.fault.text[0] ? builder.fault.text : "is damaged");
}

bool xml_read(XmlElement **root, ZipPackage *package, const char *name) {
  *root = NULL;
  ZipPart part;
  const bool ok =
      package_unpack(package, name, &part) && (!part.bytes || part_parse(root, package, &part));
  free(part.bytes);
  return ok;
}

void xml_free(XmlElement *root) {
  for (XmlElement *element = root; element;) {
    XmlElement *following = element->child;
    if (following) {
      element->child = NULL;
    } else {
      following = element->next ? element->next : element->parent;
      free(element->text);
      free(element);
    }
    element = following;
  }
}

static const XmlElement *sibling_find(const XmlElement *element, const char *name) {
  while (element && strcmp(element->strings, name) != 0) {
    element = element->next;
  }
  return element;
}

const XmlElement *element_child(const XmlElement *element, const char *name) {
  return element ? sibling_find(element->child, name) : NULL;
}

const XmlElement *element_next(const XmlElement *element) {
  return element ? sibling_find(element->next, element->strings) : NULL;
}

static const char *string_after(const char *string) {
  return string + strlen(string) + 1;
}

const char *element_attribute(const XmlElement *element, const char *name) {
  for (const char *key = element ? string_after(element->strings) : ""; *key;
       key = string_after(string_after(key))) {
    if (strcmp(key, name) == 0) {
      return string_after(key);
    }
  }
  return NULL;
}

size_t xml_index(const char *text) {
  return text ? strtoul(text, NULL, DECIMAL) : 0;
}
