/* What guides a user: the examples, and the man pages and completion, which must follow --help. */
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "apps/cli/command.h"
#include "apps/cli/usage.h"

enum { TEXT_SIZE = 4 * STREAM_SIZE };

typedef struct {
  char text[TEXT_SIZE];
} Text;

/* What a shell command prints. */
static void shell_read(Text *output, const char *command) {
  FILE *pipe = popen(command, "r");
  assert_non_null(pipe);
  const size_t size = fread(output->text, 1, sizeof output->text, pipe);
  assert_int_equal(pclose(pipe), 0);
  assert_in_range(size, 1, sizeof output->text - 1);
  output->text[size] = '\0';
}

static void assert_has_word(const Text *text, const char *word, const char *where) {
  static const char INNER[] = "-abcdefghijklmnopqrstuvwxyz";
  for (const char *at = text->text; (at = strstr(at, word)); at++) {
    const char after = at[strlen(word)];
    if ((at == text->text || !strchr(INNER, at[-1])) && (!after || !strchr(INNER, after))) {
      return;
    }
  }
  fail_msg("'%s' is in --help, but not in %s", word, where);
}

/* Every match of the pattern's first group is words that both guides must have. */
static int words_check(const char *help, const char *pattern, const Text *manual,
                       const Text *completion) {
  regex_t regex;
  regmatch_t match[2];
  assert_int_equal(regcomp(&regex, pattern, REG_EXTENDED | REG_NEWLINE), 0);
  int count = 0;
  for (const char *at = help; regexec(&regex, at, 2, match, 0) == 0; at += match[0].rm_eo) {
    char words[STREAM_SIZE], *rest = words;
    snprintf(words, sizeof words, "%.*s", (int)(match[1].rm_eo - match[1].rm_so),
             at + match[1].rm_so);
    for (const char *word; (word = strtok_r(rest, " |", &rest)); count++) {
      assert_has_word(manual, word, "the man page");
      assert_has_word(completion, word, "the completion");
    }
  }
  regfree(&regex);
  return count;
}

/* The completion is asked, as by a user, for all that may follow each word that it offers. */
static void guides_check(const char *program, const char *help, int least_words) {
  static Text manual, completion, command;
  snprintf(command.text, sizeof command.text,
           "sed 's/\\\\f[BIRP]//g; s/\\\\-/-/g' '" SOURCE_DIR "/man/%s.1'", program);
  shell_read(&manual, command.text);
  snprintf(command.text, sizeof command.text,
           "bash -c '. \"$0\"; walk() { COMP_WORDS=(\"$@\" -) COMP_CWORD=$#; _drape $1; "
           "echo \"${COMPREPLY[@]}\"; for word in $(_drape_commands \"$*\"); do echo $word; "
           "walk \"$@\" $word; done; }; walk %s' '" SOURCE_DIR "/completion/drape'",
           program);
  shell_read(&completion, command.text);
  assert_true(words_check(help, "(--[a-z-]+)", &manual, &completion) +
                  words_check(help, "  drape[-a-z]* ([a-z| ]+)", &manual, &completion) +
                  words_check(help, "^  ([a-z]+)  ", &manual, &completion) +
                  words_check(help, "\\| ([a-z]+) ", &manual, &completion) >=
              least_words);
}

static void the_guides_name_every_command_and_flag(void **state) {
  (void)state;
  guides_check("drape", command_run("--help")->out, 40);
}

/* Its help is read from its source, as it may not be built. */
static void so_do_those_of_drape_mpi(void **state) {
  (void)state;
  static Text help;
  shell_read(&help,
             "sed -n '/char help/,/;$/ s/^ *\"//p' '" SOURCE_DIR "/src/apps/time_parallel/main.c'");
  guides_check("drape-mpi", help.text, 12);
}

static void completion_offers_examples_and_fabrics(void **state) {
  (void)state;
  static Text command, offered;
  snprintf(command.text, sizeof command.text,
           "bash -c '. \"$0\"; COMP_WORDS=(drape run -q fla) COMP_CWORD=3; _drape \"$1\"; "
           "echo ${COMPREPLY[@]}; COMP_WORDS=(drape lab kes silk-t); _drape \"$1\"; "
           "echo ${COMPREPLY[@]}' '" SOURCE_DIR "/completion/drape' '%s'",
           command_path());
  shell_read(&offered, command.text);
  assert_string_equal(offered.text, "flag\nsilk-twill\n");
}

static void completion_offers_only_flags_that_a_command_takes(void **state) {
  (void)state;
  static Text command, refusals;
  snprintf(command.text, sizeof command.text,
           "bash -c '. \"$0\"; walk() { local next=$(_drape_commands \"$*\"); "
           "for word in $next; do [[ $word == -* ]] || walk \"$@\" $word; done; "
           "[[ $next ]] || for flag in $(_drape_options \"$*\"); do "
           "\"$drape\" \"${@:2}\" $flag --help --help 2>&1 | grep \"unknown option\"; done; }; "
           "drape=$1; walk drape; echo end' '" SOURCE_DIR "/completion/drape' '%s'",
           command_path());
  shell_read(&refusals, command.text);
  assert_string_equal(refusals.text, "end\n");
}

static void an_example_is_found_by_name_unless_a_file_here_has_it(void **state) {
  (void)state;
  assert_contains(command_run("examples")->out, "\n  flag               A light polyester flag,");
  assert_int_equal(mkdir(scratch_path("funnel"), S_IRWXU), 0); /* as an earlier -o leaves */
  assert_contains(command_run("check", "funnel", "--set", "cloths.0.particles=9")->out,
                  "/scenes/funnel.yaml is valid");
  static const char OWN[] = "duration: 1\ncloths: [{fabric: wool-plain, disc: 1, particles: 5}]";
  scratch_text("flag.yaml", OWN);
  assert_contains(command_run("check", "flag")->out, "\nflag.yaml is valid");
  scratch_text("flag", OWN);
  assert_contains(command_run("check", "flag")->out, "\nflag is valid");
  assert_status(command_run("check", "box.yaml"), DRAPE_BAD_INPUT);
}

int guides_tests_run(void) {
  setenv("DRAPE_SCENES", SOURCE_DIR "/scenes", true);
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(the_guides_name_every_command_and_flag),
      cmocka_unit_test(so_do_those_of_drape_mpi),
      cmocka_unit_test(completion_offers_examples_and_fabrics),
      cmocka_unit_test(completion_offers_only_flags_that_a_command_takes),
      cmocka_unit_test(an_example_is_found_by_name_unless_a_file_here_has_it),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
