/* What the conversions of SPI and of I2C share. */
#pragma once

#include "script/captures/capture.h"

struct conversion {
    struct importer *importer;
    const struct capture_options *options;
    uint64_t idle_since_ns;
    bool has_begun;
    bool follows_pin;
    bool has_command_stream;
    enum chip_select chips;
};

/* Moves on to something that was seen, with a delay for the pause before it. */
void conversion_reach(struct conversion *conversion, const struct seen *seen, bool is_inner);
void convert_level(struct conversion *conversion, const struct seen *seen);
/* Adds to a `data` step, and never to a command, for chips whose parameters count as commands. */
void convert_memory_byte(struct importer *importer, uint8_t byte);
/* NULL unless the last step is a command. */
struct command *import_last_command(struct importer *importer);

void convert_i2c(struct conversion *conversion, const struct capture *capture);
