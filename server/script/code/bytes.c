/* Values as the bytes of a command. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "script/code/walker.h"

static void note_sent(struct walker *walker, struct value byte)
{
    if (byte.table)
        table_of(walker, byte.table)->is_data = true;
}

bool take_byte(struct walker *walker, struct argument argument, struct buffer *bytes)
{
    int64_t number = value_number(argument.value);
    bool fits = number >= 0 && number <= UINT8_MAX;
    if (number == UNKNOWN)
        return walker_lose(walker, argument, "is no number");
    if (!fits && (argument.value.table ||
                  (argument.node->kind == NODE_NUMBER && !argument.node->token->macro)))
        return walker_lose(walker, argument, "does not fit a byte");
    if (!fits)
        import_note(walker->importer, &import_assumed,
                    "\"%s\" is %" PRId64 "; its low byte is taken, as C would. Check that this is "
                    "meant.",
                    range_text(argument.node->range).text, number);
    note_sent(walker, argument.value);
    buffer_append_byte(bytes, (uint8_t)number);
    return true;
}

/* Only an array that is written out for this command can disagree with its length. */
static void check_length(struct walker *walker, struct argument array, size_t size)
{
    const struct list *list = array.value.kind == VALUE_LIST ? array.value.list : NULL;
    if (!list || array.value.number || !list->written || size == list->written ||
        (list->table && table_of(walker, list->table)->has_loop))
        return;
    const struct node *pointer = array.node->kind == NODE_CAST ? array.node->left : array.node;
    if (size == 1 && pointer->kind == NODE_ADDRESS)
        return; /* one item, as in &modes[rotation] */
    /* An array cannot be empty in C, so `{0x00}, 0` is how a command with no data is written. */
    int64_t last = value_number(list->items[MIN(list->written, list->count) - 1]);
    if (size > list->written ? list->written > 1 || last || list->items->table : last > 0)
        import_note(walker->importer, &import_length_mismatch,
                    "The length is given as %zu, but \"%s\" has %u bytes; %zu are taken, as the "
                    "driver would send. Check which is right.",
                    size, range_text(array.node->range).text, list->written, size);
}

bool take_array(struct walker *walker, struct argument array, int64_t size, struct buffer *bytes)
{
    static const struct rule too_short = {"import.length-mismatch", SEVERITY_ERROR, "", true};
    size_t count = list_count(array.value);
    if (size < 0 || (size && !count))
        return walker_lose(walker, array, "has none of the bytes that its length promises");
    if ((size_t)size > count)
        import_note(walker->importer, &too_short,
                    "The length is given as %" PRId64
                    ", but \"%s\" has only %zu bytes, and those are "
                    "taken. Check which is right.",
                    size, range_text(array.node->range).text, count);
    size = MIN(size, (int64_t)count);
    if (!walker_spend(walker, size))
        return false;
    for (int64_t i = 0; i < size; i++) {
        struct value item = list_items(array.value)[i];
        if (item.kind != VALUE_NUMBER || item.number < (item.bits == -8 ? INT8_MIN : 0) ||
            item.number > UINT8_MAX)
            return walker_lose(walker, (struct argument){item, array.node},
                               "holds a value that is no byte");
        if (array.node->kind == NODE_CAST && abs(item.bits) > 8)
            return walker_lose(
                walker, (struct argument){item, array.node},
                "sends wider values as bytes, in an order that depends on the processor");
        note_sent(walker, item);
        buffer_append_byte(bytes, (uint8_t)item.number);
    }
    check_length(walker, array, (size_t)size);
    return true;
}

bool take_word(struct walker *walker, struct argument argument, bool high_first,
               struct buffer *bytes)
{
    int64_t number = value_number(argument.value);
    if (number < 0 || number > UINT16_MAX)
        return walker_lose(walker, argument, "is no 16-bit value");
    buffer_append_byte(bytes, high_first ? number >> 8 : number);
    buffer_append_byte(bytes, high_first ? number : number >> 8);
    return true;
}

bool take_opcode(struct walker *walker, struct argument argument, struct buffer *bytes)
{
    enum {
        QSPI_WRITE = 0x02
    };
    const struct token *token = argument.node->range.at;
    int64_t number = value_number(argument.value);
    if (number >= 0 && number <= UINT8_MAX && span_starts(token_span(token), "0x00") &&
        token->size == strlen("0x0000"))
        import_note(walker->importer, &import_assumed,
                    "The address %s is written with 16 bits, and is taken as one byte, like its "
                    "data. Check that the chip's words have 8 bits.",
                    range_text(argument.node->range).text);
    /* ESP-IDF's QSPI panels get their commands as 02 00 XX 00. */
    if (number != UNKNOWN && (number & ~(UINT8_MAX << 8)) == QSPI_WRITE << 24)
        argument.value.number = number = number >> 8 & UINT8_MAX;
    if (number != UNKNOWN && (number < 0 || number > UINT16_MAX))
        return walker_lose(walker, argument, "is no command");
    if (number <= UINT8_MAX)
        return take_byte(walker, argument, bytes);
    import_note(
        walker->importer, &import_assumed,
        "The address %04" PRIX64 "h has 16 bits, and is taken as two bytes, high first. On "
        "some chips its low byte is the number of a parameter instead; check the datasheet.",
        number);
    return take_word(walker, argument, true, bytes);
}
