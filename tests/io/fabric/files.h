/* The tests of labs' files, which are one program, and what they share. */
#pragma once

#include "base/array.h"
#include "base/unit_factors.h"
#include "io/fabric/lab_file.h"
#include "support/check.h"

#define GF 0.980665 /* N/m in a gf/cm */

/* Two fabrics as plainly as they can be written. */
#define PLAIN_TABLE                                                                                \
  "fabric,W [g/m2],EMT warp [%],EMT weft [%],B warp [gf.cm2/cm],B weft [gf.cm2/cm],G\n"            \
  "F1,135.2,2.75,6.92,0.0195,0.0061,0.41\n"                                                        \
  "F4,161.8,3.02,9.58,0.0324,0.0161,0.73\n"

/* What a file gave. It lasts until the next is read. */
typedef struct {
  FabricList list;
  Diagnostics diagnostics;
  Error error;
  bool ok;
} Loaded;

/* `name` is that of one fabric, or NULL for all. */
const Loaded *path_try(const char *path, const char *name);
const Loaded *path_load(const char *path);
/* The first fabric of a table that gives no warning. */
Fabric table_fabric(const char *text);
void assert_path_refused(const char *path, const char *message);
void assert_table_refused(const char *text, const char *message);
/* That the table gives this warning and no other. */
void assert_table_warns(const char *text, const char *message);
/* That the file gives the first `count` fabrics of PLAIN_TABLE, but for their names. */
void assert_plain(const char *path, size_t count);

int curves_tests_run(void);
int excel_tests_run(void);
int mills_tests_run(void);
int table_tests_run(void);
int u3m_tests_run(void);
int warnings_tests_run(void);
int xls_tests_run(void);
