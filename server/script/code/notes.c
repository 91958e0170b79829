/* The findings of the walker, and what can be said of code without running it. */
#include <stdio.h>
#include <string.h>

#include "script/code/walker.h"

enum {
    NOTE_FUEL = 32,
    MAX_FILES_NAMED = 4,
};

void walker_at(struct walker *walker, const struct token *token)
{
    if (!token->is_included || !walker->frame->has_locals)
        import_at(walker->importer, token->line);
}

struct span open_name(struct value value)
{
    const struct node *source = value.kind == VALUE_OPEN ? value.source : NULL;
    bool is_named = source && (source->kind == NODE_NAME || source->kind == NODE_MEMBER ||
                               source->kind == NODE_CALL);
    return is_named && token_is_name(source->token) ? token_span(source->token) : span_of("");
}

static bool is_worth_noting(struct walker *walker)
{
    walker->memory.fuel -= NOTE_FUEL;
    return walker->flow != FLOW_STOP;
}

/* As st7735.h does for ST7735_FRMCTR1, and sdkconfig.h for CONFIG_ROTATION. */
static bool is_named_after(const char *path, struct span name)
{
    const char *slash = strrchr(path, '/');
    struct span file = span_of(slash ? slash + 1 : path), prefix = span_word(&name, "_");
    char text[sizeof(struct range_text)];
    snprintf(text, sizeof text, "%.*s", SPAN_SHOWN(prefix));
    return prefix.size > 2 && span_has(file, text);
}

static void name_likely_files(const struct open_names *missing, struct span name,
                              struct buffer *text)
{
    size_t alike = 0, named = 0;
    for (size_t i = 0; i < missing->count; i++)
        alike += is_named_after(missing->items[i].name, name);
    for (size_t i = 0; i < missing->count && named < MAX_FILES_NAMED; i++) {
        if (!alike || is_named_after(missing->items[i].name, name))
            buffer_printf(text, "%s \"%s\"", named++ ? " or" : ", which may be",
                          missing->items[i].name);
    }
}

bool walker_lack(struct walker *walker, const struct rule *rule, struct argument argument,
                 const char *loss)
{
    struct span name = open_name(argument.value);
    if (!is_worth_noting(walker))
        return false;
    if (!name.size) {
        import_note(walker->importer, rule,
                    "The value of \"%s\" cannot be worked out, so %s is left out. Write the value "
                    "in its place, or " RECORD_ADVICE ".",
                    range_text(argument.node->range).text, loss);
        return false;
    }
    struct buffer files = {0};
    name_likely_files(&walker->importer->missing_files, name, &files);
    import_open_value(walker->importer, name, span_of(""));
    import_note(walker->importer, rule,
                "The code does not give the value of %.*s, so %s is left out. Give -D %.*s=VALUE, "
                "or add the file that defines it%s.",
                SPAN_SHOWN(name), loss, SPAN_SHOWN(name), buffer_text(&files));
    buffer_clear(&files);
    return false;
}

bool walker_lose(struct walker *walker, struct argument argument, const char *why)
{
    if (argument.value.kind == VALUE_OPEN)
        return walker_lack(walker, &import_command_lost, argument, "a command");
    if (is_worth_noting(walker))
        import_note(walker->importer, &import_command_lost,
                    "\"%s\" %s, so its command is left out. Write the bytes out, or " RECORD_ADVICE
                    ".",
                    range_text(argument.node->range).text, why);
    return false;
}

void walker_note_unread(struct walker *walker, const struct node *node)
{
    walker_at(walker, node->range.at);
    if (is_worth_noting(walker) && (walker->memory.in_sequence || !node->range.at->is_included))
        import_note_unread(walker->importer, span_of(range_text(node->range).text));
}

void walker_note_traffic(struct walker *walker, struct range code, bool has_bytes)
{
    if (code.at->is_included && !walker->memory.in_sequence && !has_bytes)
        return;
    walker_at(walker, code.at);
    walker->bus.sendings++;
    if (!is_worth_noting(walker))
        return;
    walker->importer->current->lost_commands += has_bytes;
    import_note(
        walker->importer, &import_unread_traffic,
        "\"%s\" may send something to the panel, but it was not understood and is left out. "
        "Add the file that defines it, or " RECORD_ADVICE ". If a call sends nothing, give "
        "its name and result with -D.",
        range_text(code).text);
}

void walker_note_taken(struct walker *walker, struct value open, const char *taken,
                       const char *effect)
{
    struct span name = open_name(open);
    if (!is_worth_noting(walker))
        return;
    import_open_value(walker->importer, name, span_of(taken));
    if (name.size)
        import_note(
            walker->importer, &import_condition,
            "The code does not give the value of %.*s, and %s. To choose, give -D %.*s=VALUE.",
            SPAN_SHOWN(name), effect, SPAN_SHOWN(name));
    else
        import_note(walker->importer, &import_condition,
                    "This condition cannot be worked out, and %s. To choose, put a constant in its "
                    "place.",
                    effect);
}

void walker_note_gaps(struct walker *walker, const struct routine *routine)
{
    const struct node *node = routine->node;
    const struct token *last = (node->body ? node->body : node)->range.end - 1;
    const struct gap *gaps = walker->sources.gaps.items;
    size_t count = routine->is_included ? 0 : walker->sources.gaps.count, first = 0;
    for (size_t end = count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (gaps[middle].end_line < node->token->line)
            first = middle + 1;
        else
            end = middle;
    }
    uint32_t line = walker->importer->current->script.line;
    for (size_t i = first; i < count && gaps[i].end_line < last->line && walker->memory.fuel > 0 &&
                           is_worth_noting(walker);
         i++) {
        import_at(walker->importer, gaps[i].line);
        import_note(walker->importer, &import_undecided,
                    "No branch of this #if is taken, so the bytes of all are left out. Choose "
                    "one, for example with -D %.*s.",
                    SPAN_SHOWN(gaps[i].name));
    }
    import_at(walker->importer, line);
}

void walker_stop(struct walker *walker, const char *why)
{
    if (walker->flow != FLOW_STOP)
        import_note(walker->importer, &import_command_lost,
                    "The code here %s, and the rest of it is left out. Show the picture "
                    "from an image file, or " RECORD_ADVICE ".",
                    why);
    walker->flow = FLOW_STOP;
}

bool walker_spend(struct walker *walker, int64_t fuel)
{
    walker->memory.fuel -= fuel;
    if (walker->memory.fuel < 0)
        walker_stop(walker, "does too much to be followed");
    return walker->flow != FLOW_STOP;
}

static void spend_on(struct walker *walker, const struct token *token)
{
    enum {
        CHARACTERS_PER_FUEL = 16
    };
    walker->memory.fuel -= 1 + token->size / CHARACTERS_PER_FUEL;
}

static bool call_may_send(struct walker *walker, const struct token *name)
{
    const struct shape *shape = shape_of_call(&walker->meanings, name);
    if (shape)
        return shape->action <= ACTION_QUEUE;
    if (token_is_any(name, "if for while switch return sizeof len range Err") ||
        type_bits(token_span(name)))
        return false;
    enum concern concern = walker_meaning(walker, name)->concern;
    const struct value *cell = find_name(walker, token_span(name));
    bool is_exception = token_is_any(name - 1, "raise ::") && !token_is(name - 2, "self");
    return concern == CONCERN_BUS || (cell && cell->kind == VALUE_FUNCTION) ||
           (concern == CONCERN_UNCLEAR && !is_exception);
}

bool code_may_send(struct walker *walker, struct range code)
{
    for (const struct token *token = code.at; token < code.end; token++) {
        spend_on(walker, token);
        if (!token_is_name(token))
            continue;
        const struct shape *shape =
            token_is_call(token) ? NULL : shape_of_call(&walker->meanings, token);
        if (token_is_call(token) ? call_may_send(walker, token)
                                 : shape && shape->action <= ACTION_QUEUE &&
                                       (token_is(token + 1, "(") || token_is_hex(token + 1)))
            return true;
    }
    return false;
}

bool code_has_effect(struct walker *walker, struct range code)
{
    for (const struct token *token = code.at; token < code.end; token++) {
        spend_on(walker, token);
        const struct meaning *meaning = token_is_name(token) ? walker_meaning(walker, token) : NULL;
        if (meaning ? meaning->pin == ROLE_RESET ||
                          (meaning->shape && meaning->shape->action != ACTION_NONE)
                    : token_is_any(token, "= |= &= ^= += -= <<= >>= ++ --"))
            return true;
    }
    return code_may_send(walker, code);
}

bool code_mentions_busy(struct walker *walker, struct range code)
{
    for (const struct token *token = code.at; token < code.end; token++) {
        spend_on(walker, token);
        if (token->kind == TOKEN_WORD && span_has(token_spelling(token), "busy"))
            return true;
    }
    return false;
}
