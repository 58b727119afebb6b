/* The scalar side of conjugate gradients, on a problem in one variable. */
#include "solve/minimize/conjugate_gradient.h"
#include "support/check.h"

/* Each trial keeps this share of the slope, which puts the minimum at 1 / (1 - share) steps.
 * Returns the trials until the gradient is evaluated afresh. */
static int trials_until_restart(double share) {
  ConjugateGradient search = cg_begin((StoppingRule){.patience = 1000});
  cg_advance(&search, &(TrialProducts){.with_trial = 1, .spurious_stiffness = 1});
  while (!search.restarting) {
    cg_advance(&search, &(TrialProducts){.with_search = -share * search.residual,
                                         .with_trial = search.residual});
  }
  return search.iterations - 1;
}

/* A minimum at m steps keeps 1 - m of the last gradient, and so of its error. */
static void an_error_in_the_gradient_is_not_left_to_grow(void **state) {
  (void)state;
  assert_int_equal(trials_until_restart(0.6), 2);  /* 1.5 times in each */
  assert_int_equal(trials_until_restart(0.4), 29); /* two thirds: the preconditioner's life */
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(an_error_in_the_gradient_is_not_left_to_grow),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
