/* Tables that are doubtful or wrong. */
#include "io/fabric/files.h"

static void what_could_be_misread_is_refused(void **state) {
  (void)state;
  static const char *const CASES[][2] = {
      {"", "lab.csv: no fabric was found"},
      {"name,W\n", "no fabric was found"},
      {"name,T\nA,0.4\n", "lab.csv:2: cell A2: the fabric needs a weight"},
      {"name,W,T\nA,15,2,0,4\n", "cell E2: '4' lies beyond the last heading"},
      {"name,W [g/m2],T\nA,\"1,250\",2.5\n", "cell B2: W: the ',' in '1,250' may mark decimals or"},
      {"name;W [g/m2];T\nA;1.250;2,5\n", "the '.' in '1.250' may mark decimals or"},
      {"name,W,G [gf/cm]\nA,15,0.7\n", "cell C1: 'G [gf/cm]' should be a force per width and"},
      {"name,W,B\n,g/m2,kg\nA,150,0.7\n", "cell C1: 'B' should be a bending rigidity"},
      {"name,W [g/m2]\nunit,mg/cm2\nA,15\n", "cell B1: 'W [g/m2]' should be"},
      {"name,W\nA,15\nA,16\n", "cell B3: W: differs from the value for the same fabric"},
      {"name,direction,W\nA,up,15\n", "cell B2: 'up' is not a direction"},
      {"name,W,B\nA,15,0.03-0.05\n", "cell C2: B: cannot read the unit"},
      {"name,W,B\nA,15,-0.03\n", "cell C2: B: must be above 0"},
      {"name,W,DC\nA,15,1.4\n", "cell C2: DC: must be a fraction"},
      {"name,W,note\nA,15,\"open\nB,16,\n", "lab.csv:2: a quotation mark is never closed"},
      {"W [g/m2],E20,E100\n150,3,2\n", "cell B2: E20: is more than the extension at a higher"},
      {"W [g/m2],strain,force [N]\n150,1,2\n,2,4\n", "'force [N]' should be a force per width"},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    assert_table_refused(CASES[i][0], CASES[i][1]);
  }
}

/* The first four are from Luible 2008, Narasimhan 2024, Ramaiah et al. and Turkish J. Eng. Env.
 * Sci. 2003. */
static void contradictions_name_their_cell(void **state) {
  (void)state;
  static const char *const CASES[][2] = {
      {"name,dir,W,EMT,WT\njute,warp,30,1.439,2.63\njute,weft,30,0.963,2.88\n",
       "lab.csv:3: cell E3: WT: LT is 1.196"},
      {"name,W,EMT,LT,WT\njersey,16.2,9.365,0.707,0.83\n", "all three agree at 25.07"},
      {"name,W,LT,WT\njersey,15.86,0.849,6.72\n", "cell D2: WT: means a stretch of only 3.166"},
      {"W,B wale,B course\n21.1,0.0255,0.1656\n", "cell C2: B: is 6.49"},
      {"W,LT\n15,1.1\n", "cell B2: LT: LT is 1.1"},
      {"W,2HG,2HG5\n15,4,1\n", "cell C2: 2HG5: is 0.25 times 2HG"},
      {"dir,W\nwarp,15\nweft,20\n", "cell B3: W: has no direction, yet differs"},
      {"W,B1,B2,B mean\n15,0.03,0.02,0.05\n", "cell D2: B: is not the mean"},
      {"W [g/m2],EB5,G [N/m]\n150,3,20\n", "cell B2: EB5: implies 2.05 times the G"},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    assert_table_warns(CASES[i][0], CASES[i][1]);
  }
}

static void slips_of_unit_name_their_cell(void **state) {
  (void)state;
  static const char *const CASES[][2] = {
      {"name,W\nA,150\n", "cell B2: W: read as 150 mg/cm2"},
      {"name,W [g/m2]\nA,15\n", "cell B2: W: read as 1.5 mg/cm2"},
      {"W,T [cm]\n15,0.7\n", "cell B2: T: is 0.466667 times W"},
      {"W,EMT\n15,0.05\n", "cell B2: EMT: read as 0.05 %"},
      {"W,RT\n15,0.52\n", "a fraction, not a percentage?"},
      {"W,B\n13.5,4.5\n", "cell B2: B: with this weight, gives a bending length of 69"},
      {"W,B\n15,7.6\n", "is it in uN.m?"},
      {"W,G\n15,33\n", "is it in N/m?"},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    assert_table_warns(CASES[i][0], CASES[i][1]);
  }
}

static void figures_are_not_left_out_in_silence(void **state) {
  (void)state;
  static const char *const CASES[][2] = {
      {"W,Biegesteifigkeit\n15,0.03\n", "cell B1: 'Biegesteifigkeit' is not a known parameter"},
      {"name,W,note\nA,15,\"two\nlines\"\nB,0\n", "lab.csv:4: cell B3: W: must be above 0"},
      {"W,twist\n15,800\n", "'twist' is not a known parameter"},
      {"W,F [mm2]\n15,0.3\n", "'F [mm2]' is not a known parameter"},
      {"W,Weight (%)\n15,3\n", "'Weight (%)' is not a known parameter"},
      {"name,W\nA,light\nB,15\n", "cell B2: 'light' is not a number, and its row is left out"},
      {"load,50\n" PLAIN_TABLE, "cell B1: this table names none of the fabrics"},
      {"name,W\ncr\xEApe,15\n", "cell A2: the text is not UTF-8, so Windows-1252 was assumed"},
  };
  for (size_t i = 0; i < COUNT_OF(CASES); i++) {
    assert_table_warns(CASES[i][0], CASES[i][1]);
  }
}

static void a_knit_is_given_the_wider_loops_of_knits(void **state) {
  (void)state;
  const Fabric woven = table_fabric("W,G,structure\n15,0.5,twill\n");
  const Fabric knit = table_fabric("W,G,structure\n15,0.5,single jersey\n");
  assert_near(woven.value[FABRIC_2HG][WARP], 0.978 * 0.5 * GF, 1e-9);
  assert_near(knit.value[FABRIC_2HG][WARP], 4.31 * 0.5 * GF, 1e-9);
}

int warnings_tests_run(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(what_could_be_misread_is_refused),
      cmocka_unit_test(contradictions_name_their_cell),
      cmocka_unit_test(slips_of_unit_name_their_cell),
      cmocka_unit_test(figures_are_not_left_out_in_silence),
      cmocka_unit_test(a_knit_is_given_the_wider_loops_of_knits),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
