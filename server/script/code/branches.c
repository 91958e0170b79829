/* `if`, `switch` and `?:`, and which way they go when their value is open. */
#include <inttypes.h>
#include <stdio.h>

#include "script/code/walker.h"

/* The jump that the code ends with, or NULL. */
static const struct node *last_jump(struct walker *walker, const struct node *code)
{
    while (code && (code->kind == NODE_BLOCK || code->kind == NODE_GROUP)) {
        for (code = code->body; code && code->next; code = code->next)
            walker->memory.fuel--;
    }
    return code && code->kind == NODE_JUMP ? code : NULL;
}

static bool reports_failure(const struct node *jump)
{
    const struct token *first = jump->token + 1;
    if (token_is_any(jump->token, "raise throw goto"))
        return true;
    return first < jump->range.end && (token_is_any(first, "- Err false False") ||
                                       span_has_any(token_span(first), "err fail") ||
                                       span_is_any(token_span(first), "ret rc retval"));
}

/* The jump of a branch that only leaves; otherwise NULL. */
static const struct node *way_out(struct walker *walker, const struct node *branch)
{
    const struct node *jump = last_jump(walker, branch);
    return jump && !code_may_send(walker, branch->range) ? jump : NULL;
}

static bool mentions(struct walker *walker, const struct node *code, struct span name)
{
    if (!code || !name.size)
        return false;
    walker->memory.fuel -= code->range.end - code->range.at;
    for (const struct token *token = code->range.at; token < code->range.end; token++) {
        if (span_same(token_span(token), name) && !token_is(token + 1, "="))
            return true;
    }
    return false;
}

static bool is_plain_name(const struct node *node)
{
    while (node->kind == NODE_MEMBER)
        node = node->left;
    return node->kind == NODE_NAME;
}

/* Makes later conditions agree with this one. Returns the value that it implies, or UNKNOWN. */
static int64_t assume(struct walker *walker, const struct node *condition, bool holds)
{
    for (; condition->kind == NODE_NOT; condition = condition->left)
        holds = !holds;
    int64_t number = holds;
    if (condition->kind == NODE_BINARY) {
        const struct node *other = condition->right;
        if (condition->operation != (holds ? OP_EQUAL : OP_UNEQUAL) ||
            !(is_plain_name(other) || other->kind == NODE_NUMBER))
            return UNKNOWN;
        struct value value = evaluate(walker, other);
        number = value.kind == VALUE_NULL ? 0 : value_number(value);
        condition = condition->left;
    }
    if (number == UNKNOWN || !is_plain_name(condition))
        return UNKNOWN;
    presume(walker, evaluate(walker, condition), number);
    return number;
}

static void note_branch(struct walker *walker, const struct node *node, struct value open,
                        bool holds)
{
    char taken[sizeof "-9223372036854775808"],
        effect[sizeof(struct range_text) + sizeof "\"\" is taken as false"];
    int64_t number = open.is_presumed ? UNKNOWN : assume(walker, node->left, holds);
    if (number == UNKNOWN)
        snprintf(taken, sizeof taken, "condition is %s", holds ? "true" : "false");
    else
        snprintf(taken, sizeof taken, "%" PRId64, number);
    snprintf(effect, sizeof effect, "\"%s\" is taken as %s", range_text(node->left->range).text,
             holds ? "true" : "false");
    walker_at(walker, node->left->range.at);
    walker_note_taken(walker, open, taken, effect);
}

/* A loop that is left once BUSY is over becomes a wait. */
static bool ends_wait(struct walker *walker, const struct node *node, struct value open)
{
    if (!walker->frame->loop_depth || !way_out(walker, node->body) ||
        !(code_mentions_busy(walker, node->left->range) || span_has(open_name(open), "busy")))
        return false;
    walker_wait_busy(walker);
    return true;
}

/*
 * Errors are taken not to happen. Otherwise the first branch is taken, unless something else is
 * presumed, or it needs the very value that is open.
 */
static bool decide(struct walker *walker, const struct node *node, struct value open)
{
    if (ends_wait(walker, node, open))
        return true;
    const struct node *exit = way_out(walker, node->body);
    const struct node *other_exit = exit || !node->right ? NULL : way_out(walker, node->right);
    const struct node *skipped = exit ? exit : other_exit;
    bool is_result = open.is_status || (open.source && open.source->kind == NODE_CALL);
    if (skipped && (is_result || reports_failure(skipped))) {
        walker->has_skipped_exit |= !open.is_status && token_is(skipped->token, "break");
        return !exit;
    }
    struct span name = open_name(open);
    bool holds = open.is_presumed ? open.number != 0
                 : skipped        ? !exit
                                  : !last_jump(walker, node->body) || node->right;
    if (!open.is_presumed && !skipped && mentions(walker, node->body, name))
        holds = mentions(walker, node->right, name);
    walker->has_skipped_exit |= skipped && holds != (exit != NULL);
    struct range branches = {node->body->range.at, node->range.end};
    if (!open.is_status &&
        (skipped || walker_reads(walker, LANGUAGE_RUST) || code_has_effect(walker, branches)))
        note_branch(walker, node, open, holds);
    return holds;
}

struct value walk_if(struct walker *walker, const struct node *node)
{
    const struct node *checked = node->left;
    while (checked->kind == NODE_NOT || checked->kind == NODE_BINARY) {
        checked = checked->left;
        walker->memory.fuel--;
    }
    walker->statement = node->right || !last_jump(walker, node->body) ? NULL : checked;
    struct value value = evaluate(walker, node->left);
    if (walker->flow == FLOW_STOP)
        return value;
    bool holds = value.kind == VALUE_OPEN ? decide(walker, node, value) : truth_of(value);
    const struct node *branch = holds ? node->body : node->right;
    return branch ? evaluate(walker, branch) : open_at(node);
}

struct value walk_choice(struct walker *walker, const struct node *node)
{
    struct value value = evaluate(walker, node->left);
    if (value.kind != VALUE_OPEN)
        return evaluate(walker, truth_of(value) ? node->body : node->right);
    if (value.is_presumed) {
        if (!value.is_status)
            note_branch(walker, node, value, value.number);
        return evaluate(walker, value.number ? node->body : node->right);
    }
    struct range branches = {MIN(node->body->range.at, node->right->range.at), node->range.end};
    if (walker->statement == node && code_may_send(walker, branches))
        walker_lack(walker, &import_undecided, (struct argument){value, node->left},
                    "this statement");
    forget_assigned(walker, branches);
    return open_at(value.source);
}

/* NULL if no case fits. `open` is set where that cannot be told. */
static const struct node *find_case(struct walker *walker, const struct node *node,
                                    struct value subject, struct value *open)
{
    const struct node *fallback = NULL;
    for (const struct node *part = node->body; part; part = part->next) {
        walker->memory.fuel--;
        if (part->kind != NODE_CASE)
            continue;
        if (!part->left) {
            fallback = part;
            continue;
        }
        struct value label = evaluate(walker, part->left);
        struct value fits =
            combine(walker, is_array(label) && label.list ? OP_IN : OP_EQUAL, subject, label);
        if (truth_of(fits) == 1 || (fits.kind == VALUE_OPEN && fits.is_presumed && fits.number)) {
            *open = fits;
            return part;
        }
        *open = fits.kind == VALUE_OPEN && open->kind != VALUE_OPEN ? fits : *open;
    }
    return fallback;
}

/* Whether a default is there only to refuse the values that no case has. */
static bool is_refusal(struct walker *walker, const struct node *part)
{
    const struct node *jump = part->body ? last_jump(walker, part->body) : NULL;
    for (; !jump && part && walker->memory.fuel-- > 0; part = part->next) {
        jump = part->kind == NODE_JUMP ? part : NULL;
        if (part->kind == NODE_CALL &&
            span_has_any(token_span(part->token), "goto_on return_on panic"))
            return true;
    }
    return jump && !token_is(jump->token, "break");
}

struct value walk_switch(struct walker *walker, const struct node *node)
{
    struct value open = number_of(0), subject = evaluate(walker, node->left);
    const struct node *chosen = find_case(walker, node, subject, &open);
    walker_at(walker, node->token);
    if (open.kind == VALUE_OPEN && !open.is_presumed && (!chosen || is_refusal(walker, chosen))) {
        if (code_may_send(walker, node->range))
            walker_lack(walker, &import_undecided, (struct argument){open, node->left},
                        "this switch");
        else if (code_has_effect(walker, node->range))
            walker_note_taken(walker, open, "", "no case of this switch is taken");
        forget_assigned(walker, node->range);
        return open_at(open.source);
    }
    if (open.kind == VALUE_OPEN && !open.is_status) {
        bool is_default = !chosen || !chosen->left;
        struct range_text label =
            is_default ? (struct range_text){"default"} : range_text(chosen->left->range);
        walker_note_taken(walker, open, label.text,
                          is_default ? "this switch takes its default"
                                     : "this switch takes the case of its first value");
    }
    if (!chosen || chosen->body)
        return chosen ? walk_line(walker, chosen->body) : open_at(node);
    struct local *newest = walker->newest_local;
    walk_statements(walker, chosen);
    end_locals(walker, newest);
    walker->flow = walker->flow == FLOW_BREAK ? FLOW_ON : walker->flow;
    return open_at(node);
}
