/* Expressions, from their operands up. */
#include "script/code/constants.h"
#include "script/code/syntax/parser.h"

enum {
    LEVEL_LOWEST = 1,
    LEVEL_PYTHON_NOT = 4,
    LEVEL_COMPARISON = 5, /* outside C, where it binds less tightly than the operations on bits */
};

/* A level of 0 means that the language lacks the sign. */
static const struct infix {
    const char *signs;
    const char *assigning;
    enum operation operation;
    int level_in_c, level_elsewhere;
} infixes[] = {
    {"+", "+=", OP_ADD, 12, 12},
    {"-", "-=", OP_SUBTRACT, 12, 12},
    {"|", "|=", OP_BIT_OR, 5, 8},
    {"^", "^=", OP_BIT_XOR, 6, 9},
    {"&", "&=", OP_BIT_AND, 7, 10},
    {"<<", "<<=", OP_SHIFT_LEFT, 11, 11},
    {">>", ">>=", OP_SHIFT_RIGHT, 11, 11},
    {"*", "*=", OP_MULTIPLY, 13, 13},
    {"/", "/=", OP_DIVIDE, 13, 13},
    {"//", "//=", OP_FLOOR_DIVIDE, 0, 13},
    {"%", "%=", OP_REMAINDER, 13, 13},
    {"**", "**=", OP_POWER, 0, 14},
    {"|| or", "", OP_OR, 2, 2},
    {"&& and", "", OP_AND, 3, 3},
    {"== is", "", OP_EQUAL, 8, LEVEL_COMPARISON},
    {"!=", "", OP_UNEQUAL, 8, LEVEL_COMPARISON},
    {"<", "", OP_LESS, 9, LEVEL_COMPARISON},
    {">", "", OP_GREATER, 9, LEVEL_COMPARISON},
    {"<=", "", OP_AT_MOST, 9, LEVEL_COMPARISON},
    {">=", "", OP_AT_LEAST, 9, LEVEL_COMPARISON},
    {"in", "", OP_IN, 0, LEVEL_COMPARISON},
    {"..", "", OP_UNTIL, 0, 1},
    {"..=", "", OP_THROUGH, 0, 1},
};

static struct node *take_assignment(struct parser *parser);

static bool accept(struct parser *parser, const char *words)
{
    bool found = !range_is_empty(parser->rest) && token_is_any(parser->rest.at, words);
    parser->rest.at += found;
    return found;
}

static bool is_assignment_sign(const struct token *token)
{
    return token->kind == TOKEN_MARK && token->text[token->size - 1] == '=' &&
           !token_is_any(token, "== != <= >= ..=");
}

const struct token *find_assignment(struct range code)
{
    while (!range_is_empty(code) && !is_assignment_sign(code.at))
        code.at = range_step(code);
    return code.at;
}

static const struct infix *infix_at(const struct token *token)
{
    for (size_t i = 0; i < COUNT_OF(infixes); i++) {
        if (token_is_any(token, infixes[i].signs) || token_is_any(token, infixes[i].assigning))
            return &infixes[i];
    }
    return NULL;
}

static struct node *binary(struct parser *parser, enum operation operation, struct node *left,
                           struct node *right)
{
    struct node *node = node_join(parser, NODE_BINARY, left, right);
    node->operation = operation;
    return node;
}

static struct node *take_operations(struct parser *parser, int least_level);

static struct node *take_nested(struct parser *parser, int least_level)
{
    if (!parser_enter(parser)) {
        parser->is_malformed = true;
        return node_create(parser, NODE_UNREAD, parser->rest);
    }
    struct node *node =
        least_level ? take_operations(parser, least_level) : take_assignment(parser);
    parser->depth--;
    return node;
}

static struct node *take_operations(struct parser *parser, int least_level)
{
    bool is_python = parser->language == LANGUAGE_PYTHON;
    struct node *left =
        is_python && accept(parser, "not")
            ? node_join(parser, NODE_NOT, take_nested(parser, LEVEL_PYTHON_NOT), NULL)
            : parse_operand(parser);
    struct node *compared = NULL; /* Python's `a < b < c` compares b again */
    while (!parser->is_malformed && !range_is_empty(parser->rest)) {
        bool is_negated = is_python && token_is_any(parser->rest.at, "not");
        const struct token *sign = parser->rest.at + is_negated;
        const struct infix *infix = sign < parser->rest.end ? infix_at(sign) : NULL;
        int level = !infix || is_assignment_sign(sign) ? 0
                    : parser->language == LANGUAGE_C   ? infix->level_in_c
                                                       : infix->level_elsewhere;
        if (level < least_level)
            break;
        parser->rest.at = sign + 1;
        is_negated |= token_is_any(sign, "is") && accept(parser, "not");
        struct node *right = take_nested(parser, level + 1);
        bool compares = is_python && level == LEVEL_COMPARISON;
        struct node *node =
            binary(parser, infix->operation, compares && compared ? compared : left, right);
        node = is_negated ? node_join(parser, NODE_NOT, node, NULL) : node;
        left = compares && compared ? binary(parser, OP_AND, left, node) : node;
        compared = compares ? right : NULL;
    }
    return left;
}

static struct node *take_choice(struct parser *parser)
{
    bool is_python = parser->language == LANGUAGE_PYTHON;
    struct node *first = take_operations(parser, LEVEL_LOWEST);
    if (parser->is_malformed || !accept(parser, is_python ? "if" : "?"))
        return first;
    struct node *second = take_nested(parser, 0);
    parser->is_malformed |= !accept(parser, is_python ? "else" : ":");
    struct node *choice = node_join(parser, NODE_CHOICE, first, take_nested(parser, 0));
    choice->left = is_python ? second : first;
    choice->body = is_python ? first : second;
    return choice;
}

struct node *node_assign(struct parser *parser, struct node *target, struct node *value)
{
    struct node *node = node_join(parser, NODE_ASSIGN, target, value);
    if (parser->in_function && (target->kind == NODE_NAME || target->kind == NODE_MEMBER))
        names_put(&parser->assigned, token_span(target->token), node);
    return node;
}

static struct node *take_assignment(struct parser *parser)
{
    struct node *target = take_choice(parser);
    const struct token *sign = parser->rest.at;
    if (parser->is_malformed || range_is_empty(parser->rest) || !is_assignment_sign(sign))
        return target;
    const struct infix *infix = infix_at(parser->rest.at++);
    struct node *node = node_assign(parser, target, take_nested(parser, 0));
    node->operation = infix ? infix->operation : OP_NONE;
    return node;
}

/* Some tools fold long lines, even inside a number. */
static struct node *folded_number(struct parser *parser, struct range code)
{
    enum {
        MAX_DIGITS = 8
    };
    if (code.end - code.at != 2 || !code.at[1].starts_line || code.at->kind != TOKEN_WORD ||
        code.at->size + code.at[1].size > MAX_DIGITS)
        return NULL;
    struct span joined =
        span_of(arena_format(&parser->arena, "%.*s%.*s", SPAN_SHOWN(token_span(code.at)),
                             SPAN_SHOWN(token_span(code.at + 1))));
    int64_t number = span_starts(joined, "0x") ? number_value(joined) : UNKNOWN;
    return number == UNKNOWN ? NULL : node_number(parser, number, code.at);
}

/* C's comma operator, or a tuple without its parentheses. */
static struct node *parse_commas(struct parser *parser, struct range code)
{
    if (parser->language == LANGUAGE_C)
        return node_block(parser, NODE_GROUP, code, parse_items(parser, code));
    struct node *tuple = node_create(parser, NODE_LIST, code);
    tuple->right = parse_items(parser, code);
    return tuple;
}

struct node *parse_expression(struct parser *parser, struct range code)
{
    if (range_is_empty(code))
        return node_create(parser, NODE_EMPTY, code);
    if (range_find(code, ",") < code.end)
        return parse_commas(parser, code);
    struct range outer = parser->rest;
    bool was_malformed = parser->is_malformed;
    parser->rest = code;
    parser->is_malformed = false;
    struct node *node = take_nested(parser, 0);
    if (parser->is_malformed || !range_is_empty(parser->rest))
        node = folded_number(parser, code);
    parser->rest = outer;
    parser->is_malformed = was_malformed;
    return node ? node : node_create(parser, NODE_UNREAD, code);
}
