/* The two planes of RAM, their address counters, and the way from them to the glass. */
#include "families/ssd16xx/model/state.h"

static size_t plane_size(const struct ram *ram)
{
    return (size_t)ram->row_bytes * ram->rows;
}

static size_t cell_index(const struct ram *ram, enum plane plane, uint32_t x, uint32_t y)
{
    return plane * plane_size(ram) + (size_t)y * ram->row_bytes + x;
}

static uint8_t bits_at(const struct ram *ram, size_t index)
{
    /* Any fixed scramble of the address serves as noise. */
    uint32_t noise = (uint32_t)index * 0x9E3779B1u;
    noise = (noise ^ noise >> 15) * 0x85EBCA6Bu;
    return ram->cells[index].is_written ? ram->cells[index].bits : noise >> 24;
}

struct ram *ssd16_ram_create(const struct datasheet *sheet)
{
    uint32_t row_bytes = (sheet->width + 7) / 8;
    struct ram *ram = shared_block_create(sizeof *ram + sizeof(struct ram_cell) * PLANE_COUNT *
                                                            row_bytes * sheet->height);
    ram->row_bytes = row_bytes;
    ram->rows = sheet->height;
    return ram;
}

void ssd16_ram_lose(struct ssd16_model *ssd)
{
    shared_block_release(ssd->ram);
    ssd->ram = ssd16_ram_create(ssd->chip.sheet);
    ssd->has_new_data = false;
}

/* One counter. Its window's `start` is the higher end when it counts down. */
struct axis {
    uint32_t *counter;
    uint32_t start, end, mask;
    bool counts_up;
};

struct axes {
    struct axis fast, slow;
};

static struct axes axes_of(struct ssd16_model *ssd)
{
    uint8_t mode = ssd16_value(ssd, SSD16_ENTRY_MODE).bytes[0];
    struct register_value xs = ssd16_value(ssd, SSD16_X_WINDOW),
                          ys = ssd16_value(ssd, SSD16_Y_WINDOW);
    struct axis x = {&ssd->state.x, xs.bytes[0] & X_MASK, xs.bytes[1] & X_MASK, X_MASK,
                     mode & ENTRY_X_UP};
    struct axis y = {&ssd->state.y, ssd16_row_at(ys.bytes), ssd16_row_at(ys.bytes + 2), Y_MASK,
                     mode & ENTRY_Y_UP};
    return mode & ENTRY_Y_FIRST ? (struct axes){y, x} : (struct axes){x, y};
}

/* Returns whether it has wrapped. */
static bool step_axis(const struct axis *axis)
{
    bool wraps = *axis->counter == axis->end;
    *axis->counter =
        wraps ? axis->start : (*axis->counter + (axis->counts_up ? 1 : axis->mask)) & axis->mask;
    return wraps;
}

static void step(const struct axes *axes)
{
    if (step_axis(&axes->fast))
        step_axis(&axes->slow);
}

static bool is_in_ram(const struct ssd16_model *ssd)
{
    return ssd->state.x < ssd->ram->row_bytes && ssd->state.y < ssd->ram->rows;
}

static void check_axis(struct ssd16_model *ssd, const struct axis *axis)
{
    bool is_x = axis->counter == &ssd->state.x;
    uint32_t low = MIN(axis->start, axis->end), high = MAX(axis->start, axis->end);
    if (low != high && axis->counts_up != (axis->start == low))
        chip_model_report(&ssd->chip, "window",
                          "The %s window runs from %u to %u, but the entry mode counts %s %s. Swap "
                          "the ends in command %02Xh, or change command 11h.",
                          is_x ? "X" : "Y", axis->start, axis->end, is_x ? "X" : "Y",
                          axis->counts_up ? "up" : "down", is_x ? SSD16_X_WINDOW : SSD16_Y_WINDOW);
    else if (*axis->counter < low || *axis->counter > high)
        chip_model_report(&ssd->chip, "window",
                          "The %s counter is %u, which is outside the window of %u to %u. Set it "
                          "with command %02Xh before the data%s.",
                          is_x ? "X" : "Y", *axis->counter, axis->start, axis->end,
                          is_x ? SSD16_X_COUNTER : SSD16_Y_COUNTER,
                          is_x ? ", in bytes and not in pixels" : "");
}

void ssd16_ram_write(struct ssd16_model *ssd, enum plane plane, const uint8_t *bytes, size_t size)
{
    struct axes axes = axes_of(ssd);
    struct ram *ram = ssd->ram = shared_block_for_writing(ssd->ram);
    bool is_first = !ssd->command.written, has_missed = false;
    if (is_first) {
        check_axis(ssd, &axes.fast);
        check_axis(ssd, &axes.slow);
    }
    for (size_t i = 0; i < size; i++, step(&axes)) {
        if (is_in_ram(ssd))
            ram->cells[cell_index(ram, plane, ssd->state.x, ssd->state.y)] =
                (struct ram_cell){bytes[i], true};
        else
            has_missed = true;
    }
    if (has_missed)
        chip_model_report(&ssd->chip, "outside-ram",
                          "Some data went to addresses outside the RAM, which has %u rows of %u "
                          "bytes, and is lost. Check commands 44h and 45h; X counts in bytes.",
                          ram->rows, ram->row_bytes);
    ssd->has_new_data = true;
}

uint8_t ssd16_ram_read(struct ssd16_model *ssd, enum plane plane)
{
    struct axes axes = axes_of(ssd);
    uint8_t bits = is_in_ram(ssd)
                       ? bits_at(ssd->ram, cell_index(ssd->ram, plane, ssd->state.x, ssd->state.y))
                       : 0;
    step(&axes);
    return bits;
}

/* A checkerboard whose squares are 8 pixels, doubled for each step of the code. */
void ssd16_ram_fill(struct ssd16_model *ssd, enum plane plane, uint8_t pattern)
{
    struct ram *ram = ssd->ram = shared_block_for_writing(ssd->ram);
    unsigned width_code = pattern & FILL_STEP_MASK;
    unsigned height_code = pattern >> FILL_HEIGHT_SHIFT & FILL_STEP_MASK;
    for (uint32_t y = 0; y < ram->rows; y++) {
        for (uint32_t x = 0; x < ram->row_bytes; x++) {
            bool is_first_colour = ((x >> width_code) + (y / 8 >> height_code)) % 2 == 0;
            bool is_set = is_first_colour == (bool)(pattern & FILL_STARTS_WITH_1);
            ram->cells[cell_index(ram, plane, x, y)] =
                (struct ram_cell){is_set ? UINT8_MAX : 0, true};
        }
    }
    ssd->has_new_data = true;
}

void ssd16_ram_swap_planes(struct ssd16_model *ssd)
{
    struct ram *ram = ssd->ram = shared_block_for_writing(ssd->ram);
    for (size_t i = 0; i < plane_size(ram); i++) {
        struct ram_cell cell = ram->cells[i];
        ram->cells[i] = ram->cells[plane_size(ram) + i];
        ram->cells[plane_size(ram) + i] = cell;
    }
}

struct scan ssd16_scan(const struct ssd16_model *ssd)
{
    struct register_value output = ssd16_value(ssd, SSD16_DRIVER_OUTPUT);
    struct register_value options = ssd16_value(ssd, SSD16_RAM_OPTIONS);
    return (struct scan){
        .first_row = ssd16_row_at(ssd16_value(ssd, SSD16_GATE_START).bytes),
        .row_count = ssd16_row_at(output.bytes) + 1,
        .order = output.bytes[SCAN_BYTE],
        .options = options.bytes[0],
        .uses_inner_sources =
            ssd->traits->has_inner_sources && options.bytes[1] & OPTION_INNER_SOURCES,
    };
}

/* SSD1680, 8.1 and 8.2. A gate that is not scanned gives a row past the RAM's end. */
static uint32_t row_of_gate(const struct ram *ram, const struct scan *scan, uint32_t gate)
{
    uint32_t row = gate ^ (bool)(scan->order & SCAN_ODD_FIRST);
    if (scan->order & SCAN_SPLIT)
        row = row / 2 + row % 2 * ram->rows / 2;
    uint32_t place = row - scan->first_row;
    if (place >= scan->row_count)
        return ram->rows;
    return scan->order & SCAN_REVERSED ? scan->first_row + scan->row_count - 1 - place : row;
}

static void sample_plane(const struct ram *ram, enum plane plane, uint8_t options, uint32_t column,
                         uint32_t row, struct sample *sample)
{
    size_t index = cell_index(ram, plane, column / 8, row);
    bool bit = bits_at(ram, index) >> (7 - column % 8) & 1;
    if (options & OPTION_READ_AS_0)
        return;
    sample->bits |= (bit != (bool)(options & OPTION_INVERT)) << plane;
    sample->unwritten |= !ram->cells[index].is_written << plane;
}

void ssd16_sample_row(const struct ssd16_model *ssd, const struct ram *ram, const struct scan *scan,
                      uint32_t y, struct sample *samples)
{
    uint32_t row = row_of_gate(ram, scan, y);
    uint32_t column_count = ram->row_bytes * 8;
    if (scan->uses_inner_sources)
        column_count = MIN(column_count, INNER_SOURCE_COUNT);
    for (uint32_t x = 0; x < ssd->glass->width; x++) {
        uint32_t column =
            ssd->first_source + x - (scan->uses_inner_sources ? FIRST_INNER_SOURCE : 0);
        samples[x] = (struct sample){.is_driven = row < ram->rows && column < column_count};
        if (!samples[x].is_driven)
            continue;
        sample_plane(ram, PLANE_BLACK_WHITE, scan->options, column, row, &samples[x]);
        sample_plane(ram, PLANE_RED, scan->options >> OPTION_RED_SHIFT, column, row, &samples[x]);
    }
}
