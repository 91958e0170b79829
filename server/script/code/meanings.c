#include "script/code/meanings.h"

#include <ctype.h>

enum {
    MAX_NAME_BYTES = 128
};

static const char bus_words[] =
    "write wr writ send transmit transfer xfer tx rx cmd cmds command commands comm dcs put push "
    "reg regs regmap seq sequence lut gamma spiwrite writeto ioctl batch";
static const char never_bus_words[] = "gpio gpiod pin log print printf lock unlock begin end start "
                                      "stop sram eeprom serial alloc create new";
static const char board_words[] =
    "gpio gpiod pin pins regulator regulators supply supplies power poweron poweroff pwr clk clock "
    "backlight bl pwm reset rst led module transaction flush ldo pmic bias vgp tcon pinctrl pm "
    "spi i2c bus wire begin end start stop vcc vdd rail func irq if iface interface";
static const char software_words[] =
    "get to of is has find alloc kzalloc kmalloc malloc calloc free kfree devm log logger print "
    "printf dbg debug trace err error warn warning info assert check bug lock unlock mutex "
    "containerof container register unregister add remove attach detach drvdata property drm gc "
    "yield millis micros ticks swap unused isinstance super matches serial ok some";

void meanings_clear(struct meanings *meanings)
{
    names_clear(&meanings->names);
    arena_clear(&meanings->arena);
}

/* A word ends at anything but a letter, and where small letters give way to a capital. */
static struct span take_word(struct span *rest)
{
    while (rest->size && !isalpha((unsigned char)rest->text[0]))
        *rest = span_from(*rest, 1);
    struct span word = {rest->text, 0};
    if (span_starts(*rest, "i2c"))
        word.size = sizeof "i2c" - 1;
    else
        while (word.size < rest->size && isalpha((unsigned char)word.text[word.size]) &&
               !(word.size && isupper((unsigned char)word.text[word.size]) &&
                 islower((unsigned char)word.text[word.size - 1])))
            word.size++;
    *rest = span_from(*rest, word.size);
    return word;
}

bool name_has_word(struct span name, const char *words)
{
    name.size = MIN(name.size, MAX_NAME_BYTES);
    while (name.size) {
        if (span_is_any(take_word(&name), words))
            return true;
    }
    return false;
}

/* As RST is in pinRST and in lcdRstPin. */
static bool has_word_beside_pin(struct span name, const char *words)
{
    for (struct span before = span_of(""); name.size;) {
        struct span word = take_word(&name);
        bool is_joined = before.size && before.text + before.size == word.text;
        if (is_joined &&
            (span_is(word, "pin") ? span_is_any(before, words)
                                  : span_is(before, "pin") && span_is_any(word, words)))
            return true;
        before = word;
    }
    return false;
}

static bool has_part(struct span name, const char *parts)
{
    name.size = MIN(name.size, MAX_NAME_BYTES);
    if (has_word_beside_pin(name, parts))
        return true;
    while (name.size) {
        if (span_is_any(span_word(&name, "_"), parts))
            return true;
    }
    return false;
}

enum pin_role pin_role_of(struct span name)
{
    if (has_part(name, "soft sw software ssd2828 2828 mipi") ||
        name_has_word(name, "tp ctp touch sd flash"))
        return ROLE_NO_PIN;
    if (has_part(name,
                 "rst rstn nrst rstb reset resetn nreset res resx resetpin rstpin pinreset pinrst"))
        return ROLE_RESET;
    if (has_part(name, "dc dcx rs dcpin"))
        return ROLE_DC;
    if (has_part(name, "cs2 csb2 cs2pin") ||
        (has_part(name, "cs csb") && has_part(name, "s slave s1 s2")))
        return ROLE_OTHER_SELECT;
    if (has_part(name, "cs csn csx csb ncs cspin"))
        return ROLE_SELECT;
    return name_has_word(name, "busy") ? ROLE_BUSY : ROLE_NO_PIN;
}

static int level_of(struct span name)
{
    struct span last = name;
    for (struct span rest = name; rest.size;)
        last = span_split(&rest, '_');
    if (span_is_any(last, "1 h hi high set") || span_is(name, "on"))
        return 1;
    return span_is_any(last, "0 l lo low clr clear") || span_is(name, "off") ? 0 : NO_LEVEL;
}

static enum concern concern_of(struct span name)
{
    if (name_has_word(name, bus_words) && !name_has_word(name, never_bus_words))
        return CONCERN_BUS;
    if (name_has_word(name, software_words))
        return CONCERN_SOFTWARE;
    return name_has_word(name, board_words) || name_has_word(name, never_bus_words)
               ? CONCERN_BOARD
               : CONCERN_UNCLEAR;
}

const struct meaning *meaning_of(struct meanings *meanings, struct span name)
{
    struct meaning *meaning = names_get(&meanings->names, name);
    if (meaning)
        return meaning;
    meaning = arena_alloc(&meanings->arena, 1, sizeof *meaning);
    meaning->shape = shape_named(name, &meaning->suffix);
    meaning->pin = pin_role_of(name);
    meaning->level = level_of(name);
    meaning->concern = concern_of(name);
    meaning->is_status = span_is_any(name, "ret retval rc err error accum_err r _");
    meaning->is_handle = name_has_word(name, "ctx context dsi dbi dev device spi hspi handle panel "
                                             "lcd epd self bus par io di priv sel regmap");
    meaning->is_length = name_has_word(name, "len length size count cnt num n nbytes");
    names_put(&meanings->names, name, meaning);
    return meaning;
}

const struct shape *shape_of_call(struct meanings *meanings, const struct token *name)
{
    if (!token_is_name(name))
        return NULL;
    const struct token *sign = name - 1, *owner = name - 2;
    bool is_joined = token_is_any(sign, ". ->") && owner->text + owner->size == sign->text &&
                     sign->text + sign->size == name->text;
    struct span whole = {owner->text, owner->size + sign->size + name->size};
    const struct shape *shape = is_joined ? meaning_of(meanings, whole)->shape : NULL;
    return shape ? shape : meaning_of(meanings, token_span(name))->shape;
}
