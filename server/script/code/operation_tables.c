/* Plain arrays in which each step starts with the name or number of an operation. */
#include "base/clock.h"
#include "script/code/walker.h"

/* The letters that say what follows an operation. */
enum {
    OPERAND_COMMAND = 'c',
    OPERAND_DATA = 'd',
    OPERAND_COUNTED_DATA = 'n',
    OPERAND_DATA_RUN = '*', /* up to the next negative number */
    OPERAND_DELAY = 'w',
    OPERAND_END = 'e',
};

struct table_operation {
    const char *name; /* NULL where it goes by its number */
    int number;
    const char *operands;
};

/* Names count before numbers, since a library may number its operations anew. */
static const struct table_operation arduino_gfx[] = {
    {"BEGIN_WRITE", 0, ""},
    {"END_WRITE", 0, ""},
    {"WRITE_COMMAND_8", 0, "c"},
    {"WRITE_DATA_8", 0, "d"},
    {"WRITE_DATA_16", 0, "dd"},
    {"WRITE_BYTES", 0, "n"},
    {"WRITE_C8_D8", 0, "cd"},
    {"WRITE_C8_D16", 0, "cdd"},
    {"WRITE_C8_BYTES", 0, "cn"},
    {"DELAY", 0, "w"},
    {0},
};

static const struct table_operation u8g2[] = {
    {"U8X8_MSG_CAD_START_TRANSFER", 0, ""},
    {"U8X8_MSG_CAD_END_TRANSFER", 0, ""},
    {"U8X8_MSG_CAD_SEND_CMD", 0, "c"},
    {"U8X8_MSG_CAD_SEND_ARG", 0, "d"},
    {NULL, 0xFE, "w"},
    {NULL, 0xFF, "e"},
    {0},
};

static const struct table_operation fbtft[] = {
    {NULL, -1, "c*"}, {NULL, -2, "w"}, {NULL, -3, "e"}, {0}};

struct cursor {
    struct walker *walker;
    const struct value *at, *end;
};

static const struct table_operation *find(const struct table_operation *operations,
                                          struct value item)
{
    struct span name = item.source ? token_spelling(item.source->range.at) : span_of("");
    for (; operations->operands; operations++) {
        if (operations->name ? span_same(name, span_of(operations->name))
                             : value_number(item) == operations->number)
            return operations;
    }
    return NULL;
}

static const struct table_operation *library_of(struct value table)
{
    enum {
        ITEMS_OF_A_DELAY = 2
    };
    const struct value *items = list_items(table);
    size_t count = list_count(table);
    /* u8g2's tables may start with a delay, whose number many other tables start with too. */
    const struct table_operation *later =
        count > ITEMS_OF_A_DELAY ? find(u8g2, items[ITEMS_OF_A_DELAY]) : NULL;
    const struct table_operation *first = count ? find(u8g2, items[0]) : NULL;
    if (first && (first->name || (later && later->name)))
        return u8g2;
    if (count && find(arduino_gfx, items[0]))
        return arduino_gfx;
    return count && find(fbtft, items[0]) && value_number(items[count - 1]) == -3 ? fbtft : NULL;
}

static bool refuse(const struct cursor *cursor, const char *why)
{
    import_note(
        cursor->walker->importer, &import_command_lost,
        "The table %s, so the rest of it is left out. Check the step before, or " RECORD_ADVICE ".",
        why);
    return false;
}

static bool take(struct cursor *cursor, uint8_t *byte)
{
    if (cursor->at == cursor->end)
        return refuse(cursor, "ends inside this step");
    return table_byte(cursor->walker, *cursor->at++, byte);
}

static bool take_operand(struct cursor *cursor, char letter, struct buffer *bytes)
{
    uint8_t byte, count = 1;
    if (letter == OPERAND_END)
        return cursor->at == cursor->end || refuse(cursor, "goes on after its end mark");
    if (letter == OPERAND_DELAY) {
        int64_t duration_ms = cursor->at < cursor->end ? value_number(*cursor->at) : UNKNOWN;
        if (duration_ms < 0)
            return take(cursor, &byte);
        import_delay(cursor->walker->importer, (uint64_t)cursor->at++->number, US_PER_MS);
        return true;
    }
    if (letter == OPERAND_COUNTED_DATA && !take(cursor, &count))
        return false;
    while (letter == OPERAND_DATA_RUN ? cursor->at < cursor->end && !find(fbtft, *cursor->at)
                                      : count--) {
        if (!take(cursor, &byte))
            return false;
        buffer_append_byte(bytes, byte);
    }
    return true;
}

static bool take_step(struct cursor *cursor, const struct table_operation *operations)
{
    struct walker *walker = cursor->walker;
    const struct table_operation *operation = find(operations, *cursor->at++);
    struct buffer bytes = {0};
    /* The name of an operation may have the line of its first use, but a number has its own. */
    import_at(walker->importer,
              item_line(walker, cursor->at[-(cursor->at == cursor->end || !operation)]));
    bool is_whole = operation || refuse(cursor, "has an operation here that is not known");
    for (const char *letter = is_whole ? operation->operands : ""; is_whole && *letter; letter++)
        is_whole = take_operand(cursor, *letter, &bytes);
    if (is_whole && operation->operands[0] == OPERAND_COMMAND)
        walker_command(walker, COMMAND_PANEL, &bytes);
    else if (is_whole)
        import_data(walker->importer, bytes.data, bytes.size);
    buffer_clear(&bytes);
    return is_whole;
}

bool walk_operation_table(struct walker *walker, struct value table)
{
    const struct table_operation *operations = library_of(table);
    if (!operations)
        return false;
    struct cursor cursor = {walker, list_items(table), list_items(table) + list_count(table)};
    import_dialect(walker->importer, operations == fbtft ? "linux" : "command-data");
    while (cursor.at < cursor.end && take_step(&cursor, operations) &&
           !importer_failed(walker->importer))
        ;
    return true;
}
