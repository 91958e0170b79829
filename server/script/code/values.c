#include "script/code/values.h"

#include <string.h>

#include "base/memory.h"
#include "script/code/constants.h"

enum {
    MAX_BYTES = 192 << 20,
    MAX_ITEMS = 1 << 20,
    ITEMS_PER_FUEL = 4,
};

struct change {
    struct value *cell; /* NULL for a change to a list */
    struct list *list;
    union {
        struct value value;
        struct list header;
    } before;
};

static void *take(struct memory *memory, bool is_lasting, size_t count, size_t size)
{
    *(is_lasting ? &memory->lasting_bytes : &memory->passing_bytes) += count * size;
    if (memory->lasting_bytes + memory->passing_bytes > MAX_BYTES &&
        !importer_failed(memory->importer))
        error_set(&memory->importer->error, ERROR_RESOURCE_EXHAUSTED,
                  "the code's variables are over the limit of %d MiB; cut out the sequence that "
                  "you need",
                  MAX_BYTES >> 20);
    return arena_alloc(is_lasting ? &memory->lasting : &memory->passing, count, size);
}

void *memory_take(struct memory *memory, size_t count, size_t size)
{
    memory->fuel -= (int64_t)(count * size / sizeof(struct value));
    return take(memory, !memory->in_sequence, count, size);
}

void *memory_take_lasting(struct memory *memory, size_t size)
{
    return take(memory, true, 1, size);
}

void memory_end_sequence(struct memory *memory)
{
    while (memory->changes.count) {
        const struct change *change = &memory->changes.items[--memory->changes.count];
        if (change->cell)
            *change->cell = change->before.value;
        else
            *change->list = change->before.header;
    }
    arena_clear(&memory->passing);
    memory->passing_bytes = 0;
}

void memory_clear(struct memory *memory)
{
    arena_clear(&memory->passing);
    arena_clear(&memory->lasting);
    free(memory->changes.items);
}

struct value number_of(int64_t number)
{
    return number == UNKNOWN ? open_at(NULL)
                             : (struct value){.kind = VALUE_NUMBER, .number = number};
}

struct value open_at(const struct node *source)
{
    return (struct value){.kind = VALUE_OPEN, .source = source};
}

int64_t value_number(struct value value)
{
    return value.kind == VALUE_NUMBER ? value.number : UNKNOWN;
}

int64_t cut_to_bits(int64_t number, int bits)
{
    int width = bits < 0 ? -bits : bits;
    if (!width || width >= 64)
        return number;
    int64_t range = INT64_C(1) << width;
    number &= range - 1;
    return bits < 0 && number >= range / 2 ? number - range : number;
}

static struct value *new_cells(struct memory *memory, size_t count)
{
    struct value *cells = memory_take(memory, count, sizeof *cells);
    for (size_t i = 0; !memory->in_sequence && i < count; i++)
        cells[i].is_lasting = true;
    return cells;
}

struct value list_create(struct memory *memory, int64_t count)
{
    if (count < 0 || count > MAX_ITEMS || (count && count > memory->fuel) ||
        importer_failed(memory->importer))
        count = UNKNOWN;
    if (count == UNKNOWN)
        return open_at(NULL);
    struct list *list = memory_take(memory, 1, sizeof *list);
    list->items = new_cells(memory, count);
    list->count = list->capacity = (uint32_t)count;
    list->is_lasting = !memory->in_sequence;
    return (struct value){.kind = VALUE_LIST, .list = list};
}

size_t list_count(struct value value)
{
    bool is_inside =
        value.kind == VALUE_LIST && value.number >= 0 && value.number < value.list->count;
    return is_inside ? value.list->count - (size_t)value.number : 0;
}

struct value *list_items(struct value value)
{
    return list_count(value) ? value.list->items + value.number : NULL;
}

bool is_array(struct value value)
{
    return value.kind == VALUE_NULL || (value.kind == VALUE_LIST && !value.list->names &&
                                        !value.list->is_handle && !value.list->is_text);
}

void cell_will_change(struct memory *memory, struct value *cell)
{
    if (!cell->is_lasting || !memory->in_sequence)
        return;
    memory->passing_bytes += sizeof(struct change);
    *LIST_PUSH(&memory->changes) = (struct change){.cell = cell, .before.value = *cell};
    cell->is_lasting = false;
}

void list_will_change(struct memory *memory, struct list *list)
{
    if (!list->is_lasting || !memory->in_sequence)
        return;
    memory->passing_bytes += sizeof(struct change);
    *LIST_PUSH(&memory->changes) = (struct change){.list = list, .before.header = *list};
    list->is_lasting = false;
}

void cell_store(struct memory *memory, struct value *cell, struct value value)
{
    cell_will_change(memory, cell);
    bool fits = value.kind == VALUE_REAL && value.real > INT32_MIN && value.real < INT32_MAX;
    if (fits && cell->bits)
        value = number_of((int64_t)value.real);
    if (value.kind == VALUE_NUMBER)
        value.number = cut_to_bits(value.number, cell->bits);
    value.bits = cell->bits;
    value.is_lasting = cell->is_lasting;
    *cell = value;
}

struct value *list_append(struct memory *memory, struct list *list, struct span name)
{
    list_will_change(memory, list);
    if (list->count == list->capacity || (name.size && !list->names)) {
        const struct list before = *list;
        list->capacity = 2 * list->count + 2;
        list->items = new_cells(memory, list->capacity);
        if (name.size || list->names)
            list->names = memory_take(memory, list->capacity, sizeof *list->names);
        for (size_t i = 0; i < before.count; i++) {
            list->items[i] = before.items[i];
            if (before.names)
                list->names[i] = before.names[i];
        }
    }
    if (list->names)
        list->names[list->count] = name;
    struct value *cell = &list->items[list->count++];
    *cell = (struct value){.is_lasting = !memory->in_sequence};
    return cell;
}

struct value *list_member(struct memory *memory, struct list *list, struct span name)
{
    memory->fuel -= list->names ? list->count / ITEMS_PER_FUEL : 0;
    for (size_t i = 0; list->names && i < list->count; i++) {
        if (span_same(list->names[i], name))
            return &list->items[i];
    }
    return NULL;
}

void list_extend(struct memory *memory, struct list *list, struct value more)
{
    if (more.kind != VALUE_LIST)
        cell_store(memory, list_append(memory, list, span_of("")), open_at(more.source));
    for (size_t i = 0, count = list_count(more); i < count && memory->fuel-- > 0; i++) {
        struct value item = list_items(more)[i];
        cell_store(memory, list_append(memory, list, span_of("")), item);
    }
}

void list_forget(struct memory *memory, struct value value)
{
    if (value.kind != VALUE_LIST || value.list->is_const || value.list->is_text)
        return;
    memory->fuel -= value.list->count;
    for (size_t i = 0; i < value.list->count; i++)
        cell_store(memory, &value.list->items[i], open_at(NULL));
}
