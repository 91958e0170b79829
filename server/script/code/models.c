/* ESPHome's display models: calls in Python with an `initsequence` of commands and delays. */
#include "base/clock.h"
#include "script/code/walker.h"
#include "script/formats/esphome.h"

/* As in ESPHome, where no command has this number. */
enum {
    DELAY_MARK = 0xFFF
};

struct value model_delay(struct walker *walker, struct value duration_ms)
{
    struct value pair = list_create(&walker->memory, 2);
    for (size_t i = 0; i < list_count(pair); i++)
        cell_store(&walker->memory, &pair.list->items[i], i ? duration_ms : number_of(DELAY_MARK));
    return pair;
}

static const struct argument *keyword(const struct call *call, const char *name)
{
    for (size_t i = 0; i < call->count; i++) {
        if (call->arguments[i].node->kind == NODE_NAMED &&
            token_is_any(call->arguments[i].node->token, name))
            return &call->arguments[i];
    }
    return NULL;
}

static void walk_step(struct walker *walker, struct argument step,
                      const struct esphome_display *display)
{
    const struct value *items = list_items(step.value);
    struct buffer bytes = {0};
    walker_at(walker, step.node->range.at);
    if (list_count(step.value) == 2 && value_number(items[0]) == DELAY_MARK &&
        value_number(items[1]) >= 0)
        import_delay(walker->importer, items[1].number, US_PER_MS);
    else if (items ? take_array(walker, step, (int64_t)list_count(step.value), &bytes)
                   : take_byte(walker, step, &bytes))
        esphome_add_command(walker->importer, display, bytes.data, bytes.size);
    buffer_clear(&bytes);
}

/* So that the model's own name chooses it. */
static void name_model(struct sequence *sequence, const struct call *call)
{
    const struct argument *name = keyword(call, "name");
    struct value text = (name ? name : &call->arguments[0])->value;
    for (size_t i = 0; i < MIN(list_count(text), sizeof sequence->node - 1) && text.list->is_text;
         i++) {
        int64_t character = list_items(text)[i].number;
        sequence->node[i] = (char)(character >= ' ' && character <= '~' ? character : '?');
    }
}

bool call_declares_model(struct walker *walker, const struct call *call)
{
    const struct argument *steps =
        walker_reads(walker, LANGUAGE_PYTHON) ? keyword(call, "initsequence") : NULL;
    if (!steps || walker->importer->current != walker->importer->items[0])
        return steps;
    import_begin(walker->importer, token_span(steps->node->token), steps->node->token->line);
    import_dialect(walker->importer, "esphome");
    name_model(walker->importer->current, call);
    const struct argument *no_sleep_out = keyword(call, "no_slpout");
    struct esphome_display display = {.skips_sleep_out =
                                          no_sleep_out && truth_of(no_sleep_out->value) == 1};
    esphome_add_beginning(walker->importer, &display);
    if (steps->value.kind == VALUE_OPEN)
        walker_lose(walker, *steps, "");
    for (size_t i = 0; i < list_count(steps->value) && walker_spend(walker, 1); i++) {
        struct value step = list_items(steps->value)[i];
        walk_step(walker, (struct argument){step, step.source ? step.source : steps->node},
                  &display);
    }
    esphome_add_ending(walker->importer, &display);
    import_end(walker->importer);
    return true;
}
