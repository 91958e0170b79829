#include "script/names.h"

#include "base/memory.h"

struct name_slot {
    struct span name;
    void *value;
};

void names_clear(struct names *names)
{
    free(names->slots);
    *names = (struct names){0};
}

/* FNV-1a, with its well-mixed high half folded into the bits that pick a slot. */
static size_t hash(struct span name)
{
    uint64_t sum = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < name.size; i++)
        sum = (sum ^ (uint8_t)name.text[i]) * UINT64_C(0x100000001B3);
    return sum ^ (sum >> 32);
}

static struct name_slot *slot_for(const struct names *names, struct span name)
{
    for (size_t i = hash(name);; i++) {
        struct name_slot *slot = &names->slots[i & (names->capacity - 1)];
        if (!slot->name.text || span_same(slot->name, name))
            return slot;
    }
}

void *names_get(const struct names *names, struct span name)
{
    return names->count ? slot_for(names, name)->value : NULL;
}

static void grow(struct names *names)
{
    struct names larger = {.count = names->count, .capacity = MAX(8, 2 * names->capacity)};
    larger.slots = memory_zeroed(larger.capacity, sizeof *larger.slots);
    for (size_t i = 0; i < names->capacity; i++) {
        if (names->slots[i].name.text)
            *slot_for(&larger, names->slots[i].name) = names->slots[i];
    }
    free(names->slots);
    *names = larger;
}

void names_put(struct names *names, struct span name, void *value)
{
    if (2 * names->count >= names->capacity)
        grow(names);
    struct name_slot *slot = slot_for(names, name);
    names->count += !slot->name.text;
    *slot = (struct name_slot){name, value};
}
