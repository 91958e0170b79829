#include "families/epaper/builtins.h"

enum {
    MAX_NAME_LENGTH = 40,
    MAX_WAVEFORMS = 32,
};

static void build_waveform(struct builder *builder, const Panelbench__V1__ChipWaveform *row,
                           struct builtin_waveform *builtin)
{
    const struct chip *chip = builder->chip;
    const Panelbench__V1__DriveSupply *supply = row->supply;
    struct script script = builder_script(builder, &row->script);
    struct error why;
    builder_check_name(builder, &row->name, '-', MAX_NAME_LENGTH);
    *builtin = (struct builtin_waveform){row->name, row->description, row->partial, row->untried};
    if (supply)
        builtin->supply = (struct drive_supply){supply->vsh_v, supply->vsl_v, supply->vshr_v,
                                                supply->vcom_v, supply->frame_rate_hz};
    if (!chip->waveforms->from_script(chip, &script, &builtin->waveform, &builtin->supply, &why) ||
        !chip->waveforms->fit_supply(chip, &builtin->supply, &why))
        builder_refuse(builder, row, "the waveform %s: %s", row->name, why.message);
    else if (!waveform_frames(&builtin->waveform))
        builder_refuse(builder, row, "the waveform %s has no frames", row->name);
}

void build_waveforms(struct builder *builder)
{
    const chip_file *file = builder->file;
    struct arena *arena = builder->source->arena;
    size_t count = MIN(file->n_waveforms, MAX_WAVEFORMS);
    struct waveform_ops *ops = arena_copy(arena, builder->chip->waveforms, sizeof *ops);
    struct builtin_waveform *table = arena_alloc(arena, count + 1, sizeof *table);
    ops->builtins = table;
    builder->chip->waveforms = ops;
    if (!count || count < file->n_waveforms)
        builder_refuse(builder, &file->waveforms, "an e-paper chip needs 1 to %d waveforms",
                       MAX_WAVEFORMS);
    for (size_t i = 0; i < count && !builder->source->has_failed; i++)
        build_waveform(builder, file->waveforms[i], &table[i]);
}

const struct builtin_waveform *builtin_waveform_for(const struct chip *chip, bool has_red,
                                                    enum refresh refresh)
{
    for (const struct builtin_waveform *row = chip->waveforms->builtins; row->name; row++) {
        if (row->waveform.has_red == has_red && row->is_partial == (refresh == REFRESH_PARTIAL))
            return row;
    }
    return NULL;
}
