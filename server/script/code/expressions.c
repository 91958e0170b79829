/* Names, members, items and assignments. */
#include <ctype.h>

#include "script/code/walker.h"

enum {
    MAX_DEPTH = 400,
    CHARACTERS_PER_FUEL = 16,
    MAX_LOOSE_ITEMS = 256,
};

/* What a pointer to a struct points at. Anything else is itself. */
static struct value pointee(struct value value)
{
    const struct value *first = list_items(value);
    bool points =
        first && !value.list->names && !value.list->is_struct && first->kind == VALUE_LIST;
    return points ? *first : value;
}

/* What one member of a union makes of another's bytes depends on the compiler, so it is open. */
static void forget_other_members(struct walker *walker, struct list *list, const struct value *kept)
{
    walker->memory.fuel -= list->count;
    for (struct value *cell = list->items; cell < list->items + list->count; cell++) {
        if (cell != kept)
            cell_store(&walker->memory, cell, open_at(NULL));
    }
}

static struct value *member_cell(struct walker *walker, struct value owner, struct span name,
                                 bool will_store)
{
    if (owner.kind == VALUE_SCOPE) {
        struct value *cell = scope_member(walker, owner.scope, name);
        return cell || !will_store ? cell : scope_declare(walker, owner.scope, name);
    }
    note_read(walker, owner);
    owner = pointee(owner);
    if ((owner.kind != VALUE_LIST && owner.kind != VALUE_OPEN) || !owner.list)
        return NULL;
    struct list *list = owner.list;
    bool is_union = list->type && list->type->is_union;
    struct value *cell = list_member(&walker->memory, list, name);
    if (!cell && list->class && !list->owns_members && !is_union &&
        !(will_store && walker_reads(walker, LANGUAGE_PYTHON)))
        cell = scope_member(walker, list->class, name);
    if (!cell && !list->names && !list->is_open)
        return list->is_struct ? row_member(walker, owner, name) : NULL;
    if (!cell) {
        cell = list_append(&walker->memory, list, name);
        if (!list->is_open) /* C fills in what an initializer leaves out */
            cell_store(&walker->memory, cell, number_of(0));
    }
    if (is_union && list->names)
        forget_other_members(walker, list, cell);
    return cell;
}

struct value read_member(struct walker *walker, struct value owner, const struct node *member)
{
    struct span name = token_span(member->token);
    struct value *cell = NULL;
    /* The namespace before `::` may be from a file that is missing. */
    if (token_is(member->token - 1, "::") && owner.kind == VALUE_OPEN) {
        cell = find_name(walker, name);
        cell = cell && cell->kind != VALUE_FUNCTION ? cell : NULL;
    }
    cell = cell ? cell : member_cell(walker, owner, name, false);
    struct value loose = {0};
    return read_cell(walker, cell ? cell : &loose, member);
}

static struct value *entry_cell(struct walker *walker, struct value map, struct value key)
{
    for (size_t i = 0; i < list_count(map) && walker->memory.fuel-- > 0; i++) {
        struct value pair = list_items(map)[i];
        if (list_count(pair) == 2 &&
            truth_of(combine(walker, OP_EQUAL, *list_items(pair), key)) == 1)
            return list_items(pair) + 1;
    }
    return NULL;
}

static struct value *item_cell(struct walker *walker, struct value list, struct value index)
{
    if (list.kind != VALUE_LIST)
        return NULL;
    if (list.list->is_map)
        return entry_cell(walker, list, index);
    int64_t at = value_number(index);
    if (at < 0 && at != UNKNOWN && walker_reads(walker, LANGUAGE_PYTHON))
        at += list.list->count;
    at = operate(OP_ADD, list.number, at);
    return at >= 0 && at < list.list->count ? &list.list->items[at] : NULL;
}

static struct value read_item(struct walker *walker, const struct node *node)
{
    struct value list = evaluate(walker, node->left);
    struct value index = evaluate(walker, node->right);
    const struct value *cell = item_cell(walker, list, index);
    note_read(walker, list);
    if (list.kind == VALUE_LIST && list.list->is_struct && value_number(index) == 0)
        return list; /* a struct stands for its own address */
    if (cell)
        return *cell;
    return open_at(list.kind == VALUE_OPEN    ? list.source
                   : index.kind == VALUE_OPEN ? index.source
                                              : NULL);
}

/* MediaTek's snippets leave the declaration of their words out. */
static void declare_loose_array(struct walker *walker, const struct node *name)
{
    struct value *cell =
        name->kind == NODE_NAME ? cell_of_name(walker, token_span(name->token)) : NULL;
    if (cell && cell->kind == VALUE_OPEN && !find_name(walker, token_span(name->token)) &&
        name_has_word(token_span(name->token), "array buf buffer data"))
        cell_store(&walker->memory, cell, list_create(&walker->memory, MAX_LOOSE_ITEMS));
}

/* The cell that an assignment changes; NULL if that is not known. */
static struct value *place_of(struct walker *walker, const struct node *target)
{
    struct span name = token_span(target->token);
    if (target->kind == NODE_NAME && walker_reads(walker, LANGUAGE_PYTHON)) {
        struct value *cell = find_local(walker, name);
        return cell ? cell : declare_name(walker, name);
    }
    if (target->kind == NODE_NAME)
        return cell_of_name(walker, name);
    if (target->kind == NODE_MEMBER)
        return member_cell(walker, evaluate(walker, target->left), name, true);
    if (target->kind != NODE_INDEX && target->kind != NODE_SLICE)
        return NULL;
    declare_loose_array(walker, target->left);
    struct value list = evaluate(walker, target->left);
    struct value *cell = target->kind == NODE_INDEX
                             ? item_cell(walker, list, evaluate(walker, target->right))
                             : NULL;
    if (!cell)
        list_forget(&walker->memory, list);
    return cell;
}

void assign(struct walker *walker, const struct node *target, struct value value)
{
    size_t index = 0;
    for (const struct node *item = target->kind == NODE_LIST ? target->right : NULL; item;
         item = item->next)
        assign(walker, item,
               index < list_count(value) ? list_items(value)[index++] : open_at(NULL));
    struct value *cell = place_of(walker, target);
    if (cell)
        cell_store(&walker->memory, cell, value);
    walker->memory.fuel--;
}

void forget_assigned(struct walker *walker, struct range code)
{
    for (const struct token *token = code.at; token < code.end; token++) {
        bool has_index = token_opens(token + 1, '[');
        const struct token *after = token + 1 + (has_index ? token[1].to_close + 1 : 0);
        walker->memory.fuel--;
        if (!token_is_name(token) ||
            !(token_is_any(after, "= |= &= ^= += -= *= /= <<= >>= ++ --") ||
              token_is_any(token - 1, "++ --") ||
              (token_is(after, ".") && token_is_any(after + 1, "append extend"))))
            continue;
        const struct token *root = token;
        while (token_is_any(root - 1, ". ->") && token_is_name(root - 2) &&
               token - root < UINT8_MAX)
            root -= 2;
        struct value *cell = cell_of_name(walker, token_span(root));
        for (; cell && root < token; root += 2)
            cell = member_cell(walker, *cell, token_span(root + 2), false);
        if (cell && has_index)
            list_forget(&walker->memory, *cell);
        else if (cell)
            cell_store(&walker->memory, cell, open_at(NULL));
    }
}

/* As in *(volatile uint16_t *)0x60020000, which may be a parallel bus. A macro goes by its name. */
static bool names_address(struct walker *walker, struct range target)
{
    walker->memory.fuel -= target.end - target.at;
    for (const struct token *token = target.at + 1; token < target.end; token++) {
        if (token_is(token - 1, ")") && token_is_hex(token) && !target.at->macro)
            return true;
    }
    return false;
}

/* In C, a name in capitals that nothing declares is one of the hardware's registers. */
static void note_register_write(struct walker *walker, const struct node *node)
{
    const struct token *root = node->range.at + token_is(node->range.at, "*");
    struct span name = token_spelling(root);
    if (root != node->range.at && names_address(walker, node->left->range)) {
        walker_note_traffic(walker, node->range, true);
        return;
    }
    if (!walker_reads(walker, LANGUAGE_C) || !token_is_name(root) || name.size < 2 ||
        !isupper((unsigned char)name.text[0]) || islower((unsigned char)name.text[1]) ||
        node->left->kind == NODE_CALL || find_name(walker, token_span(root)))
        return;
    if (name_has_word(name, "spi spdr ssp fsmc lcd tft") &&
        (node->left->kind != NODE_NAME || name_has_word(name, "reg ram cmd data dat spdr")))
        walker_note_traffic(walker, node->range, true);
    else
        walker_note_unread(walker, node);
}

static struct value assigned_value(struct walker *walker, const struct node *node)
{
    const struct node *target = node->left;
    struct value value;
    bool is_constant = target->kind == NODE_NAME && !walker->frame->has_locals && !node->operation;
    if (is_constant && given_value(walker, token_span(target->token), &value))
        return value;
    if (target->kind == NODE_NAME && walker_meaning(walker, target->token)->is_status)
        walker->statement = node->right;
    uint32_t outer_table = walker->nesting.table;
    uint32_t number = walker_reads(walker, LANGUAGE_PYTHON) && !node->operation
                          ? table_number(walker, node, node->right)
                          : 0;
    walker->nesting.table = number;
    value = evaluate(walker, node->right);
    walker->nesting.table = outer_table;
    if (number && value.kind == VALUE_LIST) {
        value.list->table = number;
        if (!walker->memory.in_sequence)
            table_of(walker, number)->value = value;
    }
    return value;
}

static struct value walk_assignment(struct walker *walker, const struct node *node)
{
    struct value value = assigned_value(walker, node);
    if (!node->operation && assignment_sets_pin(walker, node->left, value))
        return value;
    note_register_write(walker, node);
    if (!node->operation) {
        assign(walker, node->left, value);
        return value;
    }
    struct value *cell = place_of(walker, node->left);
    if (!cell)
        return open_at(NULL);
    bool is_named = node->left->kind != NODE_INDEX;
    struct value before = is_named ? read_cell(walker, cell, node->left) : *cell;
    if (before.kind == VALUE_OPEN && node->left->kind == NODE_MEMBER)
        before = evaluate(walker, node->left);
    if (node->operation == OP_ADD && before.kind == VALUE_LIST && before.list->can_grow) {
        list_extend(&walker->memory, before.list, value);
        return before;
    }
    cell_store(&walker->memory, cell, combine(walker, node->operation, before, value));
    return node->acts_last ? before : *cell;
}

static struct value address_of(struct walker *walker, const struct node *target)
{
    if (target->kind == NODE_INDEX) {
        struct value list = evaluate(walker, target->left);
        note_read(walker, list);
        return combine(walker, OP_ADD, list, evaluate(walker, target->right));
    }
    struct value value = evaluate(walker, target);
    bool is_object =
        value.kind == VALUE_OPEN && value.list && (value.list->type || value.list->names);
    if (value.kind > VALUE_NULL || is_object)
        return value;
    struct value *cell = place_of(walker, target);
    struct value pointer = list_create(&walker->memory, 0);
    if (!cell || pointer.kind != VALUE_LIST)
        return open_at(value.source);
    pointer.list->items = cell;
    pointer.list->count = pointer.list->capacity = 1;
    return pointer;
}

static struct value evaluate_logic(struct walker *walker, const struct node *node)
{
    bool settling = node->operation == OP_OR;
    bool gives_operand = walker_reads(walker, LANGUAGE_PYTHON);
    struct value left = evaluate(walker, node->left);
    if (truth_of(left) == settling)
        return gives_operand ? left : number_of(settling);
    size_t sendings = walker->bus.sendings;
    struct value right = evaluate(walker, node->right);
    if (left.kind == VALUE_OPEN && !left.is_status && sendings != walker->bus.sendings)
        walker_note_taken(walker, left, settling ? "0" : "1",
                          "the call after it is taken to happen");
    if (left.kind != VALUE_OPEN)
        return gives_operand ? right : negate(negate(right));
    if (truth_of(right) == settling && !(gives_operand && settling))
        return number_of(settling);
    if (left.is_presumed && (left.number != 0) == settling)
        return negate(negate(left));
    return combine(walker, node->operation, left,
                   right.kind == VALUE_OPEN ? right : number_of(truth_of(right)));
}

static struct value evaluate_binary(struct walker *walker, const struct node *node)
{
    struct value left;
    if (node->operation == OP_AND || node->operation == OP_OR)
        return evaluate_logic(walker, node);
    if (node->operation == OP_DIVIDE && evaluate_size(walker, node, &left))
        return left;
    left = evaluate(walker, node->left);
    return combine(walker, node->operation, left, evaluate(walker, node->right));
}

static struct value evaluate_slice(struct walker *walker, const struct node *node)
{
    struct value list = evaluate(walker, node->left);
    int64_t from =
        node->right->kind == NODE_EMPTY ? 0 : value_number(evaluate(walker, node->right));
    int64_t until =
        node->body->kind == NODE_EMPTY ? INT32_MAX : value_number(evaluate(walker, node->body));
    return slice(walker, list, from, until);
}

static struct value evaluate_cast(struct walker *walker, const struct node *node)
{
    if (node->left->kind == NODE_LIST && walker_reads(walker, LANGUAGE_C))
        return initial_value(walker, node, node->right, node->left);
    struct value cell = {.bits = (int8_t)(node->is_pointer ? 0 : node->bits)};
    walker->statement = walker->statement == node ? node->left : walker->statement;
    cell_store(&walker->memory, &cell, evaluate(walker, node->left));
    return cell;
}

/* Rust's `!` turns the bits of a number over, and the reader does not know a number from a bool. */
static struct value evaluate_not(struct walker *walker, const struct node *node)
{
    struct value value = evaluate(walker, node->left);
    bool is_mask =
        walker_reads(walker, LANGUAGE_RUST) && value.kind == VALUE_NUMBER &&
        (value.number > 1 || token_is_any(node->range.at - 2, "& &=") ||
         (token_is(node->range.at - 1, "(") && token_is_any(node->range.at - 3, "& &=")));
    return is_mask ? number_of(~value.number) : negate(value);
}

static struct value evaluate_kind(struct walker *walker, const struct node *node)
{
    switch (node->kind) {
    case NODE_NUMBER:
        return number_of(node->number);
    case NODE_REAL:
        return (struct value){.kind = VALUE_REAL, .real = node->real};
    case NODE_STRING:
        return evaluate_string(walker, node);
    case NODE_NAME:
        return read_cell(walker, cell_of_name(walker, token_span(node->token)), node);
    case NODE_MEMBER:
        return read_member(walker, evaluate(walker, node->left), node);
    case NODE_INDEX:
        return read_item(walker, node);
    case NODE_SLICE:
        return evaluate_slice(walker, node);
    case NODE_CALL:
        return walk_call(walker, node);
    case NODE_NAMED:
        return evaluate(walker, node->left);
    case NODE_LIST:
    case NODE_REPEAT:
        return evaluate_list(walker, node);
    case NODE_CAST:
        return evaluate_cast(walker, node);
    case NODE_ADDRESS:
        return address_of(walker, node->left);
    case NODE_NOT:
        return evaluate_not(walker, node);
    case NODE_BINARY:
        return evaluate_binary(walker, node);
    case NODE_ASSIGN:
        return walk_assignment(walker, node);
    case NODE_CHOICE:
        return walk_choice(walker, node);
    default:
        return walk_statement(walker, node);
    }
}

struct value evaluate(struct walker *walker, const struct node *node)
{
    walker_spend(walker, 1 + node->token->size / CHARACTERS_PER_FUEL);
    if (walker->depth == MAX_DEPTH)
        walker_stop(walker, "is nested too deep");
    if (walker->flow == FLOW_STOP || walker->importer->error.code != ERROR_NONE)
        return open_at(NULL);
    walker->depth++;
    struct value value = evaluate_kind(walker, node);
    walker->depth--;
    return value;
}
