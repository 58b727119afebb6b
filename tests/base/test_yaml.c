/* YAML into a tree, and overrides of its values. */
#include <stdio.h>
#include <string.h>

#include "base/yaml_override.h"
#include "base/yaml_reader.h"
#include "support/check.h"

static YamlTree tree;
static Error error;
static Diagnostics diagnostics = {.error = &error};

static const YamlNode *try_read(const char *yaml) {
  tree_free(&tree);
  diagnostics.warning_count = 0;
  return yaml_read_string(&tree, yaml, (FileLine){"t", 1}, &diagnostics);
}

static const YamlNode *must_read(const char *yaml) {
  const YamlNode *root = try_read(yaml);
  assert_ok(root != NULL, &error);
  return root;
}

static const YamlNode *must_set(const YamlNode *root, const char *assignment) {
  const YamlNode *changed = yaml_override(&tree, root, assignment, &diagnostics);
  assert_ok(changed != NULL, &error);
  return changed;
}

static void assert_unreadable(const char *yaml, const char *message) {
  assert_null(try_read(yaml));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, message);
}

static void assert_unsettable(const char *assignment, const char *message) {
  assert_null(yaml_override(&tree, must_read("{a: [1, 2], b: x}"), assignment, &diagnostics));
  assert_int_equal(error.status, DRAPE_BAD_INPUT);
  assert_contains(error.message, message);
}

static const char *text_at(const YamlNode *root, const char *map, const char *key) {
  return node_find(node_find(root, map), key)->text;
}

/* `head`, then `count` copies of `part`, with the # in each replaced by its number. */
static const char *repeated(const char *head, const char *part, int count) {
  static char text[1 << 16];
  char *end = stpcpy(text, head);
  for (int i = 0; i < count; i++) {
    for (const char *c = part; *c; c++) {
      end += *c == '#' ? sprintf(end, "%d", i) : sprintf(end, "%c", *c);
    }
  }
  return text;
}

static void values_know_their_kind_and_line(void **state) {
  (void)state;
  const YamlNode *root = must_read("# top\na: 1\nb:\n  - x\n  - y\nc:\nd: 'null'\n---\n");
  assert_string_equal(node_origin(node_find(root, "a")).text, "t:2");
  assert_string_equal(node_origin(node_find(root, "b")->entries[1].value).text, "t:5");
  assert_int_equal(node_find(root, "c")->kind, NODE_NULL);
  assert_int_equal(node_find(root, "d")->kind, NODE_TEXT);
  assert_null(node_find(root, "e"));
}

static void own_keys_come_before_merged_ones_and_early_before_late(void **state) {
  (void)state;
  const YamlNode *root = must_read("a: &a {x: 1, y: 1}\n"
                                   "b: &b {y: 2, z: 2}\n"
                                   "c: {<<: [*a, *b], x: 3}\n"
                                   "d: {<<: *b}\n");
  assert_string_equal(text_at(root, "c", "x"), "3");
  assert_string_equal(text_at(root, "c", "y"), "1");
  assert_string_equal(text_at(root, "c", "z"), "2");
  assert_int_equal(node_find(root, "c")->count, 3);
  assert_string_equal(text_at(root, "d", "y"), "2");
}

static void an_alias_takes_the_latest_anchor_of_its_name(void **state) {
  (void)state;
  assert_string_equal(must_read("[&a 1, &a 2, *a]")->entries[2].value->text, "2");
}

static void faults_are_reported_with_their_line(void **state) {
  (void)state;
  assert_unreadable("a: 1\nb: 2\na: 3\n", "t:3: the key 'a' is given twice, first at t:1");
  assert_unreadable("{a: 0,5, b: 1,5}", "decimal point");
  assert_unreadable("a: [1, 2\nb: 3\n", "flow sequence that starts at t:1");
  assert_unreadable("a:\n\tb: 1\n", "t:2: bad YAML: indent with spaces");
  assert_unreadable("a: 1\nb: \x01\n", "t:2: bad YAML: control characters");
  assert_unreadable("```yaml\na: 1\n", "in '```yaml'");
  assert_unreadable("a: 1\n---\na: 2\n", "t:3: a second YAML document");
  assert_unreadable("# only a comment\n", "t:1: there is nothing here");
  assert_unreadable("a: &a [*a]", "no value marked &a");
  assert_unreadable("a: 1\n<<: 3\n", "t:2: the merge key");
  assert_unreadable("[1]: 2", "a key must be a name");
  assert_unreadable("a: !include b.yaml", "tags");
  assert_unreadable("a: \"1\\0x\"", "may not hold");
}

static void size_is_bounded(void **state) {
  (void)state;
  assert_unreadable(repeated("", "[", 10000), "limit of 32 levels");
  assert_unreadable(repeated("", "k#: 1\n", 300), "t:257: over the limit of 256 keys");
  assert_unreadable(repeated("", "- &a# 1\n", 300), "limit of 256 anchors");
  assert_unreadable(repeated("", "x", 5000), "limit of 4096 bytes");
  assert_unreadable(repeated("- &a 1\n", "- &a [*a, *a, *a]\n", 40), "limit of 1000000 values");
}

static void a_guessed_code_page_warns_only_where_it_matters(void **state) {
  (void)state;
  must_read("a: 1 # caf\xE9\n");
  assert_int_equal(diagnostics.warning_count, 0);
  must_read("a: 1\nb: caf\xE9\n");
  assert_int_equal(diagnostics.warning_count, 1);
  assert_contains(diagnostics.warnings[0].text, "t:2: the text is not UTF-8");
}

static void an_override_replaces_appends_and_creates(void **state) {
  (void)state;
  const YamlNode *root = must_read("{a: [1, 2], b: }");
  root = must_set(must_set(root, "a.0=x=y"), "a.2=[3, 4]");
  root = must_set(must_set(root, "b.2HB=5"), "c.0.d=6");
  const YamlNode *a = node_find(root, "a");
  assert_int_equal(a->count, 3);
  assert_string_equal(a->entries[0].value->text, "x=y");
  assert_string_equal(node_origin(a->entries[1].value).text, "t:1");
  assert_string_equal(node_origin(a->entries[2].value->entries[1].value).text, "--set a.2");
  assert_string_equal(text_at(root, "b", "2HB"), "5");
  assert_int_equal(node_find(root, "c")->kind, NODE_LIST);
}

static void null_removes_a_key_or_an_item(void **state) {
  (void)state;
  const YamlNode *root =
      must_set(must_set(must_read("{a: [1, 2], size: 3}"), "a.0=null"), "size=~");
  assert_int_equal(root->count, 1);
  assert_string_equal(node_find(root, "a")->entries[0].value->text, "2");
  assert_int_equal(diagnostics.warning_count, 0);

  assert_int_equal(must_set(must_read("size: 3"), "sise.x=null")->count, 1);
  assert_string_equal(diagnostics.warnings[0].text,
                      "--set sise.x: there is no 'sise' to remove; did you mean 'size'?");
}

static void an_override_leaves_other_uses_of_an_alias_alone(void **state) {
  (void)state;
  const YamlNode *root = must_read("{a: &a {x: 1}, b: *a, c: {<<: *a}}");
  root = must_set(must_set(root, "a.x=2"), "c.x=3");
  assert_string_equal(text_at(root, "a", "x"), "2");
  assert_string_equal(text_at(root, "b", "x"), "1");
  assert_string_equal(text_at(root, "c", "x"), "3");
}

static void a_bad_override_names_its_path(void **state) {
  (void)state;
  assert_unsettable("a", "--set a: expected KEY=VALUE");
  assert_unsettable("=1", "expected a path");
  assert_unsettable("a..b=1", "--set a..b: expected a path");
  assert_unsettable("a.3=1", "--set a.3: '3' is not an index of this list");
  assert_unsettable("a.-1=1", "not an index");
  assert_unsettable("a.99999999999999999999999=1", "not an index");
  assert_unsettable("b.c=1", "'x' is a single value");
  assert_unsettable("a=[1,", "--set a: bad YAML");
  assert_unsettable("b=#ff0000", "--set b: there is nothing here but blanks or a # comment");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(values_know_their_kind_and_line),
      cmocka_unit_test(own_keys_come_before_merged_ones_and_early_before_late),
      cmocka_unit_test(an_alias_takes_the_latest_anchor_of_its_name),
      cmocka_unit_test(faults_are_reported_with_their_line),
      cmocka_unit_test(size_is_bounded),
      cmocka_unit_test(a_guessed_code_page_warns_only_where_it_matters),
      cmocka_unit_test(an_override_replaces_appends_and_creates),
      cmocka_unit_test(null_removes_a_key_or_an_item),
      cmocka_unit_test(an_override_leaves_other_uses_of_an_alias_alone),
      cmocka_unit_test(a_bad_override_names_its_path),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
