/* The reset, D/C, select and BUSY pins. */
#include "script/code/walker.h"

/* Returns false if the pin is none of those that a script cares about. */
static bool set_pin(struct walker *walker, const struct token *name, int64_t level, bool is_logical)
{
    struct bus *bus = &walker->bus;
    switch (walker_meaning(walker, name)->pin) {
    case ROLE_RESET:
        if (level == UNKNOWN)
            return false;
        if (is_logical && !bus->first_gpiod_step)
            bus->first_gpiod_step = walker->importer->current->script.count + 1;
        import_reset(walker->importer, (level != 0) != is_logical);
        return true;
    case ROLE_DC:
        bus->dc = level == UNKNOWN || is_logical ? DC_UNKNOWN : level ? DC_DATA : DC_COMMAND;
        return true;
    case ROLE_SELECT:
        bus->select = level == UNKNOWN ? SELECT_UNKNOWN : SELECT_IDLE;
        return true;
    case ROLE_OTHER_SELECT:
        if (level != 1)
            import_note(
                walker->importer, &import_unread_traffic,
                "%.*s selects one chip of a cascade, which is not followed, so the commands "
                "here would go to both. Add \"chip\" steps to the converted script, "
                "or " RECORD_ADVICE ".",
                SPAN_SHOWN(token_spelling(name)));
        return true;
    default:
        return false;
    }
}

bool name_sets_pin(struct walker *walker, const struct token *name)
{
    int level = walker_meaning(walker, name)->level;
    return level != NO_LEVEL && set_pin(walker, name, level, false);
}

static bool set_pin_named_in(struct walker *walker, struct range code, int64_t level,
                             bool is_logical)
{
    walker->memory.fuel -= code.end - code.at;
    for (const struct token *token = code.at; token < code.end; token++) {
        if (token->kind == TOKEN_WORD && walker_meaning(walker, token)->pin)
            return set_pin(walker, token, level, is_logical);
    }
    return false;
}

/* As in digitalWrite(PIN_RST, HIGH). */
static bool call_gpio(struct walker *walker, const struct call *call, bool is_logical)
{
    const struct argument *level = &call->arguments[call->count - 1];
    struct range pin = {call->arguments[0].node->range.at, level->node->range.at};
    return set_pin_named_in(walker, pin, value_number(level->value), is_logical);
}

static bool has_delay(struct walker *walker, const struct function *function)
{
    struct range body = function->routine.node->body->range;
    walker->memory.fuel -= body.end - body.at;
    for (; !range_is_empty(body); body.at++) {
        const struct shape *shape = shape_of_call(&walker->meanings, body.at);
        if (shape && shape->action == ACTION_DELAY)
            return true;
    }
    return false;
}

bool call_sets_pin(struct walker *walker, const struct call *call, const struct shape *shape)
{
    if (shape && (shape->action == ACTION_GPIO || shape->action == ACTION_GPIOD))
        return call->count > 1 && call_gpio(walker, call, shape->action == ACTION_GPIOD);
    /* As in GPIO_ResetBits(GPIOA, LCD_RST_PIN). */
    if (shape && (shape->action == ACTION_PIN_LOW || shape->action == ACTION_PIN_HIGH))
        return set_pin_named_in(walker, (struct range){call->name + 1, call->node->range.end},
                                shape->action == ACTION_PIN_HIGH, false);
    const struct meaning *meaning = walker_meaning(walker, call->name);
    int64_t level = call->count ? value_number(call->arguments[call->count - 1].value) : UNKNOWN;
    /* As in rst.value(0) and dc.set_high(). */
    const struct token *owner = token_is_any(call->name - 1, ". ->") ? call->name - 2 : NULL;
    if (owner && !call->count && meaning->level != NO_LEVEL &&
        set_pin(walker, owner, meaning->level, false))
        return true;
    if (owner && call->count == 1 &&
        token_is_any(call->name, "value write set set_value set_level") &&
        set_pin(walker, owner, level, false))
        return true;
    if (shape || !meaning->pin || meaning->concern == CONCERN_BUS || call->count > 2 ||
        (call->function && has_delay(walker, call->function)))
        return false;
    /* As in LCD_RES_Set() and Set_RESET(1, 0). */
    if (!call->count)
        return name_sets_pin(walker, call->name);
    return (level == 0 || level == 1) && set_pin(walker, call->name, level, false);
}

bool assignment_sets_pin(struct walker *walker, const struct node *target, struct value level)
{
    const struct token *name = target->range.at;
    if (walker_reads(walker, LANGUAGE_PYTHON))
        return target->kind == NODE_MEMBER && token_is_any(target->token, "value") &&
               set_pin(walker, target->token - 2, value_number(level), false);
    if (target->kind == NODE_MEMBER && !name->macro && target->token->text[0] <= 'Z')
        name = target->token;
    else if (!name->macro && (target->kind != NODE_NAME || find_name(walker, token_span(name))))
        return false;
    return level.kind == VALUE_NUMBER && set_pin(walker, name, level.number, false);
}

void settle_gpiod_resets(struct walker *walker)
{
    struct script *script = &walker->importer->current->script;
    size_t first = walker->bus.first_gpiod_step;
    bool is_held = false;
    for (size_t i = first - 1; first && i < script->count; i++)
        is_held = script->items[i].kind == STEP_PIN ? !script->items[i].on : is_held;
    for (size_t i = first - 1; is_held && i < script->count; i++)
        script->items[i].on ^= script->items[i].kind == STEP_PIN;
    if (is_held)
        import_note(walker->importer, &import_assumed,
                    "The reset GPIO is 1 when this command is sent, so 1 is taken as high rather "
                    "than as asserted. Check the polarity in the device tree.");
    walker->bus.first_gpiod_step = 0;
}

void walker_wait_busy(struct walker *walker)
{
    struct script *script = import_room(walker->importer, 0);
    walker->bus.awaits_busy_loop = false;
    if (script)
        script_wait(script, WAIT_BUSY, 0);
}
