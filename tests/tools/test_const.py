"""tools/check_const.py, on good and bad trees. In these, CONST marks what it must report."""

import importlib.util
import unittest

from runs import main
from trees import check

HEADER = """
#include <stdlib.h>
#include <string.h>
typedef struct { float *x, *y; } Field;
typedef struct { int count, *marks; } Team;
typedef struct { Field offset, rows[2]; int *flags; Team *team; } Block;
typedef struct { Block *blocks; } Grid;
typedef struct Job { void (*run)(const struct Job *job); } Job;
void store(Field field);
static inline Block *grid_block(const Grid *grid, int n) { return &grid->blocks[n]; }
static inline float load(Field field) { return field.x[0]; }
"""
LIBRARY = '#include "a.h"\nvoid store(Field field) { field.y[0] = 1; }'


@unittest.skipUnless(importlib.util.find_spec("clang"), "needs python3-clang")
class Const(unittest.TestCase):
    def run_on(self, code):
        source = '#include "a.h"' + code.replace("CONST", "const")
        return check("check_const.py", {"src/a.h": HEADER, "src/a.c": source, "src/b.c": LIBRARY})

    def assert_marked(self, code):
        lines = enumerate(code.split("\n"), 1)
        marked = [f"src/a.c:{n}" for n, line in lines for _ in range(line.count("CONST"))]
        status, findings = self.run_on(code)
        self.assertEqual([finding.split(": ")[0] for finding in findings], marked, findings)
        self.assertEqual(status, 1 if marked else 0)

    def test_reading_passes(self):
        self.assert_marked("""
            float a(const Block *b) { return load(b->offset) + *b->offset.x * 2; }
            int c(const Block *b) { return !b->flags && *b->flags == -b->flags[1]; }
            void d(const Block *b, float *to) { memcpy(to, b->offset.x, sizeof b->flags[0]++); }
            void e(const Block *b) { Field f = b->offset; f.x++; f.y = 0; }
            void f(const Block *b, float *to) { store((Field){b->offset.x, to}); }
            void g(const Block *b, float *to) { store((Field){.y = to, .x = b->offset.x}); }
            float h(const Grid *grid) { return load(grid_block(grid, 0)->offset); }
        """)

    def test_direct_writes(self):
        self.assert_marked("""
            void a(CONST Block *b) { b->offset.x[1] = 0; }
            void c(CONST Block *b) { *(b->rows[1].x + 1) += 1; }
            void d(CONST Block *b) { (*b->flags)++; }
            void e(CONST Block b[2]) { b[1].flags[0] = 0; }
            #define CLEAR(pointer) (*(pointer) = 0)
            void f(CONST Block *b) { CLEAR(b->flags); }
            void g(CONST Block *b) {
            #pragma omp parallel for
              for (int k = 0; k < 9; k++) b->flags[k] = 0;
            }
        """)

    def test_writes_through_aliases_and_calls(self):
        self.assert_marked("""
            void a(CONST Block *b, float *to, int k) { float *x = k ? to : b->offset.x; *x = 0; }
            void c(CONST Block *b) { CONST Field *f = b->rows; store(*f); }
            void d(CONST Block *b, float *x) { store((Field){x, b->offset.x}); }
            void e(CONST Block *b) { memset(b->flags, 0, 4); }
            void f(CONST Block *b) { free(b->flags); }
            void g(CONST Block *b, int k) { k ? g(b, k - 1) : e(b); }
            void h(CONST Grid *grid) { grid_block(grid, 0)->team = 0; }
            static void get(const Block *b, Field *out) { *out = b->offset; }
            void i(CONST Block *b) { Field out; get(b, &out); store(out); }
        """)

    def test_calls_through_pointers(self):
        self.assert_marked("""
            void a(CONST Block *b, void (*call)(int *)) { call(b->flags); }
            void c(const Block *b, void (*call)(const int *)) { call(b->flags); }
            void d(CONST Block *b, void (*call)(Field)) { call(b->offset); }
            void e(const Block *b, float (*call)(Field)) { call(b->offset); }
        """)

    def test_const_ends_at_one_struct_but_not_at_an_array(self):
        self.assert_marked("""
            void a(const Block *b) { b->team->marks[0] = b->team->count++; }
            typedef struct {
              Team *teams; /* [count] */
              CONST Block *block;
            } League;
            void c(CONST League *league) { league->teams->count = 0; }
            void d(const League *league) { store(league->block->offset); }
        """)

    def test_closures_and_views_may_be_const_but_not_their_sources(self):
        self.assert_marked("""
            typedef struct { Job job; int *in, *out; } Copying;
            static void copy(const Job *job) { *((const Copying *)job)->out = 1; }
            Copying a(const Block *from,
                      CONST Block *to) { return (Copying){{copy}, from->flags, to->flags}; }
            /* It owns nothing. */
            typedef struct { Field field; } View;
            static void fill(const View *view) { store(view->field); }
            void c(CONST Block *b) { fill(&(View){b->offset}); }
        """)

    def test_a_linked_list_ends(self):
        self.assert_marked("""
            typedef struct Node { struct Node *children; int *mark; } Node;
            void a(CONST Node *node) { *node->mark = 1; a(&node->children[1]); }
        """)

    def test_code_that_does_not_compile_fails(self):
        self.assertEqual(self.run_on("\nUnknown a;")[0], 2)


if __name__ == "__main__":
    main()
