/* Where names are looked up: locals, classes, namespaces, modules and the file. */
#include "script/code/walker.h"

enum {
    MAX_BASES = 16
};

/* Locals of all calls share one table. Each hides the one before it that has its name. */
struct local {
    struct span name;
    struct value *cell;
    const struct frame *frame;
    struct local *hidden;
    struct local *older;
};

struct scope *scope_create(struct walker *walker, struct scope *outer)
{
    struct scope *scope = memory_take_lasting(&walker->memory, sizeof *scope);
    scope->outer = outer;
    if (walker->globals) {
        scope->next = walker->globals->next;
        walker->globals->next = scope;
    }
    return scope;
}

struct scope *scope_named(struct walker *walker, struct span name)
{
    struct scope *scope = names_get(&walker->classes, name);
    if (!scope) {
        scope = scope_create(walker, walker->frame->scope);
        scope->is_class = true;
        names_put(&walker->classes, name, scope);
    }
    return scope;
}

void scopes_clear(struct walker *walker)
{
    for (struct scope *scope = walker->globals; scope; scope = scope->next)
        names_clear(&scope->cells);
}

struct value *scope_member(struct walker *walker, struct scope *scope, struct span name)
{
    for (int i = 0; scope && i < MAX_BASES; i++, scope = scope->base) {
        struct value *cell =
            names_get(&(scope->stands_for ? scope->stands_for : scope)->cells, name);
        if (cell)
            return cell;
        walker->memory.fuel -= i > 0;
    }
    return NULL;
}

static struct value *lasting_cell(struct walker *walker, struct names *cells, struct span name)
{
    struct value *cell = names_get(cells, name);
    if (!cell) {
        cell = memory_take_lasting(&walker->memory, sizeof *cell);
        cell->is_lasting = true;
        names_put(cells, name, cell);
    }
    return cell;
}

struct value *scope_declare(struct walker *walker, struct scope *scope, struct span name)
{
    return lasting_cell(walker, &scope->cells, name);
}

void bind_local(struct walker *walker, struct span name, struct value *cell)
{
    struct local *local = memory_take(&walker->memory, 1, sizeof *local);
    *local = (struct local){name, cell, walker->frame, names_get(&walker->locals, name),
                            walker->newest_local};
    walker->newest_local = local;
    names_put(&walker->locals, name, local);
}

struct value *declare_name(struct walker *walker, struct span name)
{
    if (!walker->frame->has_locals)
        return scope_declare(walker, walker->frame->scope, name);
    struct value *cell = memory_take(&walker->memory, 1, sizeof *cell);
    cell->is_lasting = !walker->memory.in_sequence;
    bind_local(walker, name, cell);
    return cell;
}

void end_locals(struct walker *walker, struct local *oldest_kept)
{
    for (; walker->newest_local != oldest_kept; walker->newest_local = walker->newest_local->older)
        names_put(&walker->locals, walker->newest_local->name, walker->newest_local->hidden);
}

struct value *find_local(struct walker *walker, struct span name)
{
    const struct local *local = names_get(&walker->locals, name);
    return local && local->frame == walker->frame ? local->cell : NULL;
}

struct value *find_name(struct walker *walker, struct span name)
{
    const struct frame *frame = walker->frame;
    /* Only the methods of C++ see the members of their class by their bare names. */
    bool sees_members = walker_reads(walker, LANGUAGE_C) || !frame->has_locals;
    struct value *cell = find_local(walker, name);
    if (!cell && sees_members && frame->self.list && frame->self.list->class) {
        cell = scope_member(walker, frame->self.list->class, name);
        cell = cell && cell->kind == VALUE_FUNCTION ? cell : NULL; /* it may be virtual */
    }
    for (struct scope *scope = frame->scope; !cell && scope; scope = scope->outer) {
        walker->memory.fuel -= scope != frame->scope;
        cell = sees_members || !scope->is_class ? scope_member(walker, scope, name) : NULL;
    }
    return cell ? cell : names_get(&walker->anywhere, name);
}

struct value *cell_of_name(struct walker *walker, struct span name)
{
    struct value *cell = find_name(walker, name);
    if (cell || (cell = names_get(&walker->implied, name)))
        return cell;
    cell = lasting_cell(walker, &walker->implied, name);
    int64_t known = constant_value(name);
    struct scope *class = names_get(&walker->classes, name);
    if (span_is_any(name, "null nullptr none __name__"))
        *cell = (struct value){.kind = VALUE_NULL};
    else if (class)
        *cell = (struct value){.kind = VALUE_SCOPE, .scope = class};
    else if (!names_get(&walker->givens, name))
        *cell = number_of(known == UNKNOWN ? dcs_value(name) : known);
    /* Rust's names for DCS commands are those of the standard itself. */
    cell->is_presumed =
        cell->kind == VALUE_NUMBER && known == UNKNOWN && !walker_reads(walker, LANGUAGE_RUST);
    cell->is_lasting = true;
    return cell;
}
