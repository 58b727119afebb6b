/* Checkpoints that the first release wrote: every record is read, and none may be missing. */
#include <stdlib.h>
#include <sys/stat.h>

#include "apps/cli/command.h"
#include "base/array.h"
#include "io/checkpoint/checkpoint.h"

static const char *const FIXTURES[] = {"sewn", "preview", "flat"};

static Label fixture_path(const char *name, const char *extension) {
  return label_of(SOURCE_DIR "/tests/io/checkpoint/format-1/%s.%s", name, extension);
}

/* The records, found from docs/checkpoints.md and with none of the reader's code. */
typedef struct {
  Label path, name;
  size_t head, begin, end;
  bool is_section;
} Record;

enum { MOST_RECORDS = 2000 };

typedef struct {
  Record all[MOST_RECORDS];
  size_t count;
} Records;

// NOLINTNEXTLINE(misc-no-recursion): as deep as the sections
static void records_list(Records *records, const uint8_t *bytes, size_t at, size_t end,
                         const char *parent) {
  while (at < end) {
    const size_t length = bytes[at], begin = at + length + 10;
    assert_true(records->count < MOST_RECORDS);
    Record *record = &records->all[records->count++];
    *record = (Record){.name = label_of("%.*s", (int)length, bytes + at + 1),
                       .head = at,
                       .begin = begin,
                       .end = begin + little_load(bytes + begin - 8, 8),
                       .is_section = bytes[at + 1 + length] == 's'};
    record->path = label_of("%s/%s", parent, record->name.text);
    if (record->is_section) {
      records_list(records, bytes, record->begin, record->end, record->path.text);
    }
    at = record->end;
  }
}

static Records *records_of(const ByteBuffer *buffer, size_t first) {
  Records *records = calloc(1, sizeof *records);
  assert_non_null(records);
  records_list(records, buffer->bytes.items, first, buffer->bytes.count, "");
  return records;
}

typedef struct {
  Scene *scene;
  Checkpoint checkpoint;
  Records *records;
} Fixture;

static void fixture_open(Fixture *fixture, const char *name) {
  Error error;
  *fixture = (Fixture){.scene = drape_scene_load(fixture_path(name, "yaml").text, NULL, &error)};
  assert_ok(fixture->scene &&
                checkpoint_read(&fixture->checkpoint, fixture_path(name, "drape").text,
                                &(RunIdentity){fixture->scene, "drape", ""}, &error),
            &error);
  fixture->records = records_of(&fixture->checkpoint.buffer, CHECKPOINT_HEADER_SIZE);
}

static void fixture_close(Fixture *fixture) {
  free(fixture->records);
  checkpoint_free(&fixture->checkpoint);
  drape_scene_destroy(fixture->scene);
}

static void simulation_serialize(Sim *sim, Settling *settling, const Section *root) {
  Error error;
  const Section state = section_open(root, "state");
  assert_ok(sim_serialize(sim, &state, &error), &error);
  section_close(&state);
  if (sim->model.scene->until_rest) {
    const Section section = section_open(root, "settling");
    settling_serialize(settling, &section);
    section_close(&section);
  }
  assert_ok(section_is_sound(root, &error), &error);
}

static bool starts_with(const char *text, const char *start) {
  return strncmp(text, start, strlen(start)) == 0;
}

/* The friction cache is a hash table, so its items may come in any order. */
static void assert_same_items(const uint8_t *a, const uint8_t *b, size_t size, size_t item) {
  for (size_t i = 0; i < size; i += item) {
    size_t j = 0;
    while (j < size && memcmp(a + i, b + j, item) != 0) {
      j += item;
    }
    assert_true(j < size);
  }
}

static void assert_written_again(const Fixture *fixture, const ByteBuffer *again) {
  Records *written = records_of(again, 0);
  const Record *copy = written->all;
  for (const Record *record = fixture->records->all;
       record < fixture->records->all + fixture->records->count; record++) {
    const char *path = record->path.text;
    if (!starts_with(path, "/state") && !starts_with(path, "/settling")) {
      continue;
    }
    const size_t size = record->end - record->begin;
    const uint8_t *old = fixture->checkpoint.buffer.bytes.items + record->begin;
    assert_string_equal(copy->path.text, path);
    assert_int_equal(copy->end - copy->begin, size);
    if (starts_with(path, "/state/friction/")) {
      assert_same_items(old, again->bytes.items + copy->begin, size,
                        strstr(path, "features") ? sizeof(int64_t) : 3 * sizeof(float));
    } else if (!record->is_section && memcmp(old, again->bytes.items + copy->begin, size) != 0) {
      fail_msg("%s was not read", path);
    }
    copy++;
  }
  assert_ptr_equal(copy, written->all + written->count);
  free(written);
}

static void what_is_read_is_written_again_record_for_record(void **state) {
  (void)state;
  for (size_t f = 0; f < COUNT_OF(FIXTURES); f++) {
    Fixture fixture;
    fixture_open(&fixture, FIXTURES[f]);
    Error error;
    Sim *sim = sim_create(fixture.scene, 1, SIM_BLANK, &error);
    assert_ok(sim != NULL, &error);
    Settling settling = {0};
    simulation_serialize(sim, &settling, &fixture.checkpoint.root);
    if (f == 0) { /* it has what it is kept for */
      assert_true(sim->state.welds.stitch_count > 0 && sim->state.grid.has_hanging_nodes);
      assert_true(sim->state.friction.given.count > 1 &&
                  sim->model.materials->bending[WARP].stick > 0);
    }

    ByteBuffer again = {0};
    const Section root = section_to_write(&again);
    simulation_serialize(sim, &settling, &root);
    assert_written_again(&fixture, &again);
    buffer_free(&again);
    drape_sim_destroy(sim);
    fixture_close(&fixture);
  }
}

static const Outcome *resume(Fixture *fixture, const char *name) {
  Error error;
  mkdir(scratch_path(name), S_IRWXU);
  assert_ok(checkpoint_write(&fixture->checkpoint,
                             scratch_path(label_of("%s/checkpoint.drape", name).text), &error),
            &error);
  return command_run("run", fixture_path(name, "yaml").text, "-o", name, "--resume", "--threads",
                     "1");
}

/* A writer leaves out an array that is all zeros, and a spatial hash that it has not yet filled. */
static bool may_be_absent(const Record *record) {
  const char *name = record->name.text;
  return strchr(name, '.') || strcmp(name, "carrier") == 0 || strcmp(name, "beads") == 0;
}

static bool is_first_of_its_kind(const Records *records, const Record *record) {
  const Record *first = records->all;
  while (strcmp(first->path.text, record->path.text) != 0) {
    first++;
  }
  return first == record;
}

static void a_missing_record_is_refused_and_a_whole_checkpoint_resumes(void **state) {
  (void)state;
  for (size_t f = 0; f < COUNT_OF(FIXTURES); f++) {
    Fixture fixture;
    fixture_open(&fixture, FIXTURES[f]);
    const Records *records = fixture.records;
    for (const Record *record = records->all; record < records->all + records->count; record++) {
      if (may_be_absent(record) || !is_first_of_its_kind(records, record)) {
        continue;
      }
      uint8_t *initial = &fixture.checkpoint.buffer.bytes.items[record->head + 1];
      *initial ^= 'a' ^ 'A';
      const Outcome *outcome = resume(&fixture, FIXTURES[f]);
      *initial ^= 'a' ^ 'A';
      if (outcome->status != DRAPE_BAD_INPUT || !strstr(outcome->err, "checkpoint.drape")) {
        fail_msg("without %s: status %d, %s", record->path.text, outcome->status, outcome->err);
      }
      if (!record->is_section) {
        assert_contains(outcome->err, label_of("'%s' is missing", record->name.text).text);
      }
    }
    assert_status(resume(&fixture, FIXTURES[f]), DRAPE_OK);
    fixture_close(&fixture);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(what_is_read_is_written_again_record_for_record),
      cmocka_unit_test(a_missing_record_is_refused_and_a_whole_checkpoint_resumes),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
