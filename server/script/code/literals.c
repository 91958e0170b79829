/* Strings, lists, and the initializers of arrays and structs. */
#include "script/code/walker.h"

static void put(struct walker *walker, struct value *cell, struct value value,
                const struct node *source)
{
    value.source = value.kind == VALUE_OPEN && value.source ? value.source : source;
    value.table = walker->nesting.table ? walker->nesting.table : value.table;
    cell_store(&walker->memory, cell, value);
}

struct value evaluate_string(struct walker *walker, const struct node *node)
{
    struct value list = list_create(&walker->memory, 0);
    struct buffer bytes = {0};
    bool is_valid = list.kind == VALUE_LIST, has_escapes = false;
    for (const struct token *token = node->range.at; is_valid && token < node->range.end; token++) {
        if (token->kind != TOKEN_STRING)
            continue;
        /* Each literal is a source of its own, so that its bytes have its line. */
        struct node *literal = memory_take(&walker->memory, 1, sizeof *literal);
        *literal = (struct node){.kind = NODE_STRING, .token = token, .range = {token, token + 1}};
        buffer_truncate(&bytes, 0);
        walker->memory.fuel -= token->size;
        is_valid = walker->memory.fuel > 0 && token_unquote(token, &bytes);
        has_escapes |= span_starts(span_from(token_span(token), 1), "\\x");
        for (size_t i = 0; is_valid && i < bytes.size && walker->importer->error.code == ERROR_NONE;
             i++)
            put(walker, list_append(&walker->memory, list.list, span_of("")),
                number_of(bytes.data[i]), literal);
    }
    buffer_clear(&bytes);
    if (!is_valid)
        return open_at(node);
    list.list->is_bytes = token_is(node->range.at, "b");
    list.list->is_text = !list.list->is_bytes && !has_escapes;
    list.list->is_const = true;
    list.list->has_nul = walker_reads(walker, LANGUAGE_C);
    return list;
}

static size_t count_nodes(const struct node *node)
{
    size_t count = 0;
    for (; node; node = node->next)
        count++;
    return count;
}

static struct value evaluate_item(struct walker *walker, const struct node *item)
{
    walker->nesting.lists++;
    struct value value = evaluate(walker, item);
    walker->nesting.lists--;
    return value;
}

static struct value repeat(struct walker *walker, const struct node *node)
{
    struct value item = evaluate(walker, node->left);
    struct value list = list_create(&walker->memory, value_number(evaluate(walker, node->right)));
    for (size_t i = 0; i < list_count(list); i++)
        put(walker, &list.list->items[i], item, node->left);
    return list;
}

struct value evaluate_list(struct walker *walker, const struct node *node)
{
    if (node->kind == NODE_REPEAT)
        return repeat(walker, node);
    struct value list = list_create(&walker->memory, 0);
    for (const struct node *item = node->right; item && list.kind == VALUE_LIST;
         item = item->next) {
        struct value value = evaluate_item(walker, item);
        struct span name = item->kind == NODE_NAMED ? token_span(item->token) : span_of("");
        if (walker->flow == FLOW_STOP || (item->is_variadic && value.kind != VALUE_LIST) ||
            (item->kind == NODE_NAMED && item->right))
            return open_at(value.source);
        for (size_t i = 0; item->is_variadic && i < list_count(value) && walker->memory.fuel > 0;
             i++)
            put(walker, list_append(&walker->memory, list.list, name), list_items(value)[i], item);
        if (!item->is_variadic)
            put(walker, list_append(&walker->memory, list.list, name), value,
                item->kind == NODE_NAMED ? item->left : item);
    }
    if (list.kind == VALUE_LIST) {
        list.list->written = list.list->count;
        list.list->is_map = node->is_map;
        list.list->can_grow = walker_reads(walker, LANGUAGE_PYTHON) &&
                              token_is(node->range.at, "[") &&
                              range_step(node->range) == node->range.end;
    }
    return list;
}

/* Takes the type of a declaration for a cell, and gives it its first value. */
static void fill(struct walker *walker, struct value *cell, const struct node *typed,
                 const struct node *dimensions, const struct node *given)
{
    cell->bits = (int8_t)(dimensions || typed->is_pointer ? 0 : typed->bits);
    walker->nesting.lists++;
    put(walker, cell, given ? initial_value(walker, typed, dimensions, given) : number_of(0),
        given);
    walker->nesting.lists--;
}

static struct value initial_array(struct walker *walker, const struct node *typed,
                                  const struct node *dimensions, const struct node *given)
{
    int64_t size = value_number(evaluate(walker, dimensions));
    int64_t written = given ? (int64_t)count_nodes(given->right) : 0;
    for (const struct node *item = given ? given->right : NULL; item; item = item->next) {
        if (item->kind == NODE_NAMED && item->right)
            written = MAX(written, operate(OP_ADD, value_number(evaluate(walker, item->right)), 1));
    }
    if (size > MAX(written, MAX_BLANK_ITEMS) || (size == UNKNOWN && !given))
        return open_at(NULL);
    struct value array = list_create(&walker->memory, MAX(size, written));
    if (array.kind != VALUE_LIST)
        return array;
    for (size_t i = 0; i < array.list->count; i++) {
        struct value *cell = &array.list->items[i];
        cell->bits = (int8_t)(dimensions->next || typed->is_pointer ? 0 : typed->bits);
        if (given)
            cell_store(&walker->memory, cell, number_of(0));
    }
    int64_t at = 0;
    for (const struct node *item = given ? given->right : NULL; item; item = item->next, at++) {
        bool is_placed = item->kind == NODE_NAMED && item->right;
        at = is_placed ? value_number(evaluate(walker, item->right)) : at;
        if (at < 0 || at >= array.list->count)
            return open_at(NULL);
        fill(walker, &array.list->items[at], typed, dimensions->next,
             is_placed ? item->left : item);
    }
    array.list->written = (uint32_t)written;
    array.list->is_const = typed->is_const;
    array.list->type = typed->type;
    return array;
}

/* Adds a zeroed cell for each member, with its declaration as its source. */
static void add_members(struct walker *walker, struct list *record, const struct node *members)
{
    for (; members && walker->memory.fuel-- > 0; members = members->next) {
        if (members->kind == NODE_GROUP)
            add_members(walker, record, members->body);
        if (members->kind != NODE_DECLARE || members->is_static)
            continue;
        struct value *cell = list_append(&walker->memory, record, token_span(members->token));
        cell_store(&walker->memory, cell, number_of(0));
        cell->source = members;
    }
}

static struct value initial_struct(struct walker *walker, const struct node *type,
                                   const struct node *given)
{
    struct value record = list_create(&walker->memory, 0);
    if (record.kind != VALUE_LIST)
        return record;
    add_members(walker, record.list, type->body);
    for (size_t i = 0; type->is_union && i < record.list->count; i++)
        record.list->items[i].kind = VALUE_OPEN;
    size_t at = 0;
    for (const struct node *item = given->right; item && walker->flow != FLOW_STOP;
         item = item->next, at++) {
        bool is_named = item->kind == NODE_NAMED;
        struct value *cell =
            is_named ? list_member(&walker->memory, record.list, token_span(item->token))
            : at < record.list->count ? &record.list->items[at]
                                      : NULL;
        if (!cell && !is_named)
            return evaluate_list(walker, given); /* the braces of an array are left out */
        cell = cell ? cell : list_append(&walker->memory, record.list, token_span(item->token));
        const struct node *member =
            cell->source && cell->source->kind == NODE_DECLARE ? cell->source : type;
        at = (size_t)(cell - record.list->items);
        if (member->right && !is_named && item->kind != NODE_LIST && item->kind != NODE_STRING &&
            item->next)
            return evaluate_list(walker, given);
        fill(walker, cell, member, member == type ? NULL : member->right,
             is_named ? item->left : item);
    }
    return record;
}

struct value initial_value(struct walker *walker, const struct node *typed,
                           const struct node *dimensions, const struct node *given)
{
    bool has_braces = given && given->kind == NODE_LIST && walker_reads(walker, LANGUAGE_C);
    if (given && !has_braces)
        return evaluate(walker, given);
    if (dimensions)
        return initial_array(walker, typed, dimensions, given);
    const struct node *type = typed->kind == NODE_SCOPE ? NULL : typed->type;
    if (given && !type && typed->bits)
        return given->right ? evaluate(walker, given->right) : number_of(0);
    struct value value = !given ? open_object(walker)
                         : type && type->body && !typed->is_pointer
                             ? initial_struct(walker, type, given)
                             : evaluate_list(walker, given);
    if (!given && !type)
        return open_at(NULL);
    if (value.list) {
        value.list->type = type;
        value.list->is_struct = type || value.list->names;
        value.list->is_const = typed->is_const;
    }
    return value;
}
