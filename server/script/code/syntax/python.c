/* The statements of Python. */
#include "script/code/syntax/parser.h"

enum {
    ANY_INDENT = -1
};

static struct node *take_statements(struct parser *parser, struct range *rest, int outer_indent);

static bool is_bytes(const struct token *token)
{
    return token_is(token, "b") && token[1].kind == TOKEN_STRING;
}

/* Bytes that are pasted without their parentheses still belong together. */
static struct range take_line(struct range *rest)
{
    struct range line = {rest->at, rest->at};
    do
        rest->at = line.end = range_step(*rest);
    while (!range_is_empty(*rest) &&
           (!rest->at->starts_line || (is_bytes(line.at) && is_bytes(rest->at))));
    return line;
}

static struct node *parse_assignment(struct parser *parser, struct range statement)
{
    const struct token *sign = find_assignment(statement);
    if (sign == statement.end || !token_is(sign, "=") || !parser_enter(parser))
        return parse_expression(parser, statement);
    struct range target = {statement.at, range_find((struct range){statement.at, sign}, ":")};
    struct node *value = parse_assignment(parser, (struct range){sign + 1, statement.end});
    parser->depth--;
    return node_assign(parser, parse_expression(parser, target), value);
}

/* Each is `path`, or `path as name`. */
static struct node *parse_imported(struct parser *parser, enum node_kind kind, struct range list)
{
    struct chain imported = {0};
    list = token_opens(list.at, '(') ? range_inside(list.at) : list;
    while (!range_is_empty(list) && !importer_failed(parser->importer)) {
        struct range item = range_split(&list, ",");
        struct node *node =
            node_create(parser, kind, (struct range){item.at, range_find(item, "as")});
        node->token = item.end - 1;
        chain_add(&imported, node);
    }
    return imported.first;
}

static struct node *parse_simple(struct parser *parser, struct range statement)
{
    struct range after = {statement.at + 1, statement.end};
    const struct token *first = statement.at;
    /* Deleting an item makes it open, so that the list cannot be sent as it was. */
    if (!range_is_empty(statement) && token_is_any(first, "del") &&
        token_is(statement.end - 1, "]"))
        return node_assign(parser, parse_expression(parser, after),
                           node_create(parser, NODE_EMPTY, statement));
    if (range_is_empty(statement) || token_is_any(first, "pass assert del @"))
        return NULL;
    if (token_is_any(first, "import global nonlocal"))
        return node_block(
            parser, NODE_GROUP, statement,
            parse_imported(parser, token_is(first, "import") ? NODE_IMPORT : NODE_GLOBAL, after));
    if (token_is_any(first, "from")) {
        struct node *node = node_create(parser, NODE_IMPORT, range_split(&after, "import"));
        node->right = parse_imported(parser, NODE_NAME, after);
        return node;
    }
    if (!token_is_any(first, "return raise break continue"))
        return parse_assignment(parser, statement);
    struct node *jump = node_create(parser, NODE_JUMP, statement);
    jump->left = parse_expression(parser, after);
    return jump;
}

static struct node *parse_simple_line(struct parser *parser, struct range line)
{
    struct chain statements = {0};
    if (range_find(line, ";") == line.end)
        return parse_simple(parser, line);
    struct node *group = node_create(parser, NODE_GROUP, line);
    while (!range_is_empty(line) && !importer_failed(parser->importer))
        chain_add(&statements, parse_simple(parser, range_split(&line, ";")));
    group->body = statements.first;
    return group;
}

/* A line such as `if ready:`, and the code under it. */
struct clause {
    const struct token *keyword;
    struct range head;
    struct node *body;
};

static struct clause take_clause(struct parser *parser, struct range *rest)
{
    rest->at += token_is_any(rest->at, "async") && rest->at + 1 < rest->end;
    struct clause clause = {rest->at};
    struct range line = take_line(rest);
    line.at++;
    clause.head = range_split(&line, ":");
    bool was_in_function = parser->in_function;
    parser->in_function |= token_is_any(clause.keyword, "def");
    struct node *statements = range_is_empty(line)
                                  ? take_statements(parser, rest, clause.keyword->indent)
                                  : parse_simple_line(parser, line);
    parser->in_function = was_in_function;
    clause.body = node_block(parser, NODE_GROUP, (struct range){line.at, rest->at}, statements);
    return clause;
}

static bool goes_on(struct range rest, const struct clause *clause, const char *keywords)
{
    return !range_is_empty(rest) && rest.at->indent == clause->keyword->indent &&
           token_is_any(rest.at, keywords);
}

static struct node *parse_parameters(struct parser *parser, struct range list)
{
    struct chain parameters = {0};
    while (!range_is_empty(list) && !importer_failed(parser->importer)) {
        struct range item = range_split(&list, ",");
        bool is_variadic = token_is(item.at, "*");
        if (!token_is_name(item.at + is_variadic))
            continue;
        struct node *parameter = node_of_token(parser, NODE_DECLARE, item.at + is_variadic);
        parameter->is_variadic = is_variadic;
        range_split(&item, "=");
        parameter->left = range_is_empty(item) ? NULL : parse_expression(parser, item);
        chain_add(&parameters, parameter);
    }
    return parameters.first;
}

static struct node *definition(struct parser *parser, const struct clause *clause)
{
    const struct token *name = clause->head.at;
    struct range inside = token_is_call(name) ? range_inside(name + 1) : (struct range){name, name};
    struct node *node = node_of_token(parser, NODE_FUNCTION, name);
    node->is_class = token_is_any(clause->keyword, "class");
    node->kind = node->is_class ? NODE_SCOPE : NODE_FUNCTION;
    node->body = node->is_class ? clause->body->body : clause->body;
    node->left = node->is_class ? parse_expression(parser, range_split(&inside, ","))
                                : parse_parameters(parser, inside);
    return node;
}

static struct node *take_branches(struct parser *parser, struct range *rest, struct clause clause)
{
    struct node *first = NULL, **link = &first;
    for (;; clause = take_clause(parser, rest)) {
        if (token_is_any(clause.keyword, "else")) {
            *link = clause.body;
            break;
        }
        struct node *node = *link = node_of_token(parser, NODE_IF, clause.keyword);
        node->left = parse_expression(parser, clause.head);
        node->body = clause.body;
        link = &node->right;
        if (!goes_on(*rest, &clause, "elif else") || importer_failed(parser->importer))
            break;
    }
    for (struct node *node = first; node && node->kind == NODE_IF; node = node->right)
        node->range.end = rest->at;
    return first;
}

/* Nothing is taken to raise an exception. */
static struct node *take_try(struct parser *parser, struct range *rest, struct clause clause)
{
    struct chain parts = {0};
    chain_add(&parts, clause.body);
    while (goes_on(*rest, &clause, "except else finally") && !importer_failed(parser->importer)) {
        clause = take_clause(parser, rest);
        chain_add(&parts, token_is_any(clause.keyword, "except") ? NULL : clause.body);
    }
    return node_block(parser, NODE_GROUP, parts.first->range, parts.first);
}

static struct node *take_compound(struct parser *parser, struct range *rest)
{
    struct clause clause = take_clause(parser, rest);
    struct range whole = {clause.keyword, rest->at};
    if (token_is_any(clause.keyword, "def class") && !range_is_empty(clause.head))
        return definition(parser, &clause);
    if (token_is_any(clause.keyword, "if"))
        return take_branches(parser, rest, clause);
    if (token_is_any(clause.keyword, "try with"))
        return take_try(parser, rest, clause);
    if (!token_is_any(clause.keyword, "for while"))
        return node_create(parser, NODE_UNREAD, whole);
    bool is_for = token_is_any(clause.keyword, "for");
    struct node *loop = node_block(parser, is_for ? NODE_EACH : NODE_LOOP, whole, clause.body);
    loop->left = parse_expression(parser, is_for ? range_split(&clause.head, "in") : clause.head);
    loop->right = is_for ? parse_expression(parser, clause.head) : NULL;
    return loop;
}

static bool starts_compound(struct range rest)
{
    if (token_is_any(rest.at, "def class if elif else for while try except finally with async"))
        return true;
    return token_is_any(rest.at, "match") && token_is(take_line(&rest).end - 1, ":");
}

static struct node *take_statements(struct parser *parser, struct range *rest, int outer_indent)
{
    struct chain statements = {0};
    if (!parser_enter(parser)) {
        struct node *unread = node_create(parser, NODE_UNREAD, *rest);
        rest->at = rest->end;
        return unread;
    }
    while (!range_is_empty(*rest) && rest->at->indent > outer_indent &&
           !importer_failed(parser->importer))
        chain_add(&statements, starts_compound(*rest) ? take_compound(parser, rest)
                                                      : parse_simple_line(parser, take_line(rest)));
    parser->depth--;
    return statements.first;
}

struct node *parse_python_statements(struct parser *parser, struct range code)
{
    return take_statements(parser, &code, ANY_INDENT);
}
