/* Text from a user or a chip's file, made safe for generated source. Results are in the arena. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

/* Letters, digits and underscores. It may start with a digit. */
char *words_lower_identifier(struct arena *arena, const char *text);
char *words_upper_identifier(struct arena *arena, const char *text);

/* One line that can neither end a comment of C, Python or YAML, nor join the next line to it. */
char *words_comment(struct arena *arena, const char *text);

/* The name of a driver as an identifier. With no `name`, it comes from the profile's. */
char *words_driver_name(struct arena *arena, const char *name, const char *profile,
                        struct error *error);

/* The line as a comment will have it, or "" for none. It refuses what it would have to change. */
char *words_licence_line(struct arena *arena, const char *licence, struct error *error);
