/* The items and statements of Rust. */
#include "script/code/syntax/parser.h"

/* Takes all that comes before the next block or `;`. */
static struct range take_head(struct range *rest)
{
    struct range head = {rest->at, rest->at};
    while (!range_is_empty(*rest) && !token_is_any(rest->at, "{ ;"))
        rest->at = head.end = range_step(*rest);
    return head;
}

/* Takes that block or `;`, and returns what is inside. */
static struct range take_inside(struct range *rest)
{
    struct range inside = {rest->at, rest->at};
    if (range_is_empty(*rest))
        return inside;
    if (token_opens(rest->at, '{'))
        inside = range_inside(rest->at);
    rest->at = range_step(*rest);
    return inside;
}

static struct node *take_block(struct parser *parser, struct range *rest)
{
    struct range inside = take_inside(rest);
    return node_block(parser, NODE_BLOCK, inside, parse_rust_statements(parser, inside));
}

static struct node *parse_arms(struct parser *parser, struct range arms)
{
    struct chain cases = {0};
    while (!range_is_empty(arms) && !importer_failed(parser->importer)) {
        struct range patterns = range_split(&arms, "=>");
        struct node *body = take_rust_compound(parser, &arms);
        body = body ? body : parse_expression(parser, range_split(&arms, ","));
        arms.at += !range_is_empty(arms) && token_is(arms.at, ",");
        while (!range_is_empty(patterns) && !importer_failed(parser->importer)) {
            struct range pattern = range_split(&patterns, "|");
            struct node *node = node_block(parser, NODE_CASE, pattern, body);
            bool is_default = pattern.end - pattern.at == 1 && token_is(pattern.at, "_");
            node->left = is_default ? NULL : parse_expression(parser, pattern);
            chain_add(&cases, node);
        }
    }
    return cases.first;
}

static struct node *take_headed(struct parser *parser, struct range *rest)
{
    struct node *node = node_of_token(parser, NODE_LOOP, rest->at++);
    struct range head = take_head(rest);
    if (token_is_any(node->token, "for")) {
        node->kind = NODE_EACH;
        node->left = parse_expression(parser, range_split(&head, "in"));
        node->right = parse_expression(parser, head);
    } else {
        node->left = parse_expression(parser, head);
    }
    if (token_is_any(node->token, "match")) {
        node->kind = NODE_SWITCH;
        node->body = parse_arms(parser, take_inside(rest));
    } else {
        node->body = take_block(parser, rest);
    }
    if (token_is_any(node->token, "if")) {
        bool has_else = !range_is_empty(*rest) && token_is_any(rest->at, "else");
        rest->at += has_else;
        node->kind = NODE_IF;
        node->right = has_else ? take_rust_compound(parser, rest) : NULL;
    }
    node->range.end = rest->at;
    return node;
}

struct node *take_rust_compound(struct parser *parser, struct range *rest)
{
    if (range_is_empty(*rest) || !token_is_any(rest->at, "{ if match for while loop unsafe") ||
        !parser_enter(parser))
        return NULL;
    rest->at += token_is_any(rest->at, "unsafe");
    bool is_block = range_is_empty(*rest) || token_is(rest->at, "{");
    struct node *node = is_block ? take_block(parser, rest) : take_headed(parser, rest);
    parser->depth--;
    return node;
}

/* `name: type = value`, where only the name is needed. */
static struct node *parse_variable(struct parser *parser, struct range code)
{
    while (!range_is_empty(code) && token_is_any(code.at, "& mut ref '"))
        code.at += token_is(code.at, "'") ? 2 : 1;
    if (range_is_empty(code))
        return NULL;
    struct range target = range_split(&code, "=");
    if (!token_is_name(target.at))
        return node_assign(parser, parse_expression(parser, range_split(&target, ":")),
                           parse_expression(parser, code));
    struct node *node = node_of_token(parser, NODE_DECLARE, target.at);
    node->bits = (int8_t)(target.end - target.at == 3 ? type_bits(token_span(target.at + 2)) : 0);
    node->left = range_is_empty(code) ? NULL : parse_expression(parser, code);
    return node;
}

static const struct token *skip_attributes(struct range code)
{
    while (code.end - code.at > 2 && token_is(code.at, "#")) {
        code.at += 1 + token_is(code.at + 1, "!");
        code.at = range_step(code);
    }
    return code.at;
}

/* A comma between `<` and `>` leaves a piece of a type, which has no `:`. */
static struct node *parse_variables(struct parser *parser, struct range list, bool are_parameters)
{
    struct chain variables = {0};
    while (!range_is_empty(list) && !importer_failed(parser->importer)) {
        struct range item = range_split(&list, ",");
        item.at = skip_attributes(item);
        if (are_parameters && range_find(item, ":") == item.end && !token_is(item.end - 1, "self"))
            continue;
        struct node *node = parse_variable(parser, item);
        if (node && node->kind != NODE_DECLARE)
            node = node_of_token(parser, NODE_DECLARE, item.at);
        if (node)
            node->is_const = !are_parameters;
        chain_add(&variables, node);
    }
    return variables.first;
}

static struct node *take_function(struct parser *parser, struct range *rest)
{
    struct range head = take_head(rest);
    const struct token *name = head.at + 1;
    const struct token *open = name < head.end ? skip_angles(name + 1, head.end) : name;
    bool has_body = !range_is_empty(*rest) && token_is(rest->at, "{");
    bool was_in_function = parser->in_function;
    parser->in_function = true;
    struct node *body = take_block(parser, rest);
    parser->in_function = was_in_function;
    if (!has_body || open >= head.end || !token_opens(open, '('))
        return has_body ? node_create(parser, NODE_UNREAD, body->range) : NULL;
    struct node *function = node_of_token(parser, NODE_FUNCTION, name);
    function->left = parse_variables(parser, range_inside(open), true);
    function->body = body;
    return function;
}

/* `impl<T> Trait for Name<T>`, `trait Name`, `mod name` or `enum Name`. */
static struct node *take_scope(struct parser *parser, struct range *rest)
{
    const struct token *keyword = rest->at++;
    struct range head = take_head(rest);
    head.end = range_find(head, "where");
    const struct token *trait_end = range_find(head, "for");
    const struct token *name =
        trait_end < head.end ? trait_end + 1 : skip_angles(head.at, head.end);
    bool is_file = !range_is_empty(*rest) && token_is(rest->at, ";");
    struct range inside = take_inside(rest);
    if (name >= head.end)
        return NULL;
    struct node *scope = node_of_token(parser, is_file ? NODE_IMPORT : NODE_SCOPE, name);
    scope->is_class = token_is_any(keyword, "impl trait");
    scope->body = token_is_any(keyword, "enum") ? node_block(parser, NODE_ENUM, inside,
                                                             parse_variables(parser, inside, false))
                                                : parse_rust_statements(parser, inside);
    return scope;
}

static void skip_modifiers(struct range *rest)
{
    while (rest->end - rest->at > 1) {
        bool is_const_function =
            token_is_any(rest->at, "const unsafe") && token_is_any(rest->at + 1, "fn impl");
        if (token_is_any(rest->at, "pub") && token_is(rest->at + 1, "("))
            rest->at++;
        else if (!token_is_any(rest->at, "pub async") && !is_const_function)
            return;
        rest->at = range_step(*rest);
    }
}

static struct node *take_plain_statement(struct parser *parser, struct range *rest)
{
    skip_modifiers(rest);
    const struct token *first = rest->at;
    if (range_is_empty(*rest))
        return NULL;
    if (token_is_any(first, "fn"))
        return take_function(parser, rest);
    if (token_is_any(first, "impl trait mod enum"))
        return take_scope(parser, rest);
    if (token_is_any(first, "struct union macro_rules")) {
        take_head(rest);
        take_inside(rest);
        return NULL;
    }
    struct node *node = take_rust_compound(parser, rest);
    if (node)
        return node;
    struct range statement = range_split(rest, ";");
    struct range after = {first + 1, statement.end};
    if (range_is_empty(statement) || token_is_any(first, "use type extern"))
        return NULL;
    if (token_is_any(first, "let const static")) {
        node = parse_variable(parser, after);
        if (node)
            node->is_const = !token_is_any(first, "let");
    } else if (token_is_any(first, "return break continue")) {
        node = node_create(parser, NODE_JUMP, statement);
        node->left = parse_expression(parser, after);
    }
    return node ? node : parse_expression(parser, statement);
}

/* `#[cfg(feature = "name")]` is a condition on that name, which -D can settle. */
static struct node *parse_configuration(struct parser *parser, struct range code)
{
    if (token_is_any(code.at, "not") && token_is_call(code.at) && parser_enter(parser)) {
        struct node *inner = parse_configuration(parser, range_inside(code.at + 1));
        parser->depth--;
        return node_join(parser, NODE_NOT, inner, NULL);
    }
    if (code.end - code.at != 3 || code.at[2].kind != TOKEN_STRING)
        return node_create(parser, NODE_UNREAD, code);
    struct node *node = node_create(parser, NODE_NAME, code);
    struct token *name = arena_alloc(&parser->arena, 1 + 2 * EDGE_TOKENS, sizeof *name);
    char *text =
        arena_format(&parser->arena, "%.*s", (int)code.at[2].size - 2, code.at[2].text + 1);
    for (int i = 0; i < 1 + 2 * EDGE_TOKENS; i++)
        name[i] = (struct token){.text = ""};
    name += EDGE_TOKENS;
    *name = (struct token){.text = text, .line = code.at->line, .kind = TOKEN_WORD};
    for (; text[name->size]; name->size++)
        text[name->size] = text[name->size] == '-' ? '_' : text[name->size];
    node->token = name;
    return node;
}

static struct node *take_statement(struct parser *parser, struct range *rest)
{
    struct range attributes = {rest->at, skip_attributes(*rest)};
    rest->at = attributes.end;
    bool is_test = range_has_any(attributes, "test");
    struct node *node = take_plain_statement(parser, rest);
    while (!range_is_empty(attributes) &&
           !(token_is_any(attributes.at, "cfg") && token_is_call(attributes.at)))
        attributes.at++;
    if (is_test || !node)
        return NULL;
    if (range_is_empty(attributes) || node->kind == NODE_FUNCTION || node->kind == NODE_SCOPE)
        return node;
    struct range whole = {attributes.at, rest->at};
    struct node *branch =
        node_block(parser, NODE_IF, whole,
                   node_block(parser, NODE_GROUP, (struct range){attributes.end, rest->at}, node));
    branch->left = parse_configuration(parser, range_inside(attributes.at + 1));
    return branch;
}

struct node *parse_rust_statements(struct parser *parser, struct range code)
{
    struct chain statements = {0};
    if (!parser_enter(parser))
        return node_create(parser, NODE_UNREAD, code);
    while (!range_is_empty(code) && !importer_failed(parser->importer))
        chain_add(&statements, take_statement(parser, &code));
    parser->depth--;
    return statements.first;
}
