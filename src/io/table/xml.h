/* An XML part of a zip archive, as a tree of elements. Names lose their namespace prefixes. */
#pragma once

#include "io/table/zip_package.h"

enum { XML_MAX_ELEMENTS = 2000000, XML_MAX_DEPTH = 256 };

typedef struct XmlElement XmlElement;
struct XmlElement {
  XmlElement *parent, *child, *last_child, *next;
  char *text; /* that lies directly in it, cut short if very long; NULL if there is none */
  size_t length;
  char strings[]; /* its name, each attribute's name and value, and an empty string */
};

/* Gives the root element, or NULL if there is no such part. */
bool xml_read(XmlElement **root, ZipPackage *package, const char *name);
void xml_free(XmlElement *root);

/* Each of these three takes NULL, and gives NULL for what is not there. */
const XmlElement *element_child(const XmlElement *element, const char *name);
/* The next sibling of the same name. */
const XmlElement *element_next(const XmlElement *element);
const char *element_attribute(const XmlElement *element, const char *name);
/* The whole number that a text starts with; 0 if there is none, or for NULL. */
size_t xml_index(const char *text);
