#include "fdj/base/file.h"

#include "fdj/base/memory.h"
#include "fdj/base/random.h"
#include "fdj/base/text.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_read(const char *path, struct error *err)
{
    return FAIL(err, ERROR_INPUT, "cannot read %s: %s; check the path and its permissions", path,
                strerror(errno));
}

static bool read_stream(FILE *stream, const char *path, size_t limit, struct buffer *out, struct error *err)
{
    struct stat status;
    bool too_large =
        fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode) && (uint64_t)status.st_size > limit;
    char block[1 << 16];
    for (size_t total = 0, got = 0; !too_large && (got = fread(block, 1, sizeof block, stream)) > 0;) {
        buffer_add(out, block, got);
        total += got;
        too_large = total > limit;
    }
    if (too_large)
        return FAIL(err, ERROR_INPUT, "%s is over the limit of %s bytes; use a smaller file", path,
                    figure_count((double)limit).text);
    return !ferror(stream) || cannot_read(path, err);
}

bool file_read(const char *path, size_t limit, struct buffer *out, struct error *err)
{
    if (strcmp(path, "-") == 0)
        return read_stream(stdin, "standard input", limit, out, err);
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return cannot_read(path, err);
    bool ok = read_stream(stream, path, limit, out, err);
    fclose(stream);
    return ok;
}

static bool cannot_write(struct output *output, enum error_kind kind, struct error *err)
{
    error_set(err, kind, "cannot write %s: %s; %s", output->path ? output->path : "to standard output",
              strerror(errno), errno == ENOSPC ? "free some space and try again" : "choose another place");
    output_abandon(output);
    return false;
}

bool output_open(struct output *output, const char *path, struct error *err)
{
    *output = (struct output){.stream = stdout};
    if (!path || strcmp(path, "-") == 0)
        return true;
    struct stat status;
    bool exists = stat(path, &status) == 0;
    bool replace = !exists || S_ISREG(status.st_mode);
    /* A link is followed, and a device or pipe written in place, so that neither is replaced by a file. */
    output->path = exists && replace ? realpath(path, NULL) : NULL;
    if (!output->path)
        output->path = xstrdup(path);
    if (replace)
        output->temporary = xformat("%s.%" PRIu64 ".part", output->path, random_fresh_seed());
    output->stream = replace ? fopen(output->temporary, "wbxe") : fopen(path, "wbe");
    if (!output->stream)
        return cannot_write(output, ERROR_INPUT, err);
    if (exists && replace)
        fchmod(fileno(output->stream), status.st_mode & 0777);
    return true;
}

bool output_commit(struct output *output, struct error *err)
{
    if (fflush(output->stream) != 0 || ferror(output->stream))
        return cannot_write(output, ERROR_FAILED, err);
    if (output->temporary &&
        (fsync(fileno(output->stream)) != 0 || rename(output->temporary, output->path) != 0))
        return cannot_write(output, ERROR_FAILED, err);
    replace_string(&output->temporary, NULL);
    output_abandon(output);
    return true;
}

void output_abandon(struct output *output)
{
    if (output->stream && output->stream != stdout) {
        fclose(output->stream);
        if (output->temporary)
            unlink(output->temporary);
    }
    free(output->temporary);
    free(output->path);
    *output = (struct output){0};
}

bool file_write(const char *path, const void *bytes, size_t length, struct error *err)
{
    struct output output;
    if (!output_open(&output, path, err))
        return false;
    if (length)
        fwrite(bytes, 1, length, output.stream);
    return output_commit(&output, err);
}

bool file_same(const char *a, const char *b)
{
    struct stat first, second;
    return a && b && stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool file_has_extension(const char *path, const char *extension)
{
    size_t length = strlen(path);
    return length >= strlen(extension) && strcasecmp(path + length - strlen(extension), extension) == 0;
}

static char *user_path(const char *variable, const char *fallback, const char *name)
{
    const char *folder = getenv(variable);
    if (folder && folder[0] == '/')
        return xformat("%s/fdj/%s", folder, name);
    const char *home = getenv("HOME");
    return home && *home ? xformat("%s/%s/fdj/%s", home, fallback, name) : NULL;
}

char *file_config_path(const char *name)
{
    return user_path("XDG_CONFIG_HOME", ".config", name);
}

char *file_state_path(const char *name)
{
    return user_path("XDG_STATE_HOME", ".local/state", name);
}
