#include "support/workbook.h"

#include <string.h>
#include <zip.h>

enum { LEAST_DEFLATED = 65536 }; /* bytes; less is stored as it is, which is faster */

static const struct {
  const char *name, *usual;
} PARTS[PART_COUNT] = {
    [PART_TWILL] = {"xl/1.xml", SHEET("")},
    [PART_STRINGS] = {"xl/sharedStrings.xml", "<sst/>"},
    [PART_SATIN] = {"xl/2.xml", SHEET("")},
    [PART_STYLES] = {"xl/styles.xml",
                     "<styleSheet><numFmts><numFmt numFmtId='164' formatCode='d.m'/></numFmts>"
                     "<cellXfs><xf numFmtId='0'/><xf numFmtId='164'/></cellXfs></styleSheet>"},
    [PART_SHEET_LIST] = {"xl/workbook.xml",
                         "<x:workbook><x:sheets><x:sheet name='Twill' r:id='a'/>"
                         "<x:sheet name='Satin' r:id='b'/></x:sheets></x:workbook>"},
    [PART_LINKS] = {"xl/_rels/workbook.xml.rels",
                    "<Relationships><Relationship Id='b' Target='/xl/2.xml'/>"
                    "<Relationship Id='a' Target='1.xml'/></Relationships>"},
};

static bool part_write(zipFile archive, const char *name, const char *xml) {
  const size_t size = strlen(xml);
  const int method = size < LEAST_DEFLATED ? 0 : Z_DEFLATED;
  return zipOpenNewFileInZip(archive, name, NULL, NULL, 0, NULL, 0, NULL, method, Z_BEST_SPEED) ==
             ZIP_OK &&
         zipWriteInFileInZip(archive, xml, (unsigned)size) == ZIP_OK &&
         zipCloseFileInZip(archive) == ZIP_OK;
}

bool workbook_write(const char *path, WorkbookParts parts) {
  zipFile archive = zipOpen(path, APPEND_STATUS_CREATE);
  bool ok = archive != NULL;
  for (WorkbookPart part = 0; ok && part < PART_COUNT; part++) {
    ok = part_write(archive, PARTS[part].name,
                    parts.xml[part] ? parts.xml[part] : PARTS[part].usual);
  }
  return zipClose(archive, NULL) == ZIP_OK && ok;
}
