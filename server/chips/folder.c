#include "chips/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/arena.h"
#include "base/file.h"
#include "base/log.h"
#include "script/span.h"

enum {
    MAX_CHIP_FILES = 500
};

/* Editors and macOS leave hidden files beside those that people save. */
static int is_chip_file(const struct dirent *entry)
{
    struct span name = span_of(entry->d_name);
    return entry->d_name[0] != '.' && (span_ends(name, ".yaml") || span_ends(name, ".yml"));
}

static bool read_text(const char *path, struct arena *arena, struct chip_text *text,
                      struct error *error)
{
    struct stat status;
    struct buffer content = {0};
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return error_set(error, ERROR_INVALID_ARGUMENT, "%s is not a plain file; rename it", path);
    bool is_read = file_read(path, &content, error);
    *text = (struct chip_text){path, arena_copy(arena, buffer_text(&content), content.size + 1),
                               content.size};
    buffer_clear(&content);
    return is_read;
}

static void warn_of_hidden_chips(const struct catalogue *catalogue)
{
    const char *name;
    for (size_t i = 0; (name = catalogue_hidden_chip(catalogue, i)); i++)
        log_line(LOG_LEVEL_WARNING,
                 "your chip file for %s is used in place of the built-in one of that name", name);
}

void chip_folder_put_default(struct settings *server)
{
    const char *folder = getenv("PANELBENCH_CHIP_PATH");
    if (folder && *folder)
        settings_put(server, "chip_path", folder, "PANELBENCH_CHIP_PATH");
}

bool chip_folder_load(const struct settings *server, struct catalogue *catalogue,
                      struct error *error)
{
    const char *folder = settings_text(server, "chip_path");
    struct dirent **entries = NULL;
    int count = folder ? scandir(folder, &entries, is_chip_file, alphasort) : 0;
    if (count < 0)
        return settings_refuse(server, "chip_path", error,
                               "cannot read the folder %s: %s. Name the folder that holds your "
                               "chip files",
                               folder, strerror(errno));
    struct arena arena = {0};
    struct chip_text *texts = arena_alloc(&arena, count, sizeof *texts);
    bool is_valid =
        count <= MAX_CHIP_FILES ||
        settings_refuse(server, "chip_path", error,
                        "%s has more than %d chip files; move some away", folder, MAX_CHIP_FILES);
    for (int i = 0; i < count; i++) {
        const char *path = arena_format(&arena, "%s/%s", folder, entries[i]->d_name);
        is_valid = is_valid && read_text(path, &arena, &texts[i], error);
        free(entries[i]);
    }
    is_valid = is_valid && catalogue_add(catalogue, texts, count, error);
    if (folder && !count)
        log_line(LOG_LEVEL_WARNING, "chip_path: %s has no file whose name ends in .yaml", folder);
    warn_of_hidden_chips(catalogue);
    free(entries);
    arena_clear(&arena);
    return is_valid;
}
