/* The operators, on numbers, pointers and lists. */
#include "script/code/walker.h"

static struct value truth(bool holds)
{
    return number_of(holds);
}

int64_t truth_of(struct value value)
{
    switch (value.kind) {
    case VALUE_OPEN:
        return UNKNOWN;
    case VALUE_NUMBER:
        return value.number != 0;
    case VALUE_REAL:
        return value.real != 0;
    case VALUE_LIST:
        return value.list->count || value.list->names || value.list->type;
    default:
        return value.kind != VALUE_NULL;
    }
}

struct value negate(struct value value)
{
    if (value.kind != VALUE_OPEN)
        return truth(!truth_of(value));
    value.list = NULL;
    value.number = !value.number;
    return value;
}

static int64_t likely_number(struct value value)
{
    if (value.kind == VALUE_NULL)
        return 0;
    return value.kind == VALUE_OPEN && value.is_presumed ? value.number : value_number(value);
}

static struct value combine_open(enum operation operation, struct value left, struct value right)
{
    bool is_left = left.kind == VALUE_OPEN && (right.kind != VALUE_OPEN || !left.is_status);
    struct value other = is_left ? right : left;
    /* Two uses of one constant from a missing header, such as a table's end mark. */
    if ((operation == OP_EQUAL || operation == OP_UNEQUAL) && left.kind == right.kind &&
        left.list && left.list == right.list)
        return truth(operation == OP_EQUAL);
    if ((operation == OP_BIT_AND || operation == OP_MULTIPLY) && value_number(other) == 0)
        return other;
    struct value result = open_at(is_left ? left.source : right.source);
    int64_t likely = operate(operation, likely_number(left), likely_number(right));
    result.is_presumed = likely != UNKNOWN;
    result.number = result.is_presumed ? likely : 0;
    result.is_status = result.is_presumed && (is_left ? left : right).is_status;
    return result;
}

static double real_of(struct value value)
{
    return value.kind == VALUE_REAL ? value.real : (double)value.number;
}

static struct value combine_reals(enum operation operation, double left, double right)
{
    struct value result = {.kind = VALUE_REAL};
    if (operation >= OP_EQUAL && operation <= OP_AT_LEAST)
        return number_of(operate(operation, (left > right) - (left < right), 0));
    if (operation == OP_ADD || operation == OP_SUBTRACT)
        result.real = operation == OP_ADD ? left + right : left - right;
    else if (operation == OP_MULTIPLY || (operation == OP_DIVIDE && right != 0))
        result.real = operation == OP_MULTIPLY ? left * right : left / right;
    else
        return open_at(NULL);
    return result;
}

/* A new list of `count` items, which are those of `first` and then of `second`, over and over. */
struct value join(struct walker *walker, struct value first, struct value second, int64_t count)
{
    size_t period = list_count(first) + list_count(second);
    struct value joined = list_create(&walker->memory, period ? count : 0);
    for (size_t i = 0; i < list_count(joined); i++) {
        size_t at = i % period;
        cell_store(&walker->memory, &joined.list->items[i],
                   at < list_count(first) ? list_items(first)[at]
                                          : list_items(second)[at - list_count(first)]);
    }
    if (joined.kind == VALUE_LIST) {
        joined.list->is_bytes = first.list->is_bytes;
        joined.list->can_grow = first.list->can_grow;
        joined.list->is_text = first.list->is_text;
        joined.list->table = first.list->table;
    }
    return joined;
}

struct value slice(struct walker *walker, struct value list, int64_t from, int64_t until)
{
    int64_t count = (int64_t)list_count(list);
    if (list.kind != VALUE_LIST || from == UNKNOWN || until == UNKNOWN)
        return open_at(list.kind == VALUE_OPEN ? list.source : NULL);
    from = CLAMP(from < 0 ? from + count : from, 0, count);
    until = CLAMP(until < 0 ? until + count : until, from, count);
    list.number += from;
    struct value part = join(walker, list, number_of(0), until - from);
    if (part.kind == VALUE_LIST && list.list->is_view && until > from) {
        part.list->items = list_items(list);
        part.list->is_view = true;
    }
    if (part.kind == VALUE_LIST && until - from < count)
        part.list->table = 0;
    return part;
}

struct value count_up(struct walker *walker, int64_t from, int64_t until, int64_t step)
{
    if (from < INT32_MIN || from > INT32_MAX || until < INT32_MIN || until > INT32_MAX ||
        step < INT32_MIN || step > INT32_MAX || !step)
        return open_at(NULL);
    int64_t count = (until - from + step + (step > 0 ? -1 : 1)) / step;
    struct value list = list_create(&walker->memory, MAX(count, 0));
    for (size_t i = 0; i < list_count(list); i++)
        cell_store(&walker->memory, &list.list->items[i], number_of(from + (int64_t)i * step));
    return list;
}

static struct value are_equal(struct walker *walker, struct value left, struct value right)
{
    if (left.kind == VALUE_OPEN || right.kind == VALUE_OPEN)
        return combine_open(OP_EQUAL, left, right);
    bool is_c = walker_reads(walker, LANGUAGE_C);
    if (left.kind != VALUE_LIST || right.kind != VALUE_LIST) {
        bool are_numbers = likely_number(left) != UNKNOWN && likely_number(right) != UNKNOWN &&
                           (is_c || left.kind == right.kind);
        return truth(are_numbers ? likely_number(left) == likely_number(right)
                                 : left.kind == right.kind && left.list == right.list);
    }
    if (is_c)
        return truth(left.list == right.list && left.number == right.number);
    walker->memory.fuel -= (int64_t)list_count(left);
    for (size_t i = 0; i < MIN(list_count(left), list_count(right)); i++) {
        int64_t same = operate(OP_EQUAL, value_number(list_items(left)[i]),
                               value_number(list_items(right)[i]));
        if (same != 1)
            return number_of(same);
    }
    return truth(list_count(left) == list_count(right));
}

static struct value is_among(struct walker *walker, struct value wanted, struct value list)
{
    if (list.kind != VALUE_LIST || list.list->is_text)
        return open_at(list.kind == VALUE_OPEN ? list.source : NULL);
    for (size_t i = 0; i < list_count(list) && walker->memory.fuel-- > 0; i++) {
        struct value item = list_items(list)[i];
        struct value same = are_equal(
            walker, wanted, list.list->is_map && list_count(item) ? *list_items(item) : item);
        if (value_number(same))
            return same;
    }
    return truth(false);
}

static struct value combine_lists(struct walker *walker, enum operation operation,
                                  struct value left, struct value right)
{
    struct value list = left.kind == VALUE_LIST ? left : right;
    int64_t number = value_number(left.kind == VALUE_LIST ? right : left);
    bool are_lists = left.kind == right.kind;
    if (!walker_reads(walker, LANGUAGE_C)) {
        if (operation == OP_ADD && are_lists)
            return join(walker, left, right, (int64_t)(list_count(left) + list_count(right)));
        if (operation == OP_MULTIPLY && number != UNKNOWN && number <= INT32_MAX)
            return join(walker, list, number_of(0), MAX(number, 0) * (int64_t)list_count(list));
        return open_at(NULL);
    }
    if (are_lists)
        return number_of(left.list == right.list ? operate(operation, left.number, right.number)
                                                 : UNKNOWN);
    if ((operation != OP_ADD && operation != OP_SUBTRACT) || number < INT32_MIN ||
        number > INT32_MAX)
        return open_at(NULL);
    list.number = operate(operation, list.number, number);
    return list;
}

struct value combine(struct walker *walker, enum operation operation, struct value left,
                     struct value right)
{
    bool is_python = walker_reads(walker, LANGUAGE_PYTHON);
    if (operation == OP_IN)
        return is_among(walker, left, right);
    if (left.kind == VALUE_OPEN || right.kind == VALUE_OPEN)
        return combine_open(operation, left, right);
    if ((left.kind == VALUE_REAL || right.kind == VALUE_REAL ||
         (is_python && operation == OP_DIVIDE)) &&
        left.kind <= VALUE_REAL && right.kind <= VALUE_REAL)
        return combine_reals(operation, real_of(left), real_of(right));
    if (operation == OP_EQUAL || operation == OP_UNEQUAL)
        return operation == OP_EQUAL ? are_equal(walker, left, right)
                                     : negate(are_equal(walker, left, right));
    if (left.kind == VALUE_LIST || right.kind == VALUE_LIST)
        return combine_lists(walker, operation, left, right);
    int64_t first = value_number(left), second = value_number(right);
    if (operation == OP_UNTIL || operation == OP_THROUGH)
        return count_up(walker, first, operate(OP_ADD, second, operation == OP_THROUGH), 1);
    if (is_python && operation == OP_REMAINDER) /* which has the sign of the divisor */
        return number_of(
            operate(OP_SUBTRACT, first,
                    operate(OP_MULTIPLY, operate(OP_FLOOR_DIVIDE, first, second), second)));
    return number_of(operate(operation, first, second));
}
