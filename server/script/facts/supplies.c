/* Supply voltages, from a device tree's regulators and from the comments of a vendor's file. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/stop.h"
#include "script/facts/mentions.h"

enum {
    MAX_REGULATORS = 64, /* each costs a search of the tree */
    MICROVOLTS_PER_V = 1000000,
};

const char *supply_key(struct span rail)
{
    static const char *const keys[] = {"vdd_v",  "vci_v", "vcc_v",  "vddi_v", "iovcc_v", "vddio_v",
                                       "avdd_v", "vsp_v", "avee_v", "vsn_v",  "vgh_v",   "vgl_v"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (rail.size == strlen(keys[i]) - strlen("_v") &&
            strncasecmp(rail.text, keys[i], rail.size) == 0)
            return keys[i];
    }
    return NULL;
}

static struct mention *add_supply(struct mentions *mentions, const char *key, double volts,
                                  struct span name, uint32_t line)
{
    char text[FACT_TEXT_BYTES];
    snprintf(text, sizeof text, "%g", volts);
    return mentions_add(mentions, key, text, name, line);
}

static double microvolts(const struct token *node, const char *property)
{
    for (struct range rest = range_inside(node); rest.end - rest.at > 3; rest.at++) {
        if (token_is(rest.at + 1, "=") && span_is(name_ending_at(rest.at), property))
            return number_in((struct range){rest.at + 3, rest.at + 4});
    }
    return NAN;
}

void mentions_scan_regulators(struct mentions *mentions, struct range tree)
{
    size_t searches = 0;
    for (const struct token *at = tree.at; at < tree.end && searches < MAX_REGULATORS; at++) {
        if (!token_is(at, "supply") || !token_is(at + 1, "="))
            continue;
        struct span name = name_ending_at(at), rest = name;
        const char *key = supply_key(span_split(&rest, '-'));
        const struct token *node = key ? node_named_at(tree, at + 1) : NULL;
        searches += key != NULL;
        double least = node ? microvolts(node, "regulator-min-microvolt") : NAN;
        if (!node || least != microvolts(node, "regulator-max-microvolt"))
            continue;
        struct mention *added = add_supply(mentions, key, least / MICROVOLTS_PER_V, name, at->line);
        if (added)
            added->at = at;
    }
}

/* Only one plain voltage counts: not "1.8V/3.3V", and not "3.6(~3.8)V". */
static void take_remark(struct mentions *mentions, struct span remark, uint32_t line)
{
    struct span name = span_trim(span_split(&remark, '='));
    const char *key = supply_key(name);
    remark = span_trim(remark);
    bool is_negative = span_starts(remark, "-");
    remark = span_from(remark, is_negative || span_starts(remark, "+"));
    remark.size -= span_ends(remark, "V");
    uint64_t microvolts;
    if (!key || !span_scaled(span_trim(remark), MICROVOLTS_PER_V, &microvolts))
        return;
    double volts = (double)microvolts / MICROVOLTS_PER_V;
    struct mention *added = add_supply(mentions, key, is_negative ? -volts : volts, name, line);
    if (added)
        added->fact.standing = FACT_IN_COMMENT;
}

/* A comment behind a command is about a voltage that the chip makes itself. */
void mentions_scan_comments(struct mentions *mentions, struct span text)
{
    for (uint32_t line = 1; text.size && !stop_is_due(); line++) {
        struct span rest = span_trim(span_split(&text, '\n'));
        if (!span_starts(rest, "//"))
            continue;
        for (rest = span_from(rest, strlen("//")); rest.size;)
            take_remark(mentions, span_word(&rest, ",;"), line);
    }
}
