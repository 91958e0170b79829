/* Variables, functions, classes and modules. */
#include <ctype.h>

#include "base/memory.h"
#include "script/code/walker.h"

enum {
    MAX_IMPORT_DEPTH = 16,
};

/* Lets code name a member without its class or namespace, unless two of them disagree. */
static void publish(struct walker *walker, struct span name, struct value *cell)
{
    struct value *other = names_get(&walker->anywhere, name);
    if (walker_reads(walker, LANGUAGE_PYTHON) || other == cell)
        return;
    if (other && (value_number(*other) == UNKNOWN || value_number(*other) != value_number(*cell))) {
        cell = memory_take_lasting(&walker->memory, sizeof *cell);
        cell->is_lasting = true;
    }
    names_put(&walker->anywhere, name, cell);
}

void describe_object(struct walker *walker, const struct node *node, struct value value)
{
    if (!node->type || node->right || !value.list || (value.kind != VALUE_OPEN && node->is_pointer))
        return;
    list_will_change(&walker->memory, value.list);
    value.list->type = node->type;
    value.list->is_handle |= node->is_pointer;
    if (!value.list->class)
        value.list->class = names_get(&walker->classes, token_span(node->type->token));
}

/* Whether they are only variables, so that no method can reach them by their bare names. */
static bool are_plain_members(struct walker *walker, const struct node *members)
{
    for (; members && walker->memory.fuel-- > 0; members = members->next) {
        bool is_plain =
            members->kind == NODE_GROUP
                ? are_plain_members(walker, members->body)
                : members->kind == NODE_SCOPE || (members->kind == NODE_DECLARE && !members->left);
        if (!is_plain)
            return false;
    }
    return true;
}

static struct value first_value(struct walker *walker, const struct node *node)
{
    struct value value;
    bool is_setting = node->is_const || !walker->frame->has_locals;
    if (is_setting && node->left && given_value(walker, token_span(node->token), &value))
        return value;
    uint32_t outer_table = walker->nesting.table;
    uint32_t number = walker->nesting.table = table_number(walker, node, node->left);
    if (walker_meaning(walker, node->token)->is_status)
        walker->statement = node->left;
    value = initial_value(walker, node, node->right, node->left);
    walker->nesting.table = outer_table;
    if (number && value.kind == VALUE_LIST) {
        value.list->table = number;
        if (!walker->memory.in_sequence)
            table_of(walker, number)->value = value;
    }
    if (value.kind == VALUE_OPEN && !value.list && node->type)
        value = open_object(walker);
    describe_object(walker, node, value);
    if (value.kind == VALUE_OPEN && value.list && !node->left && !node->is_pointer && node->type &&
        node->type->body && walker->frame->has_locals)
        value.list->owns_members = are_plain_members(walker, node->type->body);
    return value;
}

/* Remembers which structs describe a panel, for a member that points to one. */
static void note_description(struct walker *walker, const struct node *node)
{
    if (!node->type || !node->type->body || node->right)
        return;
    if (node->is_pointer && walker->frame->scope->is_class)
        names_put(&walker->examples, token_span(node->token), (void *)node);
    else if (!node->is_pointer && node->left && walker->frame->scope == walker->globals &&
             !names_get(&walker->instances, token_span(node->type->token)))
        names_put(&walker->instances, token_span(node->type->token), (void *)node);
}

static void declare_lasting(struct walker *walker, const struct node *node)
{
    struct span name = token_span(node->token);
    struct scope *scope =
        node->body ? scope_named(walker, token_span(node->body->token)) : walker->frame->scope;
    struct value *cell = scope_declare(walker, scope, name);
    note_description(walker, node);
    if (!node->left && cell->kind != VALUE_OPEN)
        return;
    struct value value =
        !node->left && !node->right && scope->is_class ? open_at(NULL) : first_value(walker, node);
    /* A variable that a function changes may hold anything by the time that init code runs. */
    bool may_change = !node->is_const &&
                      (scope->is_class || names_get(&walker->parser.assigned, name)) &&
                      !names_get(&walker->givens, name);
    if (may_change && (value.kind == VALUE_NUMBER || value.kind == VALUE_NULL))
        value = (struct value){.kind = VALUE_OPEN, .is_presumed = true, .number = value.number};
    cell_will_change(&walker->memory, cell);
    cell->bits = (int8_t)(node->right || node->is_pointer ? 0 : node->bits);
    cell_store(&walker->memory, cell, value);
    if (scope != walker->globals && node->left)
        publish(walker, name, cell);
}

void declare_variable(struct walker *walker, const struct node *node)
{
    if (!walker->frame->has_locals) {
        declare_lasting(walker, node);
        return;
    }
    struct span place = {(const char *)&node->token, sizeof node->token};
    struct value *cell = node->is_static ? names_get(&walker->statics, place) : NULL;
    if (cell) {
        bind_local(walker, token_span(node->token), cell);
        return;
    }
    struct value value = node->is_static && !node->left && node->bits && !node->right
                             ? number_of(0)
                             : first_value(walker, node);
    cell = declare_name(walker, token_span(node->token));
    cell->bits = (int8_t)(node->right || node->is_pointer ? 0 : node->bits);
    cell_store(&walker->memory, cell, value);
    if (node->is_static)
        names_put(&walker->statics, place, cell);
}

void declare_enum(struct walker *walker, const struct node *node)
{
    struct value next = number_of(0);
    for (const struct node *member = node->body; member; member = member->next) {
        struct span name = token_span(member->token);
        struct value value = member->left ? evaluate(walker, member->left) : next;
        struct value *cell = declare_name(walker, name);
        cell_store(&walker->memory, cell, value);
        next = combine(walker, OP_ADD, value, number_of(1));
        walker->memory.fuel--;
        if (!walker->frame->has_locals && walker->frame->scope != walker->globals)
            publish(walker, name, cell);
    }
}

void declare_function(struct walker *walker, const struct node *node)
{
    struct span name = token_span(node->token);
    struct scope *scope =
        node->right ? scope_named(walker, token_span(node->right->token)) : walker->frame->scope;
    struct function *function = memory_take(&walker->memory, 1, sizeof *function);
    struct value *cell =
        walker->frame->has_locals ? declare_name(walker, name) : scope_declare(walker, scope, name);
    function->routine = (struct routine){node, scope, .is_included = node->token->is_included};
    if (cell->kind == VALUE_FUNCTION && walker_reads(walker, LANGUAGE_C))
        function->overload = cell->function;
    cell_store(&walker->memory, cell, (struct value){.kind = VALUE_FUNCTION, .function = function});
    if (walker->frame->has_locals || walker->memory.in_sequence)
        return;
    *LIST_PUSH(&walker->functions) = function;
    if (!scope->is_class && scope != walker->globals)
        publish(walker, name, cell);
}

void walk_top_level(struct walker *walker, struct scope *scope, const struct node *statements)
{
    struct frame frame = {.scope = scope}, *outer = walker->frame;
    walker->frame = &frame;
    /* A fragment may call a function that it defines further down. */
    bool hoists = !walker_reads(walker, LANGUAGE_PYTHON);
    for (const struct node *node = statements; hoists && node; node = node->next) {
        if (node->kind == NODE_FUNCTION)
            declare_function(walker, node);
    }
    for (; statements && walker->flow != FLOW_STOP && !importer_failed(walker->importer);
         statements = statements->next) {
        /* What looks like an expression in a class of C++ declares a constructor or operator. */
        bool is_prototype =
            scope->is_class && walker_reads(walker, LANGUAGE_C) && statements->kind <= NODE_BLOCK;
        if (is_prototype || (hoists && statements->kind == NODE_FUNCTION))
            continue;
        struct value value = walk_line(walker, statements);
        if (statements->kind == NODE_STRING && value.kind == VALUE_LIST && value.list->is_bytes &&
            !walker->import_depth)
            walk_flat_table(walker, value, span_of(""), span_of(""));
        walker->flow = walker->flow == FLOW_STOP ? FLOW_STOP : FLOW_ON;
    }
    walker->frame = outer;
}

void declare_scope(struct walker *walker, const struct node *node)
{
    struct span name = token_span(node->token);
    bool is_python = walker_reads(walker, LANGUAGE_PYTHON);
    bool has_name = !token_is_any(node->token, "struct class union");
    if (walker->memory.in_sequence && (node->is_class || is_python))
        return;
    struct scope *scope = is_python || !has_name ? scope_create(walker, walker->frame->scope)
                                                 : scope_named(walker, name);
    scope->is_class = node->is_class;
    if (node->left && !is_python) {
        scope->base = scope_named(walker, token_span(node->left->token));
    } else if (node->left) {
        struct value base = evaluate(walker, node->left);
        scope->base = base.kind == VALUE_SCOPE ? base.scope : NULL;
    }
    if (is_python)
        cell_store(&walker->memory, declare_name(walker, name),
                   (struct value){.kind = VALUE_SCOPE, .scope = scope});
    walk_top_level(walker, scope, node->body);
}

/* What a module does as it is imported is no part of any sequence. */
void walk_module(struct walker *walker, struct source *source, uint32_t line)
{
    if (source->module || walker->import_depth == MAX_IMPORT_DEPTH ||
        !source_load(&walker->sources, source, line))
        return;
    bool is_apart = walker_reads(walker, LANGUAGE_PYTHON) && !source->file->is_read_first;
    source->module = is_apart ? scope_create(walker, NULL) : walker->globals;
    if (walker_reads(walker, LANGUAGE_RUST))
        source->module = scope_create(walker, walker->globals);
    const struct node *statements = parse_file(&walker->parser, tokens_range(&source->tokens));
    struct sequence *before = import_aside(walker->importer);
    struct bus bus = walker->bus;
    int64_t fuel = walker->memory.fuel;
    walker->memory.fuel = fuel_for(tokens_range(&source->tokens));
    walker->import_depth++;
    walk_top_level(walker, source->module, statements);
    walker->import_depth--;
    walker->memory.fuel = fuel;
    walker->flow = FLOW_ON;
    walker->bus = bus;
    import_back(walker->importer, before);
}

/* `last` is a further part of the path, or NULL. Returns NULL if no file has that module. */
static struct scope *find_module(struct walker *walker, struct range path, const struct token *last)
{
    bool is_rust = walker_reads(walker, LANGUAGE_RUST);
    struct buffer name = {0};
    for (const struct token *part = path.at; part < path.end; part++) {
        if (token_is_name(part))
            buffer_printf(&name, "/%.*s", SPAN_SHOWN(token_span(part)));
    }
    if (last)
        buffer_printf(&name, "/%.*s", SPAN_SHOWN(token_span(last)));
    size_t stem_size = name.size;
    struct source *source = NULL;
    for (int is_folder = 0; stem_size && !source && is_folder <= 1; is_folder++) {
        buffer_truncate(&name, stem_size);
        buffer_append_text(&name, !is_folder ? (is_rust ? ".rs" : ".py")
                                  : is_rust  ? "/mod.rs"
                                             : "/__init__.py");
        struct span file = span_from(span_of(buffer_text(&name)), 1);
        walker->memory.fuel -= (int64_t)sources_search_cost(&walker->sources);
        source = sources_find_module(&walker->sources, file, is_folder ? 2 : 1);
    }
    buffer_clear(&name);
    if (source)
        walk_module(walker, source, path.at->line);
    return source ? source->module : NULL;
}

/* The modules of the standard library and of other packages are not worth asking for. */
static void note_missing_module(struct walker *walker, const struct node *node)
{
    const struct token *name = node->range.end - 1;
    bool is_own = token_is_any(node->range.at, ". ..") || walker_reads(walker, LANGUAGE_RUST);
    for (const struct node *taken = node->right; taken; taken = taken->next) {
        struct span word = token_span(taken->range.at);
        is_own |= word.size > 3 && isupper((unsigned char)word.text[word.size - 1]);
        name = token_is_name(name) ? name : taken->range.at;
    }
    if (!is_own || walker->import_depth)
        return;
    struct buffer file = {0};
    buffer_printf(&file, "%.*s.%s", SPAN_SHOWN(token_span(name)),
                  walker_reads(walker, LANGUAGE_RUST) ? "rs" : "py");
    sources_lack(&walker->sources, span_of(buffer_text(&file)));
    buffer_clear(&file);
}

static void bind_module(struct walker *walker, const struct token *name, struct scope *module)
{
    cell_store(&walker->memory, declare_name(walker, token_span(name)),
               (struct value){.kind = VALUE_SCOPE, .scope = module});
}

/* Returns false if the module that should have it is missing. */
static bool import_name(struct walker *walker, const struct node *node, struct scope *module,
                        const struct node *taken)
{
    const struct token *name = taken->range.at;
    struct scope *scope = walker->frame->scope;
    if (token_is(name, "*") && module) {
        struct scope *link = scope_create(walker, NULL);
        link->stands_for = module;
        link->base = scope->base;
        scope->base = link;
        return true;
    }
    struct value *cell = module ? scope_member(walker, module, token_span(name)) : NULL;
    struct scope *inner = cell ? NULL : find_module(walker, node->range, name);
    if (cell)
        cell_store(&walker->memory, declare_name(walker, token_span(taken->token)), *cell);
    else if (inner)
        bind_module(walker, taken->token, inner);
    return module || inner;
}

void import_module(struct walker *walker, const struct node *node)
{
    if (walker->memory.in_sequence || range_is_empty(node->range))
        return;
    struct scope *module = find_module(walker, node->range, NULL);
    bool is_found = module;
    if (module && !node->right)
        bind_module(walker, node->token, module);
    for (const struct node *taken = node->right; taken && walker->memory.fuel > 0;
         taken = taken->next)
        is_found |= import_name(walker, node, module, taken);
    if (!is_found)
        note_missing_module(walker, node);
}
