#include "io/export/video.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/number.h"
#include "base/utf8.h"

enum { BUFFER_SIZE = 1 << 16, MOST_WORDS = 40 };
static const double GIF_MOST_FPS = 50; /* browsers slow anything much faster down to 10 */

/* Players want even sides, chroma at half the resolution, and to be told the colours' standard. */
static const char MP4_OPTIONS[] =
    "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,scale=out_color_matrix=bt709,format=yuv420p "
    "-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -crf 18 -movflags +faststart "
    "-f mp4";
/* A palette for each frame, since one for all would keep every frame in memory. */
static const char GIF_OPTIONS[] =
    "-vf split[a][b];[a]palettegen=stats_mode=single[p];[b][p]paletteuse=new=1:dither=bayer:"
    "bayer_scale=5 -f gif";

static bool program_find(Path *path) {
  for (const char *folder = getenv("PATH"); folder && *folder; folder += *folder == ':') {
    const int length = (int)strcspn(folder, ":");
    snprintf(path->text, sizeof path->text, "%.*s/ffmpeg", length, folder);
    if (length > 0 && path_is_file(path->text) && access(path->text, X_OK) == 0) {
      return true;
    }
    folder += length;
  }
  return false;
}

bool video_check(const Manifest *manifest, Error *error) {
  Path program;
  return !(manifest->has[OUTPUT_MP4] || manifest->has[OUTPUT_GIF]) || program_find(&program) ||
         error_input(error, NULL,
                     "output.animation: %s needs the program ffmpeg, which is not on the PATH; "
                     "install it, or choose apng",
                     manifest->has[OUTPUT_MP4] ? "mp4" : "gif");
}

typedef struct {
  AtomicFile file, log;
  int input; /* a socket, since writing to a closed pipe would raise a signal */
  pid_t process;
} Encoder;

static int encoder_spawn(Encoder *encoder, OutputFile kind, double fps, int input) {
  char options[sizeof(Label) + sizeof MP4_OPTIONS], target[sizeof "file:" + PATH_MAX];
  snprintf(options, sizeof options,
           "ffmpeg -v error -y -f image2pipe -c:v png -framerate %s -i pipe:0 %s",
           number_text(kind == OUTPUT_GIF ? fmin(fps, GIF_MOST_FPS) : fps).text,
           kind == OUTPUT_GIF ? GIF_OPTIONS : MP4_OPTIONS);
  snprintf(target, sizeof target, "file:%s", encoder->file.temporary);
  char *words[MOST_WORDS] = {NULL}, **next = words;
  for (char *rest = options; rest;) {
    *next++ = strsep(&rest, " ");
  }
  *next = target;
  Path program;
  posix_spawn_file_actions_t actions;
  int cause = program_find(&program) ? posix_spawn_file_actions_init(&actions) : ENOENT;
  if (cause != 0) {
    return cause;
  }
  const int log = fileno(encoder->log.stream);
  cause = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
  cause = cause ? cause : posix_spawn_file_actions_adddup2(&actions, log, STDOUT_FILENO);
  cause = cause ? cause : posix_spawn_file_actions_adddup2(&actions, log, STDERR_FILENO);
  cause =
      cause ? cause : posix_spawn(&encoder->process, program.text, &actions, NULL, words, environ);
  posix_spawn_file_actions_destroy(&actions);
  return cause;
}

static bool encoder_start(Encoder *encoder, OutputFile kind, double fps, Error *error) {
  int ends[2];
  int cause = socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 ? 0 : errno;
  if (cause == 0) {
    cause = encoder_spawn(encoder, kind, fps, ends[1]);
    close(ends[1]);
    encoder->input = ends[0];
    if (cause != 0) {
      close(ends[0]);
    }
  }
  return cause == 0 ||
         error_fail(error, "%s: cannot start ffmpeg: %s", encoder->file.path, strerror(cause));
}

static bool picture_send(const Encoder *encoder, const char *path) {
  const int source = open(path, O_RDONLY | O_CLOEXEC);
  if (source < 0) {
    return false;
  }
  char buffer[BUFFER_SIZE];
  ssize_t size, sent = 0;
  while (sent >= 0 && (size = read(source, buffer, sizeof buffer)) > 0) {
    for (ssize_t done = 0; sent >= 0 && done < size; done += sent) {
      sent = send(encoder->input, buffer + done, (size_t)(size - done), MSG_NOSIGNAL);
    }
  }
  close(source);
  return sent >= 0 && size == 0;
}

/* It tells of some failures to write only in words. */
static bool encoder_finish(Encoder *encoder, bool all_sent, Error *error) {
  int status = -1;
  close(encoder->input);
  while (waitpid(encoder->process, &status, 0) < 0 && errno == EINTR) {
  }
  Label said = {""};
  const ssize_t size = pread(fileno(encoder->log.stream), said.text, sizeof said.text - 1, 0);
  said.text[strcspn(said.text, "\r\n")] = '\0';
  utf8_repair(said.text);
  return (all_sent && status == 0 && size == 0) ||
         error_fail(error, "%s: cannot write: ffmpeg %s%s", encoder->file.path,
                    size > 0 ? "says: " : "did not take all the pictures", said.text);
}

bool video_write(const char *folder, OutputFile kind, OutputFile pictures, const FrameList *frames,
                 double fps, Error *error) {
  const Path path = output_file_path(folder, kind, 0);
  Encoder encoder = {0};
  bool ok = file_begin(&encoder.file, path.text, error) &&
            file_begin_spool(&encoder.log, path.text, error) &&
            encoder_start(&encoder, kind, fps, error);
  bool sent = ok;
  for (size_t k = 0; sent && k < frames->count; k++) {
    const Path picture = output_file_path(folder, pictures, frames->items[k]);
    sent = picture_send(&encoder, picture.text);
  }
  ok = ok && encoder_finish(&encoder, sent, error) && file_commit(&encoder.file, error);
  file_abandon(&encoder.file);
  file_abandon(&encoder.log);
  return ok;
}
