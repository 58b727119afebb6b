#include "base/file.h"

#include <dirent.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "base/path.h"

#define TEMPORARY_SUFFIX ".drape.part"

static bool cannot_write(const char *path, int cause, Error *error) {
  return error_fail(error, "%s: cannot write: %s", path, strerror(cause));
}

static bool temporary_open(AtomicFile *file, const char *path, const char *role, Error *error) {
  file->stream = NULL;
  snprintf(file->path, sizeof file->path, "%s", path);
  const int folder = path_folder_length(path);
  if (snprintf(file->temporary, sizeof file->temporary, "%.*s.%s%s.%ld" TEMPORARY_SUFFIX, folder,
               path, path + folder, role, (long)getpid()) >= PATH_MAX) {
    return cannot_write(path, ENAMETOOLONG, error);
  }
  unlink(file->temporary); /* left by a dead process with the same ID */
  file->stream = fopen(file->temporary, "w+bxe");
  return file->stream || cannot_write(path, errno, error);
}

bool file_begin(AtomicFile *file, const char *path, Error *error) {
  return temporary_open(file, path, "", error);
}

bool file_begin_spool(AtomicFile *file, const char *path, Error *error) {
  return temporary_open(file, path, ".spool", error);
}

bool file_commit(AtomicFile *file, Error *error) {
  const bool written = !ferror(file->stream);
  const bool closed = fclose(file->stream) == 0;
  file->stream = NULL;
  if (written && closed && rename(file->temporary, file->path) == 0) {
    return true;
  }
  const int cause = errno;
  unlink(file->temporary);
  return cannot_write(file->path, cause, error);
}

void file_abandon(AtomicFile *file) {
  if (file->stream) {
    fclose(file->stream);
    file->stream = NULL;
    unlink(file->temporary);
  }
}

bool file_is_temporary(const char *name) {
  const size_t length = strlen(name), suffix = strlen(TEMPORARY_SUFFIX);
  return name[0] == '.' && length > suffix && strcmp(name + length - suffix, TEMPORARY_SUFFIX) == 0;
}

/* Leaves errno set on failure. */
static bool folder_create(const char *path) {
  char partial[PATH_MAX];
  const size_t length = strlen(path);
  if (length == 0 || length >= sizeof partial) {
    errno = length ? ENAMETOOLONG : ENOENT;
    return false;
  }
  for (size_t end = 1; end <= length; end++) {
    if (end == length || path[end] == '/') {
      memcpy(partial, path, end);
      partial[end] = '\0';
      if (mkdir(partial, S_IRWXU | S_IRWXG | S_IRWXO) != 0 && errno != EEXIST) {
        return false;
      }
    }
  }
  return true;
}

static bool temporary_is_orphan(const char *name) {
  const char *dot = memrchr(name, '.', strlen(name) - strlen(TEMPORARY_SUFFIX));
  const long writer = dot ? strtol(dot + 1, NULL, DECIMAL) : 0;
  return writer > 0 && writer <= INT_MAX && kill((pid_t)writer, 0) != 0 && errno == ESRCH;
}

static void orphans_remove(const char *path) {
  DIR *listing = opendir(path);
  if (!listing) {
    return;
  }
  for (const struct dirent *entry; (entry = readdir(listing));) {
    if (file_is_temporary(entry->d_name) && temporary_is_orphan(entry->d_name)) {
      unlinkat(dirfd(listing), entry->d_name, 0);
    }
  }
  closedir(listing);
}

bool folder_prepare(const char *path, Error *error) {
  orphans_remove(path);
  char probe[PATH_MAX];
  snprintf(probe, sizeof probe, "%s/probe", path);
  AtomicFile file;
  if (!folder_create(path) || !file_begin(&file, probe, error)) {
    return errno == ENOMEM ? error_memory(error)
                           : error_input(error, NULL, "%s: cannot write in this folder: %s", path,
                                         strerror(errno));
  }
  file_abandon(&file);
  return true;
}
