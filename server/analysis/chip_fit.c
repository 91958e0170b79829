#include "analysis/chip_fit.h"

#include <string.h>

#include "base/memory.h"
#include "chips/annotation.h"

/* Points for one command. Each register counts once, however often it is written. */
enum {
    POINTS_KNOWN = 1,
    POINTS_RIGHT_SIZE = 2,
    POINTS_AS_IN_OWN_INIT = 1, /* on top of those */
    POINTS_UNKNOWN = -1,
    POINTS_TOO_LONG = -2,
    POINTS_FOR_A_KEY_BYTE = 4,
    POINTS_KEY_MISSING = -1,
    POINTS_BUSY =
        6, /* won by a chip with that line if the script waits on it, and lost by others */
    POINTS_PLAINLY_BETTER = 8,
};

enum {
    MAX_JUDGED_STEPS = 5000,
    TRACKED_PAGES = 64,
    CLOSE_PERCENT = 85,
    CLOSE_POINTS = 3, /* what one odd command makes */
    FITTING_PERCENT = 60,
    FITTING_PERCENT_WITH_BUSY = 40,
};

static const struct rule guessed = {"script.chip-guessed", SEVERITY_WARNING, "", false};
static const struct rule other_chip = {"script.other-chip", SEVERITY_WARNING, "", false};

struct fit {
    const struct chip *chip;
    int points;
    unsigned known, strange, unknown; /* commands */
    const struct step *key;           /* the longest key or page select that the script has */
    unsigned key_size;
    unsigned keys_seen; /* one bit for each */
    const struct step *first_key;
    bool shares_busy;
    size_t order;
};

static unsigned count_fixed_bytes(const struct command_pattern *pattern)
{
    return pattern->size - (unsigned)__builtin_popcount(pattern->wildcards);
}

static unsigned match_keys(const struct command_pattern *keys, size_t count, const uint8_t *bytes,
                           size_t size)
{
    unsigned best = 0;
    for (size_t i = 0; i < count; i++) {
        if (size == keys[i].size && command_pattern_matches(&keys[i], bytes, size))
            best = MAX(best, count_fixed_bytes(&keys[i]));
    }
    return best;
}

/* How many bytes of a command are those of a key, a lock or a page select. */
static unsigned count_key_bytes(const struct datasheet *sheet, const uint8_t *bytes, size_t size)
{
    const struct command_pattern *select = &sheet->pages.select;
    bool selects = size == select->size + 1U && command_pattern_matches(select, bytes, size);
    unsigned keys = match_keys(sheet->unlock.keys, sheet->unlock.key_count, bytes, size);
    unsigned locks = match_keys(sheet->unlock.locks, sheet->unlock.lock_count, bytes, size);
    return MAX(MAX(keys, locks), selects ? count_fixed_bytes(select) : 0);
}

static bool is_in_own_init(const struct chip *chip, const uint8_t *bytes, size_t size)
{
    const struct script *init = &chip->sequences[SEQUENCE_INIT];
    for (size_t i = 0; size > 1 && i < init->count; i++) {
        const struct step *step = &init->items[i];
        if (step_is_for_registers(step) && step->command.size == size &&
            memcmp(script_step_bytes(init, step), bytes, size) == 0)
            return true;
    }
    return false;
}

static int points_for(const struct annotation *annotation, const struct step *step)
{
    const struct register_info *info = annotation->info;
    /* Makers keep most registers of their further pages to themselves. */
    if (!info)
        return annotation->page > 0 ? 0 : POINTS_UNKNOWN;
    /* Where the value is a part of the opcode, almost any byte is a command. */
    if (info->opcode_bits)
        return 0;
    if (step->command.read_size || !(info->access & ACCESS_WRITE))
        return step->command.read_size || !info->access || !annotation->size ? POINTS_KNOWN
                                                                             : POINTS_TOO_LONG;
    if (annotation->size == info->size)
        return POINTS_RIGHT_SIZE;
    return annotation->size > info->size ? POINTS_TOO_LONG : annotation->size ? POINTS_KNOWN : 0;
}

static void judge_command(struct fit *fit, const struct script *script, const struct step *step,
                          const struct annotation *annotation, bool is_new)
{
    const uint8_t *bytes = script_step_bytes(script, step);
    unsigned key_size = count_key_bytes(&fit->chip->sheet, bytes, step->command.size);
    /* An opcode alone is no signature. */
    if (key_size > MAX(fit->key_size, 1)) {
        fit->key = step;
        fit->key_size = key_size;
    }
    const struct unlock *unlock = &fit->chip->sheet.unlock;
    for (size_t i = 0; i < unlock->key_count; i++) {
        if (!match_keys(&unlock->keys[i], 1, bytes, step->command.size))
            continue;
        fit->keys_seen |= 1U << i;
        fit->first_key = fit->first_key ? fit->first_key : step;
    }
    if (!is_new)
        return;
    int points = key_size ? POINTS_RIGHT_SIZE : points_for(annotation, step);
    if (points > 0 && is_in_own_init(fit->chip, bytes, step->command.size))
        points += POINTS_AS_IN_OWN_INIT;
    fit->points += points;
    fit->known += points > 0;
    fit->strange += points < 0;
    fit->unknown += points < 0 && !annotation->info;
}

static bool waits_for_busy(const struct script *script)
{
    for (size_t i = 0; i < MIN(script->count, MAX_JUDGED_STEPS); i++) {
        if (script->items[i].kind == STEP_WAIT && script->items[i].wait == WAIT_BUSY)
            return true;
    }
    return false;
}

static void judge_busy(struct fit *fit, const struct script *script)
{
    if (!waits_for_busy(script))
        return;
    for (size_t i = 0; i < SEQUENCE_COUNT; i++)
        fit->shares_busy |= waits_for_busy(&fit->chip->sequences[i]);
    fit->points += fit->shares_busy ? POINTS_BUSY : -POINTS_BUSY;
}

static void judge_keys(struct fit *fit)
{
    size_t count = fit->chip->sheet.unlock.key_count;
    /* Keys that are only opcodes count when all of them are there. */
    if (!fit->key && count > 1 && fit->keys_seen == (1U << count) - 1) {
        fit->key = fit->first_key;
        fit->key_size = (unsigned)count;
    }
    /* Behind a key lie the registers that a maker does not document. */
    if (fit->key)
        fit->points +=
            POINTS_FOR_A_KEY_BYTE * (int)fit->key_size - POINTS_UNKNOWN * (int)fit->unknown;
    else if (count)
        fit->points += POINTS_KEY_MISSING;
}

static struct fit judge_steps(const struct chip *chip, const struct script *script)
{
    struct fit fit = {chip};
    struct annotator annotator = annotator_create(chip);
    bool is_seen[TRACKED_PAGES][UINT8_MAX + 1] = {{false}};
    for (size_t i = 0; i < MIN(script->count, MAX_JUDGED_STEPS); i++) {
        const struct step *step = &script->items[i];
        struct annotation annotation = annotate(&annotator, script, step, NULL);
        if (!step_is_for_registers(step))
            continue;
        /* Unless the chip takes a stream of commands, `data` goes on with the parameters. */
        const struct step *next = i + 1 < script->count ? step + 1 : step;
        if (!chip->sheet.has_command_stream && next->kind == STEP_COMMAND &&
            next->command.kind == COMMAND_DATA)
            annotation.size += next->command.size;
        uint8_t opcode =
            annotation.info ? annotation.info->opcode : script_step_bytes(script, step)[0];
        bool is_paged =
            annotation.page > 0 && !(annotation.info && annotation.info->page == ANY_PAGE);
        bool *seen = &is_seen[is_paged ? 1 + annotation.page % (TRACKED_PAGES - 1) : 0][opcode];
        judge_command(&fit, script, step, &annotation, !*seen);
        *seen = true;
    }
    judge_keys(&fit);
    judge_busy(&fit, script);
    return fit;
}

static struct fit judge(const struct chip *chip, const struct script *script)
{
    if (!chip->sheet.has_command_stream)
        return judge_steps(chip, script);
    struct script start = {0};
    for (size_t i = 0; i < script->count && start.bytes.size < MAX_JUDGED_STEPS; i++) {
        if (step_is_for_registers(&script->items[i]) &&
            script->items[i].command.size < MAX_JUDGED_STEPS)
            script_append_step(&start, script, &script->items[i]);
    }
    script_regroup_commands(chip, &start);
    struct fit fit = judge_steps(chip, &start);
    judge_busy(&fit, script);
    fit.key = NULL; /* it would point into the copy */
    script_clear(&start);
    return fit;
}

static bool is_fitting(const struct fit *fit)
{
    unsigned percent = fit->shares_busy ? FITTING_PERCENT_WITH_BUSY : FITTING_PERCENT;
    return fit->points > 0 && fit->known &&
           (fit->key || 100 * fit->known >= percent * (fit->known + fit->strange));
}

static int compare_fits(const void *left, const void *right)
{
    const struct fit *a = left, *b = right;
    return a->points != b->points ? b->points - a->points : (int)a->order - (int)b->order;
}

/* Returns the best, which has no chip if none fits. */
static struct fit find_fits(struct catalogue *catalogue, const struct script *script,
                            struct fits *fits)
{
    struct {
        struct fit *items;
        size_t count, capacity;
    } all = {0};
    const struct chip *chip;
    for (size_t i = 0; (chip = catalogue_chip(catalogue, i)); i++) {
        struct fit fit = judge(chip, script);
        fit.order = i;
        if (is_fitting(&fit))
            *LIST_PUSH(&all) = fit;
    }
    *fits = (struct fits){0};
    if (!all.count)
        return (struct fit){0};
    qsort(all.items, all.count, sizeof *all.items, compare_fits);
    struct fit best = all.items[0];
    for (size_t i = 0; i < MIN(all.count, MAX_FITS); i++) {
        int points = all.items[i].points;
        if (100 * points >= CLOSE_PERCENT * best.points || points + CLOSE_POINTS >= best.points)
            fits->chips[fits->count++] = all.items[i].chip;
    }
    free(all.items);
    return best;
}

static void put_evidence(const struct fit *best, const struct script *script,
                         const struct fits *fits, struct buffer *text)
{
    if (best->key) {
        buffer_append_text(text, "It has that chip's key ");
        buffer_append_hex(text, script_step_bytes(script, best->key), best->key->command.size);
        buffer_append_text(text, ".");
    } else {
        buffer_printf(text, "Of its %u different commands, %u suit that chip.",
                      best->known + best->strange, best->known);
    }
    for (size_t i = 1; i < fits->count; i++)
        buffer_printf(text, "%s%s%s",
                      i == 1 ? " It fits these about as well, so the choice is not sure: " : ", ",
                      fits->chips[i]->name, i + 1 == fits->count ? "." : "");
}

const struct chip *chip_guess(struct catalogue *catalogue, const struct script *script,
                              struct fits *fits, struct findings *findings)
{
    struct fit best = find_fits(catalogue, script, fits);
    if (!best.chip)
        return NULL;
    struct buffer evidence = {0};
    put_evidence(&best, script, fits, &evidence);
    findings_add(findings, &guessed, best.key ? best.key->line : 0,
                 "No chip was given, and the file fits the %s best. %s If your chip is another, "
                 "name it or its profile.",
                 best.chip->name, buffer_text(&evidence));
    buffer_clear(&evidence);
    return best.chip;
}

void chip_doubt(struct catalogue *catalogue, const struct chip *chip, const struct script *script,
                struct fits *fits, struct findings *findings)
{
    struct fit named = judge(chip, script);
    *fits = (struct fits){0};
    /* Reading every chip's file takes time, and a chip with no registers takes anything. */
    if (named.key || !named.strange || !chip->sheet.registers[0].name)
        return;
    struct fit best = find_fits(catalogue, script, fits);
    if (!best.chip || (is_fitting(&named) && !best.key) ||
        best.points < 2 * MAX(named.points, 0) + POINTS_PLAINLY_BETTER) {
        *fits = (struct fits){0};
        return;
    }
    struct buffer evidence = {0};
    put_evidence(&best, script, fits, &evidence);
    findings_add(findings, &other_chip, best.key ? best.key->line : 0,
                 "The file seems to be for the %s, not the %s. %s Check that you have the right "
                 "file and the right chip.",
                 best.chip->name, chip->name, buffer_text(&evidence));
    buffer_clear(&evidence);
}
