/* Literals, names and brackets, with the signs before and after them. */
#include "script/code/constants.h"
#include "script/code/syntax/parser.h"

static struct node *malformed(struct parser *parser)
{
    parser->is_malformed = true;
    return node_create(parser, NODE_UNREAD, parser->rest);
}

static bool comes(const struct parser *parser, const char *words)
{
    return !range_is_empty(parser->rest) && token_is_any(parser->rest.at, words);
}

static bool opens(const struct parser *parser, char bracket)
{
    return !range_is_empty(parser->rest) && token_opens(parser->rest.at, bracket) &&
           parser->rest.at + parser->rest.at->to_close < parser->rest.end;
}

static struct range take_brackets(struct parser *parser)
{
    struct range inside = range_inside(parser->rest.at);
    parser->rest.at = range_step(parser->rest);
    return inside;
}

/* Its range goes on to what has been taken since. */
static struct node *through_here(const struct parser *parser, struct node *node)
{
    node->range.end = parser->rest.at;
    return node;
}

/* `.name = 1`, `[2] = 1`, Python's `name=1`, or Rust's `name: 1`. */
static struct node *parse_named(struct parser *parser, struct range item)
{
    bool is_c = parser->language == LANGUAGE_C;
    const struct token *sign = range_find(item, parser->language == LANGUAGE_RUST ? ":" : "=");
    if (sign == item.end || (is_c ? !token_is_any(item.at, ". [") : sign != item.at + 1))
        return NULL;
    struct node *named = node_create(parser, NODE_NAMED, item);
    named->token = sign - 1;
    named->left = parse_expression(parser, (struct range){sign + 1, item.end});
    if (token_opens(item.at, '['))
        named->right = parse_expression(parser, range_inside(item.at));
    return named;
}

struct node *parse_items(struct parser *parser, struct range items)
{
    struct chain chain = {0};
    while (!range_is_empty(items) && !importer_failed(parser->importer)) {
        /* Rows are often pasted without their commas. */
        bool is_row = parser->language == LANGUAGE_C && token_opens(items.at, '{');
        struct range item =
            is_row ? (struct range){items.at, range_step(items)} : range_split(&items, ",");
        if (is_row)
            items.at = MIN(item.end + token_is(item.end, ","), items.end);
        bool spreads = parser->language == LANGUAGE_PYTHON && token_is_any(item.at, "* **");
        item.at += spreads;
        struct node *node = parse_named(parser, item);
        node = node ? node : parse_expression(parser, item);
        node->is_variadic = spreads;
        chain_add(&chain, node);
    }
    return chain.first;
}

static struct node *take_list(struct parser *parser)
{
    struct node *list = node_of_token(parser, NODE_LIST, parser->rest.at);
    struct range items = take_brackets(parser);
    if (parser->language == LANGUAGE_RUST && range_find(items, ";") < items.end) {
        list->kind = NODE_REPEAT;
        list->left = parse_expression(parser, range_split(&items, ";"));
        list->right = parse_expression(parser, items);
    } else if (parser->language == LANGUAGE_PYTHON && range_find(items, "for") < items.end) {
        list->kind = NODE_UNREAD;
    } else {
        list->right = parse_items(parser, items);
    }
    return through_here(parser, list);
}

static struct node *take_map(struct parser *parser)
{
    struct node *map = node_of_token(parser, NODE_LIST, parser->rest.at);
    struct chain pairs = {0};
    for (struct range items = take_brackets(parser); !range_is_empty(items);) {
        struct range item = range_split(&items, ",");
        struct node *pair = node_create(parser, NODE_LIST, item);
        pair->right = parse_expression(parser, range_split(&item, ":"));
        pair->right->next = parse_expression(parser, item);
        chain_add(&pairs, pair);
        if (importer_failed(parser->importer))
            break;
    }
    map->is_map = true;
    map->right = pairs.first;
    return through_here(parser, map);
}

static bool is_prefixed_string(const struct token *token)
{
    return token_is_any(token, "b B f r u") && token[1].kind == TOKEN_STRING &&
           token[1].text == token->text + 1;
}

static struct node *take_string(struct parser *parser)
{
    const struct token *first = parser->rest.at;
    struct node *string = node_of_token(parser, NODE_STRING, first);
    while (!range_is_empty(parser->rest) &&
           (parser->rest.at->kind == TOKEN_STRING || is_prefixed_string(parser->rest.at)))
        parser->rest.at++;
    if (parser->language != LANGUAGE_PYTHON && first->text[0] == '\'') {
        struct buffer bytes = {0};
        bool is_character = token_unquote(first, &bytes) && bytes.size == 1;
        string->kind = is_character ? NODE_NUMBER : NODE_UNREAD;
        string->number = is_character ? bytes.data[0] : 0;
        buffer_clear(&bytes);
    }
    return through_here(parser, string);
}

static struct node *take_number(struct parser *parser)
{
    enum {
        MILLIONTHS = 1000000
    };
    const struct token *token = parser->rest.at++;
    struct node *node = node_number(parser, number_value(token_span(token)), token);
    struct span digits = token_span(token);
    uint64_t millionths;
    digits.size -= span_ends(digits, "f");
    if (node->number == UNKNOWN && span_has(digits, ".") &&
        span_scaled(digits, MILLIONTHS, &millionths)) {
        node->kind = NODE_REAL;
        node->real = (double)millionths / MILLIONTHS;
    } else if (node->number == UNKNOWN) {
        node->kind = NODE_UNREAD;
    }
    return node;
}

static struct node *take_parentheses(struct parser *parser)
{
    struct range inside = take_brackets(parser);
    if (parser->language == LANGUAGE_C && token_opens(inside.at, '{') &&
        range_step(inside) == inside.end)
        return node_block(parser, NODE_BLOCK, inside,
                          parse_c_statements(parser, range_inside(inside.at)));
    return range_is_empty(inside) ? node_create(parser, NODE_LIST, inside)
                                  : parse_expression(parser, inside);
}

static struct node *take_primary(struct parser *parser)
{
    const struct token *first = parser->rest.at;
    bool is_c = parser->language == LANGUAGE_C;
    struct node *compound =
        parser->language == LANGUAGE_RUST ? take_rust_compound(parser, &parser->rest) : NULL;
    if (compound)
        return compound;
    if (opens(parser, '('))
        return take_parentheses(parser);
    if (opens(parser, is_c ? '{' : '['))
        return take_list(parser);
    if (opens(parser, '{'))
        return take_map(parser);
    if (first->kind == TOKEN_STRING || is_prefixed_string(first))
        return take_string(parser);
    if (first->kind != TOKEN_WORD)
        return malformed(parser);
    if (!token_is_name(first))
        return take_number(parser);
    if (is_c && token_is_any(first, "this") && token_is(first + 1, "->") &&
        first + 2 < parser->rest.end)
        parser->rest.at += 2;
    return node_of_token(parser, NODE_NAME, parser->rest.at++);
}

static struct node *take_index(struct parser *parser, struct node *list)
{
    struct range inside = take_brackets(parser);
    const char *sign = parser->language == LANGUAGE_RUST ? ".." : ":";
    if (parser->language == LANGUAGE_C || range_find(inside, sign) == inside.end)
        return node_join(parser, NODE_INDEX, list, parse_expression(parser, inside));
    struct node *slice =
        node_join(parser, NODE_SLICE, list, parse_expression(parser, range_split(&inside, sign)));
    slice->body = parse_expression(parser, inside);
    return slice;
}

static struct node *take_member(struct parser *parser, struct node *owner)
{
    const struct token *name = ++parser->rest.at;
    if (range_is_empty(parser->rest))
        return malformed(parser);
    parser->rest.at = MAX(skip_angles(name, parser->rest.end), name + 1);
    if (token_is_any(name, "< await"))
        return owner;
    if (name->kind != TOKEN_WORD)
        return malformed(parser);
    if (!token_is_name(name))
        return node_join(parser, NODE_INDEX, owner,
                         node_number(parser, number_value(token_span(name)), name));
    struct node *member = node_join(parser, NODE_MEMBER, owner, NULL);
    member->token = name;
    return member;
}

static struct node *take_call(struct parser *parser, struct node *callee)
{
    struct node *call = node_join(parser, NODE_CALL, callee, NULL);
    call->token = callee->token;
    call->right = parse_items(parser, take_brackets(parser));
    return call;
}

static struct node *increment(struct parser *parser, struct node *target, const struct token *sign)
{
    struct node *node = node_assign(parser, target, node_number(parser, 1, sign));
    node->operation = token_is(sign, "++") ? OP_ADD : OP_SUBTRACT;
    node->acts_last = sign > target->range.at;
    return node;
}

/* Rust's `?`, a macro's `!`, and the fields of a struct. Returns NULL if none comes next. */
static struct node *take_rust_ending(struct parser *parser, struct node *node)
{
    bool is_path = node->kind == NODE_NAME || node->kind == NODE_MEMBER;
    if (is_path && opens(parser, '{'))
        return take_list(parser);
    if (!comes(parser, is_path ? "? !" : "?"))
        return NULL;
    bool is_macro = token_is(parser->rest.at++, "!");
    return is_macro && opens(parser, '[') ? take_list(parser) : node;
}

static struct node *take_postfixed(struct parser *parser)
{
    struct node *node = take_primary(parser);
    while (!parser->is_malformed && !range_is_empty(parser->rest) &&
           !importer_failed(parser->importer)) {
        struct node *longer = NULL;
        if (opens(parser, '('))
            longer = take_call(parser, node);
        else if (opens(parser, '['))
            longer = take_index(parser, node);
        else if (comes(parser, ". -> ::"))
            longer = take_member(parser, node);
        else if (comes(parser, "++ --"))
            longer = increment(parser, node, parser->rest.at++);
        else if (parser->language == LANGUAGE_RUST)
            longer = take_rust_ending(parser, node);
        if (!longer)
            break;
        node = through_here(parser, longer);
    }
    return node;
}

static bool starts_cast(const struct parser *parser)
{
    if (parser->language != LANGUAGE_C || !opens(parser, '('))
        return false;
    struct range words = range_inside(parser->rest.at);
    const struct token *next = words.end + 1;
    if (next == parser->rest.end || !token_is_name(words.at))
        return false;
    bool ends_as_type = token_is_any(words.end - 1, "* &");
    bool has_type_word = is_type_word(words.at) || token_is(words.end - 2, "[");
    for (; !range_is_empty(words); words.at = range_step(words)) {
        bool is_pointer = token_is_any(words.at, "* &") && ends_as_type;
        bool is_array = token_is(words.at, "[") && token_is(next, "{");
        if (!token_is_name(words.at) && !token_is(words.at, "::") && !is_pointer && !is_array)
            return false;
    }
    return next->kind != TOKEN_MARK || token_is_any(next, "( { ~ !") ||
           ((has_type_word || ends_as_type) && token_is_any(next, "- + & * ++ --"));
}

static struct node *take_prefixed(struct parser *parser);

static struct node *take_cast(struct parser *parser, struct range words)
{
    struct node *cast = node_create(parser, NODE_CAST, words);
    struct range brackets = {range_find(words, "["), words.end};
    parse_c_type(parser, (struct range){words.at, brackets.at}, cast);
    cast->right = parse_c_dimensions(parser, brackets);
    cast->left = take_prefixed(parser);
    cast->range = cast->left->range;
    return cast;
}

static struct node *after_sign(struct parser *parser, const struct token *sign)
{
    bool is_rust = parser->language == LANGUAGE_RUST;
    parser->rest.at += is_rust && comes(parser, "mut");
    struct node *operand = take_prefixed(parser);
    if (token_is_any(sign, "+ :: await new") || (is_rust && token_is_any(sign, "& *")))
        return operand;
    if (token_is_any(sign, "++ --"))
        return increment(parser, operand, sign);
    if (token_is(sign, "*"))
        return node_join(parser, NODE_INDEX, operand, node_number(parser, 0, sign));
    if (token_is(sign, "!"))
        return node_join(parser, NODE_NOT, operand, NULL);
    if (token_is(sign, "&")) {
        node_assign(parser, operand, operand); /* whoever has its address may change it */
        return node_join(parser, NODE_ADDRESS, operand, NULL);
    }
    struct node *node = node_join(parser, NODE_BINARY, operand, node_number(parser, -1, sign));
    node->operation = token_is(sign, "-") ? OP_MULTIPLY : OP_BIT_XOR;
    return node;
}

static struct node *take_signed(struct parser *parser)
{
    const struct token *first = parser->rest.at;
    if (starts_cast(parser))
        return take_cast(parser, take_brackets(parser));
    if (comes(parser, "- + ~ ! * & ++ -- :: await"))
        return after_sign(parser, parser->rest.at++);
    if (parser->language != LANGUAGE_C || !token_is_name(first))
        return take_postfixed(parser);
    const struct token *after_type = skip_angles(first + 1, parser->rest.end);
    if (span_ends(token_span(first), "_cast") && after_type > first + 1) {
        parser->rest.at = after_type;
        return take_cast(parser, (struct range){first + 2, after_type - 1});
    }
    if (token_is_any(first, "sizeof") && !token_is(first + 1, "(")) {
        struct node *name = node_of_token(parser, NODE_NAME, parser->rest.at++);
        return node_join(parser, NODE_CALL, name, take_prefixed(parser));
    }
    return take_postfixed(parser);
}

static struct node *take_prefixed(struct parser *parser)
{
    if (range_is_empty(parser->rest) || !parser_enter(parser))
        return malformed(parser);
    struct node *node = take_signed(parser);
    parser->depth--;
    return node;
}

struct node *parse_operand(struct parser *parser)
{
    struct node *node = take_prefixed(parser);
    while (parser->language == LANGUAGE_RUST && comes(parser, "as") &&
           parser->rest.at + 1 < parser->rest.end && !importer_failed(parser->importer)) {
        node = node_join(parser, NODE_CAST, node, NULL);
        node->bits = (int8_t)type_bits(token_span(parser->rest.at + 1));
        parser->rest.at += 2;
    }
    return node;
}
