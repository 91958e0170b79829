/* The findings of the walker, and what can be said of code without running it. */
#include "script/code/walker.h"

enum {
    NOTE_FUEL = 32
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

bool walker_lack(struct walker *walker, const struct rule *rule, struct argument argument,
                 const char *loss)
{
    const struct open_names *missing = &walker->importer->missing_files;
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
    import_open_value(walker->importer, name, span_of(""));
    import_note(walker->importer, rule,
                "The code does not give the value of %.*s, so %s is left out. Give -D %.*s=VALUE, "
                "or add the file that defines it%s%s%s.",
                SPAN_SHOWN(name), loss, SPAN_SHOWN(name), missing->count ? ", which may be \"" : "",
                missing->count ? missing->items[0].name : "", missing->count ? "\"" : "");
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

void walker_stop(struct walker *walker, const char *why)
{
    if (walker->flow != FLOW_STOP)
        import_note(walker->importer, &import_command_lost,
                    "The code here %s, and the rest of it is left out. Send pictures with "
                    "ShowImage, or " RECORD_ADVICE ".",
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
