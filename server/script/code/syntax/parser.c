#include "script/code/syntax/parser.h"

#include "script/code/constants.h"

enum {
    MAX_NODES = 2500000,
    MAX_NESTING = 200,
    MAX_TEMPLATE_TOKENS = 128,
};

void parser_clear(struct parser *parser)
{
    names_clear(&parser->assigned);
    names_clear(&parser->types);
    arena_clear(&parser->arena);
}

struct node *node_create(struct parser *parser, enum node_kind kind, struct range range)
{
    if (++parser->node_count == MAX_NODES)
        error_set(&parser->importer->error, ERROR_RESOURCE_EXHAUSTED,
                  "the code is over the limit of %d values and statements; cut out the sequence "
                  "that you need",
                  MAX_NODES);
    struct node *node = arena_alloc(&parser->arena, 1, sizeof *node);
    *node = (struct node){.kind = kind, .token = range.at, .range = range};
    return node;
}

struct node *node_of_token(struct parser *parser, enum node_kind kind, const struct token *token)
{
    return node_create(parser, kind, (struct range){token, token + 1});
}

struct node *node_join(struct parser *parser, enum node_kind kind, struct node *left,
                       struct node *right)
{
    const struct node *other = right ? right : left;
    struct range range = {MIN(left->range.at, other->range.at),
                          MAX(left->range.end, other->range.end)};
    struct node *node = node_create(parser, kind, range);
    node->left = left;
    node->right = right;
    return node;
}

struct node *node_number(struct parser *parser, int64_t number, const struct token *token)
{
    struct node *node = node_of_token(parser, NODE_NUMBER, token);
    node->number = number;
    return node;
}

struct node *node_block(struct parser *parser, enum node_kind kind, struct range range,
                        struct node *statements)
{
    struct node *block = node_create(parser, kind, range);
    block->body = statements;
    return block;
}

void chain_add(struct chain *chain, struct node *node)
{
    if (!node)
        return;
    *(chain->last ? &chain->last->next : &chain->first) = node;
    chain->last = node;
}

bool parser_enter(struct parser *parser)
{
    bool has_room = parser->depth < MAX_NESTING && parser->node_count < MAX_NODES;
    parser->depth += has_room;
    return has_room;
}

const struct token *skip_angles(const struct token *open, const struct token *end)
{
    struct range rest = {open, end};
    int depth = 0;
    for (int i = 0; token_is(open, "<") && i < MAX_TEMPLATE_TOKENS && !range_is_empty(rest); i++) {
        depth += token_is(rest.at, "<") - token_is(rest.at, ">") - 2 * token_is(rest.at, ">>");
        if (token_is(rest.at, ";"))
            break;
        rest.at = range_step(rest);
        if (depth <= 0)
            return rest.at;
    }
    return open;
}

struct node *parse_file(struct parser *parser, struct range code)
{
    switch (parser->language) {
    case LANGUAGE_PYTHON:
        return parse_python_statements(parser, code);
    case LANGUAGE_RUST:
        return parse_rust_statements(parser, code);
    default:
        return parse_c_statements(parser, code);
    }
}

int type_bits(struct span word)
{
    static const struct {
        const char *words;
        int bits;
    } types[] = {
        {"uint8_t u8 u8_t uint8 ubyte uchar byte char int8u uint_fast8_t uint_least8_t", 8},
        {"int8_t s8 i8 int8", -8},
        {"uint16_t u16 u16_t uint16 uword ushort int16u", 16},
        {"int16_t s16 i16 int16 short", -16},
        {"uint32_t u32 u32_t uint32 udouble uint unsigned uint_fast16_t uint_fast32_t", 32},
        {"int32_t s32 i32 int32 int bool boolean signed int_fast16_t esp_err_t", -32},
        {"long int64_t uint64_t u64 s64 i64 size_t ssize_t usize isize", -64},
    };
    word = span_from(word, span_starts(word, "__") ? 2 : 0);
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (span_is_any(word, types[i].words))
            return types[i].bits;
    }
    return 0;
}

static int64_t compare(enum operation operation, int64_t left, int64_t right)
{
    switch (operation) {
    case OP_OR:
        return left || right;
    case OP_AND:
        return left && right;
    case OP_EQUAL:
        return left == right;
    case OP_UNEQUAL:
        return left != right;
    case OP_LESS:
        return left < right;
    case OP_GREATER:
        return left > right;
    case OP_AT_MOST:
        return left <= right;
    case OP_AT_LEAST:
        return left >= right;
    default:
        return UNKNOWN;
    }
}

static int64_t power(int64_t base, int64_t exponent)
{
    uint64_t product = 1;
    while (exponent-- > 0)
        product *= (uint64_t)base;
    return (int64_t)product;
}

int64_t operate(enum operation operation, int64_t left, int64_t right)
{
    bool can_shift = right >= 0 && right < 63;
    if (left == UNKNOWN || right == UNKNOWN)
        return UNKNOWN;
    switch (operation) {
    case OP_BIT_OR:
        return left | right;
    case OP_BIT_XOR:
        return left ^ right;
    case OP_BIT_AND:
        return left & right;
    case OP_SHIFT_LEFT:
        return can_shift ? (int64_t)((uint64_t)left << right) : UNKNOWN;
    case OP_SHIFT_RIGHT:
        return can_shift ? left >> right : UNKNOWN;
    case OP_ADD:
        return (int64_t)((uint64_t)left + (uint64_t)right);
    case OP_SUBTRACT:
        return (int64_t)((uint64_t)left - (uint64_t)right);
    case OP_MULTIPLY:
        return (int64_t)((uint64_t)left * (uint64_t)right);
    case OP_DIVIDE:
        return right ? left / right : UNKNOWN;
    case OP_FLOOR_DIVIDE:
        return right ? left / right - (left % right && (left < 0) != (right < 0)) : UNKNOWN;
    case OP_REMAINDER:
        return right ? left % right : UNKNOWN;
    case OP_POWER:
        return can_shift ? power(left, right) : UNKNOWN;
    default:
        return compare(operation, left, right);
    }
}

static int64_t fold_at(const struct node *node, unsigned depth)
{
    if (node->kind == NODE_NUMBER)
        return node->number;
    int64_t left = node->left && depth < MAX_NESTING ? fold_at(node->left, depth + 1) : UNKNOWN;
    if (left == UNKNOWN)
        return UNKNOWN;
    switch (node->kind) {
    case NODE_NOT:
        return !left;
    case NODE_BINARY:
        return operate(node->operation, left, fold_at(node->right, depth + 1));
    case NODE_CHOICE:
        return fold_at(left ? node->body : node->right, depth + 1);
    default:
        return UNKNOWN;
    }
}

int64_t fold(const struct node *node)
{
    return fold_at(node, 0);
}
