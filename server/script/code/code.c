#include "script/code/code.h"

#include <strings.h>

#include "base/memory.h"
#include "script/code/preprocessor.h"
#include "script/code/walker.h"

/*
 * Each sequence may visit its own tokens a few times, and draw on a pool beyond that. Those that
 * may be chosen have a pool apart, which a function that fills the screen cannot use up.
 */
enum {
    VISITS_PER_TOKEN = 16,
    POOL_FUEL = 8000000,
    OTHER_FUEL = 400000,
};

struct file {
    struct walker walker;
    struct range code;
    struct scope globals;
    int64_t pool_fuel;
    int64_t other_fuel;
    struct {
        struct function **items;
        size_t count, capacity;
    } functions;
    struct {
        struct table **items;
        size_t count, capacity;
    } tables;
};

static bool is_function_header(struct walker *walker, const struct token *name)
{
    if (!token_is_call(name) || span_is_any(token_span(name), "if for while switch"))
        return false;
    const struct token *open = name + 2 + name[1].to_close;
    if (!token_is(open, "{") || is_row(open) || is_row(open + 1))
        return false;
    if (!name->starts_line)
        return token_is_name(name - 1) || token_is(name - 1, "*") || token_is(name - 1, "::");
    return token_is_name(name - 1) || token_is(name - 1, "*") ||
           (!walker_shape(walker, name) && (name[1].to_close == 1 || token_is(name + 2, "void")));
}

static const struct token *header_start(const struct token *name)
{
    const struct token *start = name;
    while (
        token_is(start - 1, "*") || token_is(start - 1, "::") ||
        (token_is_name(start - 1) && (!start->starts_line || is_type_word(token_span(start - 1)) ||
                                      is_type_word(token_span(start - 2)))))
        start--;
    return start;
}

static bool is_python_header(const struct token *name)
{
    return token_is(name - 1, "def") && name[-1].starts_line && token_is_call(name);
}

static struct range body_of(const struct file *file, const struct token *name)
{
    const struct token *open = name + 2 + name[1].to_close;
    if (is_python_header(name))
        return range_indented((struct range){name - 1, file->code.end});
    return (struct range){open + 1, open->to_close ? open + open->to_close : file->code.end};
}

static void add_function(struct file *file, const struct token *name)
{
    struct function *function = arena_alloc(&file->walker.arena, 1, sizeof *function);
    *function = (struct function){
        .name = name,
        .start = header_start(name),
        .parameters = range_inside(name + 1),
        .body = body_of(file, name),
    };
    /* A function that was never closed ends where the next one starts. */
    if (file->functions.count) {
        struct range *before = &file->functions.items[file->functions.count - 1]->body;
        function->start = MAX(function->start, before->at);
        before->end = MIN(before->end, function->start);
    }
    *LIST_PUSH(&file->functions) = function;
    names_put(&file->walker.functions, token_span(name), function);
}

/* Returns the end of the table that this name starts, or NULL. */
static const struct token *add_table(struct file *file, const struct token *name)
{
    const struct token *next = name + 1;
    if (!token_is(next, "[") || !next->to_close)
        return NULL;
    while (token_is(next, "[") && next->to_close)
        next += next->to_close + 1;
    next += token_is_name(next); /* an attribute, such as PROGMEM */
    if (!token_is(next, "=") || !token_is(next + 1, "{"))
        return NULL;
    const struct token *open = next + 1;
    struct table *table = arena_alloc(&file->walker.arena, 1, sizeof *table);
    *table = (struct table){.name = name, .items = range_inside(open)};
    *LIST_PUSH(&file->tables) = table;
    names_put(&file->walker.tables, token_span(name), table);
    return table->items.end;
}

/* Some dialects can only be told apart by the file as a whole. */
static void notice_dialect(struct walker *walker, const struct token *name)
{
    bool is_bare = name->starts_line && starts_bare_statement(walker, name);
    const struct shape *shape = is_bare || token_is_call(name) ? walker_shape(walker, name) : NULL;
    walker->bare_delays_are_ms |= is_bare && (!shape || token_is(name, "command"));
    if (!shape)
        return;
    walker->has_converter_calls |= shape->action == ACTION_PACKET_START;
    int64_t kind = number_value(token_span(name + 2));
    if (shape->arguments[0] != ARGUMENT_SEND_KIND || walker->send_has_no_kind || kind == UNKNOWN ||
        (!(kind & ~(SEND_LONG | SEND_GENERIC)) && token_is(name + 3, ",")))
        return;
    walker->send_has_no_kind = true;
    import_at(walker->importer, name->line);
    import_note(walker->importer, &import_assumed,
                "This call does not start with a packet kind (00, 01, 10 or 11), so in the whole "
                "file the first value of %.*s is taken as the command. Check that it is.",
                SPAN_SHOWN(token_span(name)));
}

static void survey(struct file *file)
{
    for (const struct token *token = file->code.at; token < file->code.end; token++) {
        if (!token_is_name(token))
            continue;
        const struct token *table_end = add_table(file, token);
        if (table_end) {
            token = table_end - 1;
        } else if (is_python_header(token) || is_function_header(&file->walker, token)) {
            add_function(file, token);
            token += token[1].to_close + 1;
        } else {
            notice_dialect(&file->walker, token);
        }
    }
}

static bool may_be_chosen(const struct file *file, struct span name)
{
    const char *wanted = file->walker.importer->options->sequence;
    if (!wanted || !*wanted)
        return sequence_rank(name) >= RANK_START;
    for (struct span rest = span_of(wanted); rest.size;) {
        struct span one = span_trim(span_split(&rest, '+'));
        if (one.size >= name.size && strncasecmp(one.text, name.text, name.size) == 0)
            return true;
    }
    return !name.size;
}

/* Returns the pool that finish() pays the rest back into. */
static int64_t *start(struct file *file, struct span name, struct range code)
{
    struct walker *walker = &file->walker;
    int64_t *pool = may_be_chosen(file, name) ? &file->pool_fuel : &file->other_fuel;
    int64_t share = *pool / 2;
    *pool -= share;
    walker->fuel = share + VISITS_PER_TOKEN * (code.end - code.at);
    walker->is_init = sequence_rank(name) == RANK_INIT;
    return pool;
}

static void finish(struct walker *walker, int64_t *pool)
{
    walker_end_command(walker);
    *pool += CLAMP(walker->fuel, 0, *pool);
    walker->flow = FLOW_ON;
    walker->first_gpiod_step = 0;
    walker->writer = (struct span){0};
    undo_changes(walker);
}

static void read_top_level(struct file *file)
{
    struct walker *walker = &file->walker;
    int64_t *pool = start(file, span_of(""), file->code);
    const struct token *at = file->code.at;
    for (size_t i = 0; i < file->functions.count; i++) {
        const struct function *function = file->functions.items[i];
        walk_block(walker, (struct range){at, function->start});
        at = function->body.end;
    }
    walk_block(walker, (struct range){at, file->code.end});
    finish(walker, pool);
}

static void read_table(struct file *file, struct table *table)
{
    struct walker *walker = &file->walker;
    int64_t *pool = start(file, token_span(table->name), table->items);
    import_begin(walker->importer, token_span(table->name), table->name->line);
    walk_table(walker, table);
    finish(walker, pool);
    table->sequence = import_end(walker->importer);
}

static void read_function(struct file *file, struct function *function)
{
    struct walker *walker = &file->walker;
    const struct shape *shape = walker_shape(walker, function->name);
    bool takes_nothing = function->parameters.end - function->parameters.at <= 1;
    if (shape && (shape->action == ACTION_WAIT_BUSY || shape->value || !takes_nothing)) {
        note_own_definition(walker->importer, function->name, function->body);
        return;
    }
    struct scope scope = {.outer = &file->globals, .arena = &walker->arena};
    int64_t *pool = start(file, token_span(function->name), function->body);
    import_begin(walker->importer, token_span(function->name), function->name->line);
    walker->scope = &scope;
    function->is_running = true;
    walk_block(walker, function->body);
    function->is_running = false;
    walker->scope = &file->globals;
    finish(walker, pool);
    function->sequence = import_end(walker->importer);
    names_clear(&scope.variables);
}

static void read_sequences(struct file *file)
{
    struct importer *importer = file->walker.importer;
    read_top_level(file);
    for (size_t i = 0; i < file->tables.count && !importer_failed(importer); i++)
        read_table(file, file->tables.items[i]);
    for (size_t i = 0; i < file->functions.count && !importer_failed(importer); i++)
        read_function(file, file->functions.items[i]);

    for (size_t i = 0; i < file->tables.count; i++) {
        const struct table *table = file->tables.items[i];
        if (table->sequence)
            table->sequence->is_part_of_init = table->is_part_of_init;
    }
    for (size_t i = 0; i < file->functions.count; i++) {
        const struct function *function = file->functions.items[i];
        if (function->sequence)
            function->sequence->is_part_of_init = function->is_part_of_init;
    }
}

bool code_read(struct importer *importer, struct range source, bool undefined_value)
{
    struct tokens tokens = {0};
    struct sources sources;
    sources_init(&sources, importer);
    bool has_assumed = preprocess(&sources, source, undefined_value, &tokens);
    struct file file = {
        .code = tokens_range(&tokens), .pool_fuel = POOL_FUEL, .other_fuel = OTHER_FUEL};
    struct walker *walker = &file.walker;
    *walker = (struct walker){.importer = importer, .scope = &file.globals};
    file.globals.arena = &walker->arena;
    survey(&file);
    read_sequences(&file);
    if (walker->looks_like_i2c && !importer->format)
        findings_add(&importer->items[0]->findings, &import_assumed, walker->first_regw_line,
                     "Each regw line is taken as a command and its parameters, but they also fit "
                     "the I2C form of command, index, 00 and value. For that, give the format "
                     "\"regw-i2c\".");
    free(file.functions.items);
    free(file.tables.items);
    free(walker->changes.items);
    names_clear(&file.globals.variables);
    names_clear(&walker->shapes);
    names_clear(&walker->functions);
    names_clear(&walker->tables);
    arena_clear(&walker->arena);
    tokens_clear(&tokens);
    sources_clear(&sources);
    return has_assumed;
}
