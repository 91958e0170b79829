/* The functions of the three languages and of their usual libraries, as far as init code uses them.
 */
#include "script/code/walker.h"

static struct value argument(const struct call *call, size_t index)
{
    return index < call->count ? call->arguments[index].value : open_at(NULL);
}

static int64_t number(const struct call *call, size_t index)
{
    return value_number(argument(call, index));
}

/* The object of a method, or else the first argument. */
static struct value subject(const struct call *call)
{
    bool is_method =
        call->node->left->kind == NODE_MEMBER && !token_is_any(call->name - 2, "int u16 u32");
    return is_method ? call->receiver : argument(call, 0);
}

static struct value same(struct walker *walker, const struct call *call)
{
    (void)walker;
    return subject(call);
}

static struct value whole(struct walker *walker, const struct call *call)
{
    int bits = type_bits(token_span(call->name));
    struct value cell = {.bits = (int8_t)(walker_reads(walker, LANGUAGE_PYTHON) ? -64 : bits)};
    cell_store(&walker->memory, &cell, argument(call, 0));
    return token_is(call->name, "bool") ? negate(negate(cell)) : cell;
}

static struct value length(struct walker *walker, const struct call *call)
{
    (void)walker;
    struct value list = subject(call);
    return list.kind == VALUE_LIST ? number_of((int64_t)list_count(list)) : open_at(list.source);
}

static struct value first_item(struct walker *walker, const struct call *call)
{
    struct value list = argument(call, 0);
    note_read(walker, list);
    return list_count(list) ? *list_items(list)
                            : open_at(list.kind == VALUE_OPEN ? list.source : NULL);
}

static struct value bit(struct walker *walker, const struct call *call)
{
    return combine(walker, OP_SHIFT_LEFT, number_of(1), argument(call, 0));
}

static struct value mask(struct walker *walker, const struct call *call)
{
    (void)walker;
    return number_of(operate(OP_SUBTRACT, operate(OP_SHIFT_LEFT, 2, number(call, 0)),
                             operate(OP_SHIFT_LEFT, 1, number(call, 1))));
}

static struct value field(struct walker *walker, const struct call *call)
{
    int64_t bits = number(call, 0);
    struct value shift = number_of(bits > 0 ? __builtin_ctzll((uint64_t)bits) : UNKNOWN);
    return combine(walker, OP_BIT_AND, combine(walker, OP_SHIFT_LEFT, argument(call, 1), shift),
                   number_of(bits));
}

static struct value byte_of(struct walker *walker, const struct call *call)
{
    struct value shift = number_of(span_has(token_span(call->name), "high") ? 8 : 0);
    return combine(walker, OP_BIT_AND, combine(walker, OP_SHIFT_RIGHT, argument(call, 0), shift),
                   number_of(UINT8_MAX));
}

static struct value extreme(struct walker *walker, const struct call *call)
{
    struct value is_less = combine(walker, OP_LESS, argument(call, 0), argument(call, 1));
    if (is_less.kind == VALUE_OPEN || call->count != 2)
        return open_at(is_less.source);
    return argument(call, (is_less.number != 0) != token_is(call->name, "min"));
}

static struct value range(struct walker *walker, const struct call *call)
{
    for (size_t i = 0; i < call->count; i++) {
        if (argument(call, i).kind == VALUE_OPEN)
            return open_at(argument(call, i).source);
    }
    return count_up(walker, call->count > 1 ? number(call, 0) : 0, number(call, call->count > 1),
                    call->count > 2 ? number(call, 2) : 1);
}

static struct value copy(struct walker *walker, const struct call *call)
{
    struct value given = argument(call, 0);
    if (call->count && given.kind != VALUE_NUMBER && given.kind != VALUE_LIST)
        return open_at(given.kind == VALUE_OPEN ? given.source : NULL);
    struct value list =
        call->count && given.kind != VALUE_NUMBER
            ? join(walker, given, number_of(0), (int64_t)list_count(given))
            : list_create(&walker->memory, !call->count                      ? 0
                                           : given.number <= MAX_BLANK_ITEMS ? given.number
                                                                             : UNKNOWN);
    for (size_t i = 0; given.kind == VALUE_NUMBER && i < list_count(list); i++)
        cell_store(&walker->memory, &list.list->items[i], number_of(0));
    if (list.kind == VALUE_LIST) {
        list.list->is_bytes = span_starts(token_span(call->name), "byte");
        list.list->can_grow = token_is_any(call->name, "list bytearray");
    }
    return list;
}

static struct value view(struct walker *walker, const struct call *call)
{
    struct value list = subject(call);
    if (list.kind != VALUE_LIST)
        return list;
    struct list *shared = memory_take(&walker->memory, 1, sizeof *shared);
    *shared = *list.list;
    shared->is_view = true;
    shared->can_grow = false;
    list.list = shared;
    return list;
}

static struct value enumerate(struct walker *walker, const struct call *call)
{
    struct value list = subject(call);
    struct value pairs = list_create(&walker->memory, list.kind == VALUE_LIST && call->count < 2
                                                          ? (int64_t)list_count(list)
                                                          : UNKNOWN);
    for (size_t i = 0; i < list_count(pairs); i++) {
        struct value pair = list_create(&walker->memory, 2);
        for (size_t side = 0; side < list_count(pair); side++)
            cell_store(&walker->memory, &pair.list->items[side],
                       side ? list_items(list)[i] : number_of((int64_t)i));
        cell_store(&walker->memory, &pairs.list->items[i], pair);
    }
    return pairs;
}

static struct value items(struct walker *walker, const struct call *call)
{
    return slice(walker, call->receiver, 0, INT32_MAX);
}

static void add(struct walker *walker, struct value list, struct value item)
{
    if (list.kind == VALUE_LIST)
        cell_store(&walker->memory, list_append(&walker->memory, list.list, span_of("")), item);
}

static struct value append(struct walker *walker, const struct call *call)
{
    struct value more = argument(call, 0);
    if (token_is_any(call->name, "append push") || more.kind != VALUE_LIST)
        add(walker, call->receiver, more);
    else if (call->receiver.kind == VALUE_LIST)
        list_extend(&walker->memory, call->receiver.list, more);
    return (struct value){.kind = VALUE_NULL};
}

static void add_number(struct walker *walker, struct value list, struct value value, int64_t size,
                       bool is_big)
{
    for (int64_t i = 0; i < size; i++) {
        struct value shifted =
            combine(walker, OP_SHIFT_RIGHT, value, number_of(8 * (is_big ? size - 1 - i : i)));
        add(walker, list, combine(walker, OP_BIT_AND, shifted, number_of(UINT8_MAX)));
    }
}

static struct value to_bytes(struct walker *walker, const struct call *call)
{
    size_t first = token_is_any(call->name - 2, "int");
    struct value value = subject(call), order = argument(call, first + 1);
    bool is_python = token_is(call->name, "to_bytes");
    int64_t size =
        is_python ? number(call, first) : (value.bits < 0 ? -value.bits : value.bits) / 8;
    bool is_little = is_python ? list_count(order) && list_items(order)->number == 'l'
                               : span_has(token_span(call->name), "_le_");
    struct value list = list_create(&walker->memory, size > 0 && size <= 4 ? 0 : UNKNOWN);
    if (list.kind == VALUE_LIST)
        add_number(walker, list, value, size, !is_little);
    return list;
}

/* Python's struct.pack(), for whole numbers in a stated order. */
static struct value pack(struct walker *walker, const struct call *call)
{
    struct value format = argument(call, 0), list = list_create(&walker->memory, 0);
    int64_t order = list_count(format) ? list_items(format)->number : 0;
    bool has_order = order == '>' || order == '<' || order == '!';
    if (!list_count(format) || list_count(format) - has_order + 1 != call->count)
        return open_at(call->node);
    for (size_t i = 1; i < call->count; i++) {
        int64_t letter = list_items(format)[i - 1 + has_order].number;
        int64_t size = letter == 'B' || letter == 'b'                  ? 1
                       : (letter == 'H' || letter == 'h') && has_order ? 2
                                                                       : 0;
        if (!size)
            return open_at(call->node);
        add_number(walker, list, argument(call, i), size, order != '<');
    }
    return list;
}

/* memcpy() and memset() */
static struct value fill(struct walker *walker, const struct call *call)
{
    struct value target = argument(call, 0), source = argument(call, 1);
    bool copies = !token_is(call->name, "memset");
    int64_t size = number(call, 2);
    if (size < 0 || (size_t)size > list_count(target) ||
        (copies && (size_t)size > list_count(source)) || (size && list_items(target)->bits != 8)) {
        list_forget(&walker->memory, target);
        return target;
    }
    walker->memory.fuel -= size;
    for (int64_t i = 0; i < size; i++)
        cell_store(&walker->memory, &list_items(target)[i],
                   copies ? list_items(source)[i] : source);
    return target;
}

static struct value next_of_rest(struct walker *walker, const struct call *call)
{
    struct value *rest = &walker->frame->rest;
    if (!token_is(call->name, "va_arg") || !list_count(*rest))
        return open_at(NULL);
    return rest->list->items[rest->number++];
}

static struct value base_class(struct walker *walker, const struct call *call)
{
    (void)call;
    struct scope *base = walker->frame->scope->base;
    return base ? (struct value){.kind = VALUE_SCOPE, .scope = base} : open_at(NULL);
}

enum {
    IN_C = BIT(LANGUAGE_C),
    IN_PYTHON = BIT(LANGUAGE_PYTHON),
    IN_RUST = BIT(LANGUAGE_RUST),
    OF_LIST = BIT(LANGUAGE_RUST + 1), /* only as a method of a list */
};

static const struct builtin {
    const char *names;
    unsigned uses;
    struct value (*run)(struct walker *walker, const struct call *call);
} builtins[] = {
    {"pdMS_TO_TICKS K_MSEC likely unlikely F", IN_C, same},
    {"const", IN_PYTHON, same},
    {"memoryview", IN_PYTHON, view},
    {"iter into into_iter copied cloned clone unwrap expect map_err as_slice as_ref bits", IN_RUST,
     same},
    {"uint8_t uint16_t uint32_t int8_t int16_t int32_t int byte bool", IN_C | IN_PYTHON, whole},
    {"len", IN_PYTHON | IN_RUST, length},
    {"ARRAY_SIZE ARRAY_LEN ARRAY_LENGTH COUNT_OF _countof", IN_C, length},
    {"pgm_read_byte pgm_read_word pgm_read_byte_near u8x8_pgm_read", IN_C, first_item},
    {"BIT _BV bit", IN_C, bit},
    {"GENMASK", IN_C, mask},
    {"FIELD_PREP FIELD_PREP_CONST", IN_C, field},
    {"highByte lowByte", IN_C, byte_of},
    {"min max MIN MAX", IN_C | IN_PYTHON, extreme},
    {"range", IN_PYTHON, range},
    {"bytes bytearray list tuple", IN_PYTHON, copy},
    {"enumerate", IN_PYTHON | IN_RUST, enumerate},
    {"items", IN_PYTHON | OF_LIST, items},
    {"append extend push", IN_PYTHON | IN_RUST | OF_LIST, append},
    {"to_bytes to_be_bytes to_le_bytes", IN_PYTHON | IN_RUST, to_bytes},
    {"pack", IN_PYTHON, pack},
    {"memcpy memcpy_P memset", IN_C, fill},
    {"va_start va_arg va_end", IN_C, next_of_rest},
    {"super", IN_PYTHON, base_class},
};

/* The mipidsi crate has a type for each DCS command. -D gives a parameter that is not a number. */
static bool call_dcs_type(struct walker *walker, const struct call *call, struct value *result)
{
    enum {
        EXIT_INVERT_MODE = 0x20
    };
    const struct node *type =
        call->node->left->kind == NODE_MEMBER ? call->node->left->left : call->node->left;
    struct span name = token_span(type->token);
    bool inverts = span_is(name, "SetInvertMode");
    int64_t opcode = type->kind != NODE_NAME ? UNKNOWN
                     : inverts               ? EXIT_INVERT_MODE
                                             : dcs_value(name);
    struct value parameter = argument(call, 0);
    if (opcode == UNKNOWN || call->count != 1 || find_name(walker, name))
        return false;
    if (!given_value(walker, name, &parameter) && parameter.kind != VALUE_NUMBER)
        parameter = open_at(type);
    *result = list_create(&walker->memory, 0);
    add(walker, *result,
        inverts ? combine(walker, OP_ADD, number_of(opcode), negate(negate(parameter)))
                : number_of(opcode));
    if (!inverts)
        add(walker, *result, parameter);
    return true;
}

bool call_builtin(struct walker *walker, const struct call *call, struct value *result)
{
    bool is_method = call->node->left->kind == NODE_MEMBER;
    if (walker->nesting.lists && walker_reads(walker, LANGUAGE_PYTHON) &&
        token_is(call->name, "delay")) {
        *result = model_delay(walker, argument(call, 0));
        return true;
    }
    if (call->function || (is_method && walker_reads(walker, LANGUAGE_C)))
        return false;
    for (size_t i = 0; i < COUNT_OF(builtins); i++) {
        const struct builtin *builtin = &builtins[i];
        if (builtin->uses & BIT(walker->parser.language) &&
            token_is_any(call->name, builtin->names) &&
            (!(builtin->uses & OF_LIST) || call->receiver.kind == VALUE_LIST)) {
            *result = builtin->run(walker, call);
            return true;
        }
    }
    return walker_reads(walker, LANGUAGE_RUST) && call_dcs_type(walker, call, result);
}

static bool is_sizeof(const struct node *node)
{
    return node->kind == NODE_CALL && token_is_any(node->token, "sizeof") && node->right;
}

/* UNKNOWN for a struct, whose padding only a compiler knows. */
static int64_t size_of(struct walker *walker, struct value value, unsigned depth)
{
    enum {
        MAX_DIMENSIONS = 4
    };
    if (value.kind != VALUE_LIST)
        return value.bits ? (value.bits < 0 ? -value.bits : value.bits) / 8 : UNKNOWN;
    const struct value *first = list_items(value);
    if (value.list->is_struct || depth == MAX_DIMENSIONS)
        return UNKNOWN;
    /* Items of a type that no file defines are taken as bytes. */
    int64_t item = first && (first->bits || first->kind == VALUE_LIST)
                       ? size_of(walker, *first, depth + 1)
                       : 1;
    return operate(OP_ADD, operate(OP_MULTIPLY, item, (int64_t)list_count(value)),
                   value.list->has_nul);
}

static int64_t size_of_operand(struct walker *walker, const struct node *call, struct value *value)
{
    const struct token *last = call->right->range.end - 1;
    int bits = find_name(walker, token_span(last)) ? 0 : type_bits(token_span(last));
    walker->nesting.lists++;
    *value = bits ? (struct value){.bits = (int8_t)bits} : evaluate(walker, call->right);
    walker->nesting.lists--;
    return size_of(walker, *value, 0);
}

bool evaluate_size(struct walker *walker, const struct node *node, struct value *result)
{
    bool is_quotient = node->kind == NODE_BINARY && is_sizeof(node->left) && is_sizeof(node->right);
    if (!is_quotient && !is_sizeof(node))
        return false;
    struct value whole_value, item_value;
    int64_t size = size_of_operand(walker, is_quotient ? node->left : node, &whole_value);
    int64_t item_size = is_quotient ? size_of_operand(walker, node->right, &item_value) : 1;
    if (is_quotient && whole_value.kind == VALUE_LIST && (size == UNKNOWN || item_size == UNKNOWN))
        *result = number_of((int64_t)list_count(whole_value));
    else
        *result = number_of(operate(OP_DIVIDE, size, item_size));
    result->source =
        result->kind == VALUE_OPEN && whole_value.kind == VALUE_OPEN ? whole_value.source : NULL;
    return true;
}
