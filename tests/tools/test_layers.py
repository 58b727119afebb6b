"""tools/check_layers.py, on good and bad trees."""

import unittest

from runs import main
from trees import check

GOOD = {
    "include/drape.h": "typedef struct drape_sim drape_sim;\n",
    "src/base/vec.h": '#include "drape.h"\ntypedef struct { float x[3]; } Vec;\n',
    "src/grid/block.h": """#include "base/vec.h"
        #include "grid/exchange/halo.h"
        typedef struct Block Block;
        typedef struct drape_sim Sim;
        struct Block { int exchange; };
        typedef void Visit(Block *block, int thread);
        #if WIDE
        typedef float Wide __attribute__((vector_size(8 * sizeof(float))));
        #else
        typedef float Wide;
        #endif""",
    "src/grid/exchange/halo.h": '#include "grid/block.h"\nint f(Block *b) { return b->exchange; }',
    "src/sim/sim.h": """#include <stdio.h>
        #include "grid/block.h"
        typedef struct Block Block;
        typedef struct drape_sim Sim;
        /* block->exchange, typedef int Vec; */
        char quote = '"', *text = "block.exchange";
        int f(Sim *sim) { return sim->exchanges; }""",
    "src/apps/cli/main.h": '#include "sim/sim.h"\n',
}


class Layers(unittest.TestCase):
    def assert_found(self, file, text, *words):
        status, findings = check("check_layers.py", {**GOOD, file: text})
        self.assertEqual((status, len(findings)), (1, 1), findings)
        for word in words:
            self.assertIn(word, findings[0])

    def test_a_good_tree_passes(self):
        self.assertEqual(check("check_layers.py", GOOD), (0, []))

    def test_an_empty_tree_fails(self):
        self.assertEqual(check("check_layers.py", {})[0], 2)

    def test_an_upward_include_is_found_however_it_is_spelt(self):
        for header in ('"sim/sim.h"', "<sim/sim.h>", '"../sim/sim.h"'):
            self.assert_found("src/grid/a.c", f"/*\n*/\n#include {header}", "a.c:3", "above")

    def test_a_subfolder_has_its_own_place(self):
        self.assert_found("src/sim/adapt/a.c", '#include "sim/sim.h"', "above")

    def test_an_unknown_folder_is_found(self):
        self.assert_found("src/grid/more/a.c", '#include "sim/sim.h"', "src/grid/more", "LAYERS")

    def test_a_second_definition_of_a_type_is_found(self):
        for name, text in [
            ("Vec", "typedef struct { struct { int a, b; } c; } Vec;"),
            ("Vec", "typedef enum { A, B } Vec;"),
            ("Vec", "typedef LIST(int) Vec;"),
            ("Vec", "typedef int Other, Vec[3];"),
            ("Block", "struct Block { int a; };"),
            ("Sim", "typedef struct other Sim;"),
            ("Visit", "void f(void) { typedef int (*Visit)(int a, int b); }"),
            ("Wide", "typedef int Wide __attribute__((aligned(4)));"),
        ]:
            self.assert_found("src/solve/a.c", text, "src/solve/a.c:1", f"type {name} ")

    def test_only_the_grid_may_use_the_exchange(self):
        for text in ("block->exchange", "blocks[0].exchange"):
            self.assert_found("src/solve/a.c", text, "src/solve/a.c:1", "exchange")


if __name__ == "__main__":
    main()
