#include "script/code/constants.h"

#include <ctype.h>

#include "base/macros.h"
#include "dsi/packet.h"

enum {
    MAX_DIGITS = 80
};

struct constant {
    const char *names; /* separated by spaces */
    uint8_t value;
};

/* Each has Linux's name, after MIPI_DCS_, and ESP-IDF's, after LCD_CMD_. */
static const struct constant dcs_commands[] = {
    {"nop", 0x00},
    {"soft_reset swreset", 0x01},
    {"get_display_id rddid", 0x04},
    {"get_power_mode rddpm", 0x0A},
    {"enter_sleep_mode slpin", 0x10},
    {"exit_sleep_mode slpout", 0x11},
    {"enter_partial_mode ptlon", 0x12},
    {"enter_normal_mode noron", 0x13},
    {"exit_invert_mode invoff", 0x20},
    {"enter_invert_mode invon", 0x21},
    {"set_gamma_curve gamset", 0x26},
    {"set_display_off dispoff", 0x28},
    {"set_display_on dispon", 0x29},
    {"set_column_address caset", 0x2A},
    {"set_page_address raset paset", 0x2B},
    {"write_memory_start ramwr", 0x2C},
    {"write_lut", 0x2D},
    {"set_partial_rows set_partial_area ptlar", 0x30},
    {"set_partial_columns", 0x31},
    {"set_scroll_area vscrdef", 0x33},
    {"set_tear_off teoff", 0x34},
    {"set_tear_on teon", 0x35},
    {"set_address_mode madctl", 0x36},
    {"set_scroll_start vscsad", 0x37},
    {"exit_idle_mode idmoff", 0x38},
    {"enter_idle_mode idmon", 0x39},
    {"set_pixel_format colmod pixfmt", 0x3A},
    {"write_memory_continue ramwrc", 0x3C},
    {"set_3d_control", 0x3D},
    {"set_vsync_timing", 0x40},
    {"set_tear_scanline ste", 0x44},
    {"set_display_brightness wrdisbv", 0x51},
    {"write_control_display wrctrld", 0x53},
    {"write_power_save wrcabc", 0x55},
    {"set_cabc_min_brightness", 0x5E},
    {"madctl_my my_bit", 0x80},
    {"madctl_mx mx_bit", 0x40},
    {"madctl_mv mv_bit", 0x20},
    {"madctl_ml ml_bit", 0x10},
    {"madctl_bgr bgr_bit", 0x08},
    {"madctl_mh mh_bit", 0x04},
    {"madctl_rgb", 0x00},
    {"pixel_fmt_16bit", 5},
    {"pixel_fmt_18bit", 6},
    {"pixel_fmt_24bit", 7},
    {0},
};

static const struct constant dsi_names[] = {
    {"dcs_short_write", DSI_DCS_WRITE_0},
    {"dcs_short_write_param", DSI_DCS_WRITE_1},
    {"dcs_long_write", DSI_DCS_LONG_WRITE},
    {"generic_short_write_0_param", DSI_GENERIC_WRITE_0},
    {"generic_short_write_1_param", DSI_GENERIC_WRITE_1},
    {"generic_short_write_2_param", DSI_GENERIC_WRITE_2},
    {"generic_long_write", DSI_GENERIC_LONG_WRITE},
    {"dcs_tear_mode_vblank", 0},
    {"dcs_tear_mode_vhblank", 1},
    {0},
};

/* A FreeRTOS tick counts as 1 ms, so that `120 / portTICK_PERIOD_MS` comes to 120 ms. */
static const struct constant plain_names[] = {
    {"false low gpio_pin_reset", 0},
    {"true high gpio_pin_set porttick_period_ms porttick_rate_ms", 1},
    {"cmd_init_delay tft_init_delay st_cmd_delay", 0x80},
    {0},
};

static const struct {
    const char *prefix;
    const struct constant *constants;
} families[] = {
    {"MIPI_DCS_", dcs_commands}, {"LCD_CMD_", dcs_commands}, {"DSI_DCS_", dcs_commands},
    {"DCS_", dcs_commands},      {"MIPI_DSI_", dsi_names},   {"", plain_names},
};

int64_t number_value(struct span word)
{
    char digits[MAX_DIGITS];
    struct span number = {digits, 0};
    if (!word.size || !isdigit((unsigned char)word.text[0]) || word.size > MAX_DIGITS)
        return UNKNOWN;
    /* Up to a suffix, such as the u of C or the u8 and i32 of Rust. */
    for (; word.size && !span_has_any((struct span){word.text, 1}, "u l i");
         word = span_from(word, 1)) {
        if (word.text[0] != '_')
            digits[number.size++] = word.text[0];
    }
    if (word.size && !span_is_any(word, "u l ul lu ll ull llu u8 u16 u32 u64 usize i8 i16 i32 i64"))
        return UNKNOWN;
    unsigned base = span_starts(number, "0x")   ? 16
                    : span_starts(number, "0b") ? 2
                    : span_starts(number, "0o") ? 8
                                                : 0;
    uint64_t value;
    /* Jig scripts pad decimal counts, as in 08, which C would refuse as octal. */
    bool is_number = base ? span_digits(span_from(number, 2), base, &value)
                          : (digits[0] == '0' && span_digits(number, 8, &value)) ||
                                span_digits(number, 10, &value);
    return is_number && value <= INT64_MAX ? (int64_t)value : UNKNOWN;
}

/* Without regard to case and `_`, so that Rust's SetDisplayOn is set_display_on. */
static bool is_alike(struct span name, struct span known)
{
    for (;; name = span_from(name, 1), known = span_from(known, 1)) {
        name = span_from(name, span_starts(name, "_"));
        known = span_from(known, span_starts(known, "_"));
        if (!name.size || !known.size || tolower((unsigned char)name.text[0]) != known.text[0])
            return !name.size && !known.size;
    }
}

static int64_t look_up(const struct constant *constants, struct span name)
{
    for (; constants->names; constants++) {
        for (struct span rest = span_of(constants->names); rest.size;) {
            if (is_alike(name, span_split(&rest, ' ')))
                return constants->value;
        }
    }
    return UNKNOWN;
}

int64_t constant_value(struct span name)
{
    int64_t value = UNKNOWN;
    for (size_t i = 0; value == UNKNOWN && i < COUNT_OF(families); i++) {
        if (span_starts(name, families[i].prefix))
            value =
                look_up(families[i].constants, span_from(name, span_of(families[i].prefix).size));
    }
    return value;
}

int64_t dcs_value(struct span name)
{
    enum {
        MAX_PREFIXES = 2
    };
    /* These chips have commands of the same names at other addresses. */
    if (!name.size || !isupper((unsigned char)name.text[0]) ||
        span_has_any(name, "ssd sh1 uc1 uc8 il0 il3 st75 pcd epd oled ili92 ili932 jd79 jbd ra8"))
        return UNKNOWN;
    int64_t value = UNKNOWN;
    for (int i = 0; value == UNKNOWN && i <= MAX_PREFIXES && name.size; i++) {
        value = look_up(dcs_commands, name);
        span_split(&name, '_');
    }
    return value;
}
