/* Values that the code leaves open: what -D gives for them, and what is presumed without it. */
#include <inttypes.h>

#include "script/code/walker.h"

struct given {
    struct define *define;
    const struct node *value;
    bool is_being_read;
};

void take_defines(struct walker *walker)
{
    for (size_t i = 0; i < walker->sources.define_count; i++) {
        struct define *define = &walker->sources.defines[i];
        struct given *given = memory_take_lasting(&walker->memory, sizeof *given);
        const struct tokens *value = define->expanded.count ? &define->expanded : &define->value;
        given->define = define;
        given->value = parse_expression(&walker->parser, tokens_range(value));
        names_put(&walker->givens, define->name, given);
    }
}

bool given_value(struct walker *walker, struct span name, struct value *value)
{
    struct given *given = names_get(&walker->givens, name);
    if (!given || given->is_being_read)
        return false;
    uint32_t line = walker->importer->current->script.line;
    given->define->is_used = given->is_being_read = true;
    walker->nesting.lists++;
    *value = evaluate(walker, given->value);
    walker->nesting.lists--;
    given->is_being_read = false;
    import_at(walker->importer, line);
    return true;
}

struct value open_object(struct walker *walker)
{
    struct list *list = memory_take(&walker->memory, 1, sizeof *list);
    list->is_open = true;
    list->is_lasting = !walker->memory.in_sequence;
    return (struct value){.kind = VALUE_OPEN, .list = list};
}

void presume(struct walker *walker, struct value open, int64_t number)
{
    if (open.kind != VALUE_OPEN || !open.list)
        return;
    list_will_change(&walker->memory, open.list);
    open.list->is_presumed = true;
    open.list->presumed = number;
}

/* A member that the code itself sets to true and false is a state, and starts as false. */
static bool is_state_flag(struct walker *walker, struct span name)
{
    const struct node *change = names_get(&walker->parser.assigned, name);
    return change && change->right->kind == NODE_NAME &&
           span_is_any(token_span(change->right->token), "true false");
}

/* Calls are presumed to succeed, and pins to be wired. */
static void presume_by_name(struct walker *walker, struct value open, const struct node *name)
{
    const struct meaning *meaning = walker_meaning(walker, name->token);
    open.list->is_status = meaning->is_status;
    if (meaning->is_status || is_state_flag(walker, token_span(name->token)))
        presume(walker, open, 0);
    else if (meaning->pin && !span_is(token_span(name->token), "busy"))
        presume(walker, open, 1);
}

/* A driver for several panels has a struct for each, and finds one when it starts. */
static bool take_first_instance(struct walker *walker, struct value *cell, const struct node *name)
{
    const struct node *member =
        name->kind == NODE_MEMBER ? names_get(&walker->examples, token_span(name->token)) : NULL;
    const struct node *instance =
        member ? names_get(&walker->instances, token_span(member->type->token)) : NULL;
    const struct value *value =
        instance ? scope_member(walker, walker->globals, token_span(instance->token)) : NULL;
    if (!value || value->kind != VALUE_LIST)
        return false;
    struct range_text taken = range_text((struct range){instance->token, instance->token + 1});
    struct buffer effect = {0};
    buffer_printf(&effect, "the first one of its type, %s, is taken", taken.text);
    walker_at(walker, name->token);
    walker_note_taken(walker, open_at(name), taken.text, buffer_text(&effect));
    buffer_clear(&effect);
    cell_store(&walker->memory, cell, *value);
    return true;
}

static struct value read_open(struct walker *walker, struct value *cell, const struct node *name)
{
    struct value value;
    if (given_value(walker, token_span(name->token), &value))
        return value;
    if (!cell->list && take_first_instance(walker, cell, name))
        return *cell;
    /* The result of a call is better known by the variable that holds it. */
    if (!cell->list || !cell->source) {
        cell_will_change(&walker->memory, cell);
        bool keeps_name = open_name(*cell).size && cell->source->kind != NODE_CALL;
        cell->source = keeps_name ? cell->source : name;
    }
    if (!cell->list) {
        cell->list = open_object(walker).list;
        presume_by_name(walker, *cell, name);
        if (cell->is_presumed)
            presume(walker, *cell, cell->number);
    }
    value = *cell;
    value.is_presumed = cell->list->is_presumed;
    value.is_status = cell->list->is_status;
    value.number = cell->list->presumed;
    return value;
}

struct value read_cell(struct walker *walker, struct value *cell, const struct node *name)
{
    if (cell->kind == VALUE_OPEN)
        return read_open(walker, cell, name);
    struct value value = *cell;
    if (value.kind == VALUE_NUMBER && value.is_presumed) {
        static const struct rule dcs_name = {"import.assumed", SEVERITY_WARNING, "", false};
        walker_at(walker, name->token);
        import_note(walker->importer, &dcs_name,
                    "%.*s is not defined, and is taken as %02" PRIX64
                    "h, as in the DCS standard. So "
                    "are other such names. If the chip differs, add the header that defines them.",
                    SPAN_SHOWN(token_span(name->token)), value.number);
        value.is_presumed = false;
    }
    return value;
}

struct span given_word(struct walker *walker, struct span name)
{
    const struct given *given = names_get(&walker->givens, name);
    if (!given)
        return span_of("");
    given->define->is_used = true;
    return token_span(tokens_range(&given->define->value).at);
}
