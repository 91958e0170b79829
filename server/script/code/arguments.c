/* Which arguments of a call are handles, lengths and bytes. */
#include <ctype.h>
#include <string.h>

#include "script/code/walker.h"

/* The arguments that are not yet taken, and their parameters if the function is defined. */
struct reading {
    struct walker *walker;
    const struct call *call;
    size_t next;
    const struct node *parameter;
    struct payload *payload;
    bool has_ended; /* in C, an array and its length are the last bytes of a call */
};

static bool is_in_capitals(struct span name)
{
    for (size_t i = 0; i < name.size && i < UINT8_MAX; i++) {
        if (islower((unsigned char)name.text[i]))
            return false;
    }
    return true;
}

bool is_handle(struct walker *walker, struct argument argument)
{
    struct value value = argument.value;
    const struct token *name = argument.node->range.end - 1;
    if (value.kind == VALUE_LIST && (value.list->is_struct || value.list->names))
        return true;
    if (argument.node->kind == NODE_ADDRESS)
        value = list_count(value) == 1 ? *list_items(value) : value;
    if (value.kind != VALUE_OPEN || value.bits)
        return false;
    return (value.list && (value.list->is_handle || value.list->names)) ||
           (token_is_name(name) && meaning_of(&walker->meanings, token_span(name))->is_handle &&
            (!is_in_capitals(token_span(name)) || span_has_any(token_span(name), "handle ctx")));
}

static size_t count_left(const struct reading *reading)
{
    return reading->call->count - reading->next;
}

/* One that is missing is open. */
static struct argument take_next(struct reading *reading)
{
    if (reading->parameter && !reading->parameter->is_variadic)
        reading->parameter = reading->parameter->next;
    return count_left(reading) ? reading->call->arguments[reading->next++]
                               : (struct argument){open_at(NULL), reading->call->node};
}

static bool take_number(struct reading *reading, int64_t *number)
{
    struct argument argument = take_next(reading);
    *number = value_number(argument.value);
    return (*number >= 0 && *number <= INT32_MAX) ||
           walker_lose(reading->walker, argument, "is no type or length");
}

static void note_opcode(struct reading *reading, struct value value)
{
    if (!reading->payload->bytes.size)
        reading->payload->opcode = list_count(value) ? *list_items(value) : value;
}

/* In C its length follows it, unless that came before. */
static bool take_list(struct reading *reading)
{
    struct payload *payload = reading->payload;
    struct argument array = take_next(reading);
    int64_t size = (int64_t)list_count(array.value);
    bool is_c = walker_reads(reading->walker, LANGUAGE_C);
    if (payload->array_size != UNKNOWN)
        size = payload->array_size;
    else if (is_c && count_left(reading) && !take_number(reading, &size))
        return false;
    payload->array_size = UNKNOWN;
    reading->has_ended = is_c && !(count_left(reading) > 1 &&
                                   is_array(reading->call->arguments[reading->next].value));
    return take_array(reading->walker, array, size, &payload->bytes);
}

static bool is_list(const struct reading *reading, size_t index)
{
    struct value value = reading->call->arguments[index].value;
    return is_array(value) || (value.kind == VALUE_LIST && value.list->has_nul);
}

/* The name that the next argument goes by, as a keyword or as a parameter; NULL if it has none. */
static const struct token *next_name(const struct reading *reading)
{
    const struct node *node = reading->call->arguments[reading->next].node;
    const struct node *parameter = reading->parameter;
    return node->kind == NODE_NAMED               ? node->token
           : parameter && !parameter->is_variadic ? parameter->token
                                                  : NULL;
}

static bool is_length(const struct reading *reading)
{
    const struct token *name = next_name(reading);
    if (name)
        return walker_meaning(reading->walker, name)->is_length;
    struct range code = reading->call->arguments[reading->next].node->range;
    reading->walker->memory.fuel -= code.end - code.at;
    if (count_left(reading) > 1 && !reading->payload->bytes.size &&
        !is_list(reading, reading->next) && range_has_any(code, "sizeof ARRAY_SIZE"))
        return true;
    /* As in write(command, length, data), where nothing after the array could be its length. */
    return walker_reads(reading->walker, LANGUAGE_C) && count_left(reading) == 2 &&
           is_list(reading, reading->next + 1) && reading->payload->array_size == UNKNOWN &&
           (reading->payload->bytes.size || reading->payload->kind == COMMAND_DATA);
}

/* As in write(0xB1, 2, 0x12, 0x34), where the 2 may be a length or a parameter. */
static bool may_be_count(const struct reading *reading)
{
    const struct argument *next = &reading->call->arguments[reading->next];
    return !next_name(reading) && reading->payload->bytes.size == 1 && count_left(reading) > 1 &&
           next->node->kind == NODE_NUMBER && !token_is_hex(next->node->token) &&
           !next->node->token->macro &&
           value_number(next->value) == (int64_t)count_left(reading) - 1 &&
           token_is_hex(next[1].node->token);
}

/* As in mipi_dsi_dcs_write(dsi, command, 0, 0), where 0 is a pointer to no parameters. */
static bool is_null_pointer(const struct reading *reading)
{
    const struct argument *next = &reading->call->arguments[reading->next];
    const struct node *parameter = reading->parameter;
    if (value_number(next->value) != 0 || token_is_hex(next->node->token) ||
        !reading->payload->bytes.size)
        return false;
    if (reading->payload->array_size == 0 || (parameter && parameter->is_pointer))
        return true;
    return count_left(reading) == 2 && value_number(next[1].value) == 0 &&
           (walker_meaning(reading->walker, next[1].node->token)->is_length ||
            span_ends(token_span(next[1].node->token), "bytes") ||
            span_is_any(token_span(reading->call->name),
                        "mipi_dsi_dcs_write esp_lcd_panel_io_tx_param sendCommand"));
}

static bool take_one_of_rest(struct reading *reading, const struct shape *shape)
{
    struct walker *walker = reading->walker;
    struct payload *payload = reading->payload;
    const struct token *name = next_name(reading);
    const struct function *function = reading->call->function;
    bool is_word = function && reading->next < 32 && function->word_parameters & BIT(reading->next);
    bool is_cut_to_byte = reading->parameter && reading->parameter->bits == 8;
    struct argument argument = reading->call->arguments[reading->next];
    if (argument.node->kind == NODE_NAME &&
        span_is_any(token_span(argument.node->token), "true false") && count_left(reading) == 1) {
        take_next(reading); /* an option, such as whether to release the select */
        return true;
    }
    if (reading->has_ended)
        return walker_lose(walker, argument, "is more than this call is known to take");
    if (is_null_pointer(reading))
        reading->call->arguments[reading->next].value.kind = VALUE_NULL;
    if (is_length(reading))
        return take_number(reading, &payload->array_size);
    if (name &&
        name_has_word(token_span(name),
                      "delay ms us wait timeout sleep mode flag flags type addr7 chip cs dc is"))
        return walker_lose(walker, argument, "is given as something other than a byte to send");
    if (shape_is_habit(shape) && may_be_count(reading))
        return walker_lose(walker, argument, "may be a length or a parameter");
    note_opcode(reading, argument.value);
    if (is_list(reading, reading->next))
        return take_list(reading);
    take_next(reading);
    if (is_word)
        return take_word(walker, argument, true, &payload->bytes);
    bool is_opcode = !payload->bytes.size && payload->kind != COMMAND_DATA;
    if (argument.value.kind == VALUE_NUMBER && argument.node->kind != NODE_NUMBER && is_cut_to_byte)
        argument.value.number = cut_to_bits(argument.value.number, 8);
    return (is_opcode ? take_opcode : take_byte)(walker, argument, &payload->bytes);
}

static bool take_rest(struct reading *reading, const struct shape *shape, bool is_last_letter)
{
    struct payload *payload = reading->payload;
    size_t size_before = payload->bytes.size;
    while (count_left(reading) > !is_last_letter) {
        bool had_length = payload->array_size != UNKNOWN;
        if (!take_one_of_rest(reading, shape))
            return false;
        size_before = had_length ? size_before : payload->bytes.size;
    }
    /* A length before loose bytes counts them, with or without the command. */
    int64_t loose = (int64_t)(payload->bytes.size - size_before);
    if (payload->array_size != UNKNOWN && payload->array_size != loose &&
        payload->array_size != (int64_t)payload->bytes.size)
        return walker_lose(reading->walker, (struct argument){number_of(0), reading->call->node},
                           "has a length that disagrees with its bytes");
    return true;
}

static bool take_letter(struct reading *reading, const struct shape *shape, const char *letter)
{
    struct walker *walker = reading->walker;
    struct payload *payload = reading->payload;
    int64_t kind;
    switch (*letter) {
    case ARGUMENT_REST:
        return take_rest(reading, shape, !letter[1]);
    case ARGUMENT_ZERO:
        buffer_append_byte(&payload->bytes, 0);
        return true;
    case ARGUMENT_BYTE:
        note_opcode(reading, count_left(reading) ? reading->call->arguments[reading->next].value
                                                 : open_at(NULL));
        return take_byte(walker, take_next(reading), &payload->bytes);
    case ARGUMENT_BIG_WORD:
    case ARGUMENT_LITTLE_WORD:
        return take_word(walker, take_next(reading), *letter == ARGUMENT_BIG_WORD, &payload->bytes);
    case ARGUMENT_DATA_TYPE:
        return take_number(reading, &payload->data_type);
    case ARGUMENT_SIZE:
        return take_number(reading, &payload->declared_size);
    case ARGUMENT_ARRAY_SIZE:
        return take_number(reading, &payload->array_size);
    case ARGUMENT_SEND_KIND:
        if (walker->habits.send_has_no_kind)
            return true;
        if (!take_number(reading, &kind))
            return false;
        payload->kind = kind & SEND_GENERIC ? COMMAND_GENERIC : COMMAND_PANEL;
        return true;
    default:
        take_next(reading);
        return true;
    }
}

/* Drivers add a device before the bytes, or hide it in a macro of the usual name. */
static const char *settle_handles(struct reading *reading, const char *letters)
{
    const struct call *call = reading->call;
    if (strcmp(letters, "-*") == 0) {
        struct argument first = call->arguments[0];
        const struct token *name = first.node->range.end - 1;
        /* A name in capitals is more likely a register's, from a header that is missing. */
        bool may_be_handle =
            first.value.kind == VALUE_OPEN
                ? !token_is_name(name) || !is_in_capitals(token_span(name))
                : first.node->kind == NODE_ADDRESS || first.value.kind == VALUE_NULL ||
                      (token_is_name(name) && walker_meaning(reading->walker, name)->is_handle);
        /* Allwinner's calls start with the number of a screen. */
        may_be_handle |= token_is_any(name, "0 1") && call->count > 1 &&
                         token_is_hex(call->arguments[1].node->token);
        return may_be_handle || is_handle(reading->walker, first) ? letters : "*";
    }
    while (strcmp(letters, "*") == 0 && count_left(reading) > 1 &&
           (is_handle(reading->walker, call->arguments[reading->next]) ||
            (reading->parameter && reading->parameter->is_pointer && reading->parameter->type &&
             !is_array(call->arguments[reading->next].value))))
        take_next(reading);
    return letters;
}

bool take_arguments(struct walker *walker, const struct call *call, const struct shape *shape,
                    struct payload *payload)
{
    enum {
        WORD_BITS = 16
    };
    struct reading reading = {walker, call, 0,
                              call->function ? parameters_of(call->function) : NULL, payload};
    const char *letters =
        call->count ? settle_handles(&reading, shape->arguments) : shape->arguments;
    /* WriteData16 takes a word, and so does writeC8D16 after its command. */
    if (shape_is_habit(shape) && number_in_name(token_span(call->name)) == WORD_BITS &&
        call->count && !is_list(&reading, call->count - 1) && count_left(&reading) <= 3) {
        static const char *const words[2][3] = {{"w", "ww", "www"}, {"b", "bw", "bww"}};
        letters = words[span_has(token_span(call->name), "c8")][count_left(&reading) - 1];
    }
    if (shape_is_habit(shape) && count_left(&reading) > 2 &&
        span_has_any(token_span(call->name), "i2c iic twi"))
        import_note(
            walker->importer, &import_unread_traffic,
            "The first value of this I2C call may be the chip's address, but it is taken as "
            "a byte to send. Remove the address and any control byte, or " RECORD_ADVICE ".");
    for (; *letters; letters++) {
        if (!take_letter(&reading, shape, letters))
            return false;
    }
    if (count_left(&reading))
        return walker_lose(walker, (struct argument){number_of(0), take_next(&reading).node},
                           "is more than this call is known to take");
    return payload->bytes.size || payload->kind != COMMAND_PANEL || payload->data_type != UNKNOWN ||
           walker_lose(walker, (struct argument){number_of(0), call->node}, "has no command byte");
}
