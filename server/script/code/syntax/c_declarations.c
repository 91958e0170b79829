/* The types, variables, functions, classes and namespaces of C and C++. */
#include "script/code/syntax/parser.h"

enum {
    MAX_TYPE_TOKENS = 32,
    MAX_HEADER_TOKENS = 200,
    ENUM_BITS = -32,
};

static const char qualifiers[] =
    "static const constexpr volatile extern inline register virtual explicit mutable typedef "
    "struct class union enum code xdata PROGMEM DRAM_ATTR IRAM_ATTR __init __initconst "
    "__maybe_unused __attribute__";

bool is_type_word(const struct token *token)
{
    return token_is_name(token) &&
           (span_ends(token_span(token), "_t") || type_bits(token_span(token)) ||
            (token_is_any(token, qualifiers) && !token_is_any(token, "code")) ||
            token_is_any(token, "void float double auto"));
}

/* A type may be used before it is defined, or never be defined. */
static struct node *type_named(struct parser *parser, const struct token *name)
{
    struct node *type = names_get(&parser->types, token_span(name));
    if (!type) {
        type = node_of_token(parser, NODE_SCOPE, name);
        names_put(&parser->types, token_span(name), type);
    }
    return type;
}

void parse_c_type(struct parser *parser, struct range words, struct node *typed)
{
    const struct token *name = NULL;
    bool is_unsigned = false;
    for (; !range_is_empty(words); words.at = range_step(words)) {
        const struct token *word = words.at;
        int bits = token_is_any(word, "enum") ? ENUM_BITS : type_bits(token_span(word));
        bool refines = !typed->bits || !token_is_any(word, "int unsigned signed");
        typed->bits = (int8_t)(bits && refines ? bits : typed->bits);
        typed->is_pointer |= token_is_any(word, "* &");
        typed->is_const |= token_is_any(word, "const constexpr");
        typed->is_static |= token_is_any(word, "static");
        is_unsigned |= token_is_any(word, "unsigned");
        if (token_is_name(word) && !is_type_word(word) && !token_is_any(word, qualifiers))
            name = !name || token_is(word - 1, "::") ? word : name;
        else if (!bits && span_ends(token_span(word), "_t"))
            name = word;
    }
    if (is_unsigned && typed->bits < 0 && typed->bits >= ENUM_BITS)
        typed->bits = (int8_t)-typed->bits;
    const struct node *type = name && !typed->bits ? type_named(parser, name) : NULL;
    if (type && type->bits)
        typed->bits = type->bits;
    else if (type)
        typed->type = type;
}

struct node *parse_c_dimensions(struct parser *parser, struct range brackets)
{
    struct chain sizes = {0};
    for (int i = 0;
         i < MAX_TYPE_TOKENS && !range_is_empty(brackets) && token_opens(brackets.at, '[');
         i++, brackets.at = range_step(brackets))
        chain_add(&sizes, parse_expression(parser, range_inside(brackets.at)));
    return sizes.first;
}

/* The end of the words that give a type and then a name. `names` counts `a::b` once. */
static const struct token *end_of_words(struct range code, size_t *names)
{
    const struct token *limit = code.at + MIN(code.end - code.at, MAX_TYPE_TOKENS);
    for (*names = 0; code.at < limit; code.at++) {
        const struct token *word = code.at;
        if (token_is_any(word, "__attribute__ __aligned alignas") && token_is_call(word))
            code.at += word[1].to_close + 1;
        else if (token_is_name(word))
            *names += !token_is_any(word - 1, ":: ~") || !*names;
        else if (*names && skip_angles(word, code.end) > word)
            code.at = skip_angles(word, code.end) - 1;
        else if (!token_is_any(word, *names ? "* & :: ~" : "~"))
            break;
    }
    return MIN(code.at, code.end);
}

static struct node *class_before(struct parser *parser, const struct token *name)
{
    return token_is(name - 1, "::") && token_is_name(name - 2)
               ? node_of_token(parser, NODE_NAME, name - 2)
               : NULL;
}

/* `declarator` starts with the name, or with the `(*name)` of a pointer to a function. */
static struct node *parse_declarator(struct parser *parser, const struct node *type,
                                     struct range declarator)
{
    struct node *node = node_create(parser, NODE_DECLARE, declarator);
    *node = *type;
    node->range = declarator;
    for (; !range_is_empty(declarator) && token_is_any(declarator.at, "* & const"); declarator.at++)
        node->is_pointer = true;
    node->token = declarator.at;
    if (token_opens(declarator.at, '(')) {
        node->is_pointer = true;
        node->token += declarator.at->to_close - 1;
    }
    if (range_is_empty(declarator) || !token_is_name(node->token))
        return NULL;
    declarator.at = range_step(declarator);
    node->body = class_before(parser, node->token);
    node->right = parse_c_dimensions(parser, declarator);
    const struct token *equals = range_find(declarator, "=");
    if (node->bits && !range_is_empty(declarator) && token_is(declarator.at, ":")) {
        int64_t width = fold(parse_expression(parser, (struct range){declarator.at + 1, equals}));
        if (width > 0 && width < -ENUM_BITS)
            node->bits = (int8_t)(node->bits < 0 && node->bits != ENUM_BITS ? -width : width);
    }
    declarator.at = equals < declarator.end ? equals + 1 : range_find(declarator, "{");
    if (!range_is_empty(declarator))
        node->left = parse_expression(parser, declarator);
    return node;
}

static struct node *parse_declarators(struct parser *parser, struct node type, struct range list,
                                      bool defines_types)
{
    struct node *group = node_create(parser, NODE_GROUP, list);
    struct chain declared = {0};
    type.kind = NODE_DECLARE;
    while (!range_is_empty(list) && !importer_failed(parser->importer)) {
        struct node *node = parse_declarator(parser, &type, range_split(&list, ","));
        if (node && defines_types && (node->type || node->bits))
            names_put(&parser->types, token_span(node->token),
                      node->type ? (struct node *)node->type : node);
        else if (!defines_types)
            chain_add(&declared, node);
        type.is_pointer = false;
    }
    group->body = declared.first;
    return group;
}

/* Where the declared name is, given the end of the words. */
static const struct token *declared_name(const struct token *end, const struct token *limit)
{
    bool points_to_function = end < limit && token_is(end, "(") && token_is(end + 1, "*");
    return points_to_function ? end : end - 1 - token_is_any(end - 1, "PROGMEM __initconst");
}

struct node *parse_c_declaration(struct parser *parser, struct range statement)
{
    size_t names;
    const struct token *end = end_of_words(statement, &names);
    const struct token *name = declared_name(end, statement.end);
    bool is_sure = is_type_word(statement.at);
    if (names < (name == end && is_sure ? 1u : 2u) || name <= statement.at ||
        (end < statement.end && !token_is_any(end, "= [ , ( { :")) ||
        (!is_sure && !token_is(statement.end, ";") && !token_is(statement.end - 1, "}")) ||
        (!is_sure && end == statement.end && statement.at->macro) ||
        (!is_sure && shape_of_call(parser->meanings, statement.at)))
        return NULL;
    if (name != end && token_is(end, "(") && end < statement.end) {
        bool is_call = shape_of_call(parser->meanings, name) && end[1].kind == TOKEN_WORD &&
                       (parser->in_function || !token_is_name(end + 1));
        return is_call ? NULL : node_create(parser, NODE_EMPTY, statement);
    }
    struct node type = {0};
    const struct token *type_end = token_is(name - 1, "::") ? name - 2 : name;
    parse_c_type(parser, (struct range){statement.at, type_end}, &type);
    return parse_declarators(parser, type, (struct range){name, statement.end},
                             token_is_any(statement.at, "typedef"));
}

static struct node *parse_parameters(struct parser *parser, struct range list)
{
    struct chain parameters = {0};
    while (!range_is_empty(list) && !importer_failed(parser->importer)) {
        struct range parameter = range_split(&list, ",");
        size_t names;
        const struct token *name = declared_name(end_of_words(parameter, &names), parameter.end);
        struct node type = {.kind = NODE_DECLARE};
        parse_c_type(parser, (struct range){parameter.at, name}, &type);
        struct node *node =
            names ? parse_declarator(parser, &type, (struct range){name, parameter.end}) : NULL;
        node = node ? node : node_create(parser, NODE_DECLARE, parameter);
        node->is_variadic = token_is(parameter.at, "...");
        node->is_pointer |= node->right != NULL;
        if (!token_is_any(node->token, "void"))
            chain_add(&parameters, node);
    }
    return parameters.first;
}

/* Past words such as `const`, and a constructor's list. NULL if no body follows. */
static const struct token *body_after(struct range rest)
{
    bool in_list = false;
    for (int i = 0; i < MAX_HEADER_TOKENS && !range_is_empty(rest); i++) {
        const struct token *token = rest.at;
        if (token_is(token, "{") && !(in_list && token_is_name(token - 1)))
            return token;
        in_list |= token_is(token, ":");
        bool is_word = token->kind == TOKEN_WORD && !token->starts_line;
        if (token_is(token, ";") || !(in_list || is_word || token_is_any(token, "-> * & const")))
            return NULL;
        rest.at = range_step(rest);
    }
    return NULL;
}

/* A title on the line above is no part of a function's type. */
static bool has_title(struct range words)
{
    enum {
        MAX_WORDS_ABOVE = 3
    };
    const struct token *line_end = range_line(words).end;
    return line_end < words.end && !is_type_word(words.at) && !is_type_word(line_end - 1) &&
           (line_end + 1 < words.end || line_end - words.at > MAX_WORDS_ABOVE);
}

static bool is_function_header(struct parser *parser, struct range words, size_t names,
                               const struct token *body)
{
    const struct token *name = words.end - 1;
    bool holds_rows = is_row(body) || is_row(body + 1);
    if (token_is_any(name, "if for while switch") || token_is_any(words.at, "else") || holds_rows ||
        has_title(words))
        return false;
    if (names > 1 || token_is(name - 1, "::"))
        return true;
    /* A constructor, or an old function with no type; but not a jig's call before a block. */
    return !parser->in_function && !shape_of_call(parser->meanings, name) &&
           (name[1].to_close == 1 || token_is_name(name + 2));
}

struct node *take_c_function(struct parser *parser, struct range *rest)
{
    size_t names;
    struct range words = {rest->at, end_of_words(*rest, &names)};
    const struct token *name = words.end - 1;
    if (!names || words.end == rest->end || !token_is_call(name))
        return NULL;
    const struct token *body =
        body_after((struct range){range_step((struct range){words.end, rest->end}), rest->end});
    if (!body || !is_function_header(parser, words, names, body))
        return NULL;
    if (parser->in_function) {
        parser->next_function = rest->at;
        rest->at = rest->end;
        return node_create(parser, NODE_EMPTY, *rest);
    }
    struct node *function = node_of_token(parser, NODE_FUNCTION, name);
    struct range inside = {body + 1,
                           body->to_close ? MIN(body + body->to_close, rest->end) : rest->end};
    function->left = parse_parameters(parser, range_inside(words.end));
    function->right = class_before(parser, name);
    parser->in_function = true;
    function->body = node_block(parser, NODE_BLOCK, inside, parse_c_statements(parser, inside));
    parser->in_function = false;
    rest->at = parser->next_function ? parser->next_function : MIN(inside.end + 1, rest->end);
    function->body->range.end = MIN(inside.end, rest->at);
    parser->next_function = NULL;
    return function;
}

static struct node *parse_enum(struct parser *parser, struct range members)
{
    struct node *node = node_create(parser, NODE_ENUM, members);
    struct chain constants = {0};
    struct node type = {.kind = NODE_DECLARE, .is_const = true};
    while (!range_is_empty(members) && !importer_failed(parser->importer))
        chain_add(&constants, parse_declarator(parser, &type, range_split(&members, ",")));
    node->body = constants.first;
    return node;
}

/* The `{` after `struct Name : public Base`, or NULL. */
static const struct token *scope_opener(struct range rest)
{
    for (int i = 0; i < MAX_TYPE_TOKENS && !range_is_empty(rest); i++, rest.at = range_step(rest)) {
        bool is_attribute = token_is(rest.at, "(") && token_is(rest.at - 1, "__attribute__");
        if (token_is(rest.at, "{"))
            return rest.at;
        if (rest.at->kind == TOKEN_MARK && !is_attribute && !token_is_any(rest.at, ": :: , < > >>"))
            break;
    }
    return NULL;
}

static struct node *first_base(struct parser *parser, struct range head)
{
    range_split(&head, ":");
    struct range base = range_split(&head, ",");
    base.end = range_find(base, "<");
    return range_is_empty(base) ? NULL : node_of_token(parser, NODE_NAME, base.end - 1);
}

/* What may follow the closing brace: the names of variables or of types. */
static struct node *take_instances(struct parser *parser, struct range *rest, struct range words,
                                   struct node *scope, const struct token *name)
{
    struct node type = {.is_const = range_has_any(words, "const")};
    struct node *named = name ? type_named(parser, name) : scope;
    if (range_has_any(words, "enum")) {
        named->bits = type.bits = ENUM_BITS;
    } else {
        named->body = scope->body;
        named->is_union = range_has_any(words, "union");
        type.type = named;
    }
    return parse_declarators(parser, type, range_split(rest, ";"), range_has_any(words, "typedef"));
}

struct node *take_c_scope(struct parser *parser, struct range *rest)
{
    const struct token *keyword = rest->at;
    while (keyword < rest->end && keyword < rest->at + MAX_TYPE_TOKENS &&
           token_is_any(keyword, "typedef static const inline volatile"))
        keyword++;
    bool is_linkage = token_is_any(keyword, "extern") && keyword[1].kind == TOKEN_STRING;
    if (keyword == rest->end ||
        !(is_linkage || token_is_any(keyword, "struct class union enum namespace")))
        return NULL;
    const struct token *open = scope_opener((struct range){keyword + 1, rest->end});
    if (!open)
        return NULL;
    struct range words = {rest->at, keyword + 1}, head = {keyword + 1, open};
    struct range inside = {open + 1,
                           open->to_close ? MIN(open + open->to_close, rest->end) : rest->end};
    const struct token *name = range_find(head, ":") - 1;
    name -= token_is_any(name, "final");
    name = name > keyword && token_is_name(name) ? name : NULL;
    rest->at = MIN(inside.end + 1, rest->end);

    bool was_in_function = parser->in_function;
    parser->in_function = false;
    bool is_enum = token_is_any(keyword, "enum");
    bool is_class = token_is_any(keyword, "struct class union");
    struct node *scope =
        node_block(parser, name || is_class ? NODE_SCOPE : NODE_GROUP, inside,
                   is_enum ? parse_enum(parser, inside) : parse_c_statements(parser, inside));
    parser->in_function = was_in_function;
    scope->token = name ? name : keyword;
    scope->is_class = is_class;
    scope->left = is_class ? first_base(parser, head) : NULL;
    if (is_enum || is_class)
        scope->next = take_instances(parser, rest, words, scope, name);
    return node_block(parser, NODE_GROUP, inside, scope);
}
