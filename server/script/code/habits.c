/* What a call means depends on the other calls of its file: the dialect, and the chip it is for. */
#include <ctype.h>
#include <strings.h>

#include "script/code/walker.h"
#include "script/formats/c_table.h"

static const unsigned numbered = BIT(SUFFIX_0) | BIT(SUFFIX_1) | BIT(SUFFIX_2);

static void notice_send_kind(struct walker *walker, const struct token *name)
{
    int64_t kind = number_value(token_span(name + 2));
    if (walker->habits.send_has_no_kind || kind == UNKNOWN ||
        (!(kind & ~(SEND_LONG | SEND_GENERIC)) && token_is(name + 3, ",")))
        return;
    walker->habits.send_has_no_kind = true;
    import_at(walker->importer, name->line);
    import_note(walker->importer, &import_assumed,
                "This call does not start with a packet kind (00, 01, 10 or 11), so in the whole "
                "file the first value of %.*s is taken as the command. Check that it is.",
                SPAN_SHOWN(token_span(name)));
}

static bool is_hex_line_start(const struct token *name)
{
    return name->starts_line && name->size == 3 && tolower((unsigned char)name->text[0]) == 'r' &&
           isxdigit((unsigned char)name->text[1]) && isxdigit((unsigned char)name->text[2]);
}

void survey_habits(struct walker *walker, struct range code)
{
    struct habits *habits = &walker->habits;
    bool numbers_count_arguments = false;
    for (const struct token *name = code.at; name < code.end && !importer_failed(walker->importer);
         name++) {
        if (!token_is_name(name))
            continue;
        const struct meaning *meaning = meaning_of(&walker->meanings, token_span(name));
        const struct shape *shape = token_is_call(name) ? meaning->shape : NULL;
        habits->has_own_table |= span_ends(token_span(name), C_TABLE_OP_INFIX "COMMAND");
        habits->has_dc_pin |= meaning->pin == ROLE_DC;
        habits->is_arduino |=
            token_is_any(name, "digitalWrite digitalRead pinMode PROGMEM pgm_read_byte");
        habits->has_two_byte_lengths |= token_is(name, "two_byte_sequence_length") &&
                                        token_is(name + 1, "=") && token_is(name + 2, "true");
        habits->bare_delays_are_ms |=
            is_hex_line_start(name) ||
            (name->starts_line && token_is(name, "command") && name[1].kind == TOKEN_WORD);
        if (!shape)
            continue;
        habits->has_converter_calls |= shape->action == ACTION_PACKET_START;
        if (shape->arguments[0] == ARGUMENT_SEND_KIND)
            notice_send_kind(walker, name);
        if (shape->action != ACTION_COMMAND || !shape_is_habit(shape))
            continue;
        habits->suffixes |= BIT(meaning->suffix);
        numbers_count_arguments |=
            BIT(meaning->suffix) & numbered && range_count_items(range_inside(name + 1)) != 1;
    }
    /* A lone `command1` has no other chip to differ from. */
    unsigned numbers = habits->suffixes & numbered;
    if (numbers_count_arguments || habits->suffixes == numbers * !(numbers & (numbers - 1)) ||
        (numbers == BIT(SUFFIX_1) && !(habits->suffixes & BIT(SUFFIX_BOTH))))
        habits->suffixes &= ~numbered;
}

static enum chip_select chips_for(unsigned suffixes, enum chip_suffix suffix)
{
    switch (BIT(suffix) & suffixes ? suffix : SUFFIX_NONE) {
    case SUFFIX_BOTH:
        return CHIP_BOTH;
    case SUFFIX_MASTER:
    case SUFFIX_0:
        return CHIP_0;
    case SUFFIX_1:
        return suffixes & BIT(SUFFIX_2) ? CHIP_0 : CHIP_1;
    case SUFFIX_SLAVE:
    case SUFFIX_2:
        return CHIP_1;
    default: /* the plain call is for whatever has no call of its own */
        return suffixes & BIT(SUFFIX_BOTH) && suffixes & ~(BIT(SUFFIX_BOTH) | BIT(SUFFIX_NONE))
                   ? CHIP_0
                   : CHIP_BOTH;
    }
}

void select_chips(struct walker *walker, const struct token *name)
{
    struct bus *bus = &walker->bus;
    enum chip_suffix suffix = meaning_of(&walker->meanings, token_span(name))->suffix;
    enum chip_select chips = chips_for(walker->habits.suffixes, suffix);
    struct script *script = import_room(walker->importer, 0);
    if (!script || chips == (bus->has_selected ? bus->chips : CHIP_BOTH))
        return;
    if (chips != CHIP_BOTH && suffix != SUFFIX_MASTER && suffix != SUFFIX_SLAVE)
        import_note(walker->importer, &import_assumed,
                    "By its name, %.*s is taken to address only the %s chip of a cascade. Check "
                    "which select it drives.",
                    SPAN_SHOWN(token_span(name)), chips == CHIP_0 ? "first" : "second");
    script_select(script, chips);
    bus->has_selected = true;
    bus->chips = chips;
}

/* What comes before the verb, as EPD_M1 does in EPD_M1_SendCommand. */
static struct span writer_of(struct span name)
{
    struct span prefix = {name.text, 0};
    for (struct span rest = name; rest.size && prefix.size < UINT8_MAX;) {
        struct span part = span_split(&rest, '_');
        if (!rest.size || name_has_word(part, "write send wr transmit cmd command dcs"))
            break;
        prefix.size = (size_t)(rest.text - name.text) - 1;
    }
    return prefix;
}

/* Code for a board also writes to its touch controller and its supplies, with calls named alike. */
void note_other_writer(struct walker *walker, const struct token *name)
{
    static const char other_chips[] =
        "touch tp ctp pmic eeprom flash sensor codec bridge master slave m s";
    struct span prefix = writer_of(token_span(name)), *first = &walker->bus.writer;
    if (!first->text)
        *first = prefix;
    if (prefix.size == first->size && strncasecmp(prefix.text, first->text, prefix.size) == 0)
        return;
    size_t shared = MIN(prefix.size, first->size);
    if (name_has_word(prefix, other_chips) || name_has_word(*first, other_chips))
        import_note(walker->importer, &import_unread_traffic,
                    "By its name, %.*s writes to another chip than the calls before it, but the "
                    "script sends all to the panel. Remove those that are for another chip.",
                    SPAN_SHOWN(token_span(name)));
    else if (strncasecmp(prefix.text, first->text, shared) != 0)
        import_note(walker->importer, &import_assumed,
                    "%.*s is taken to write to the same chip as the calls before it, which are "
                    "named otherwise. Remove those that are for another chip.",
                    SPAN_SHOWN(token_span(name)));
}
