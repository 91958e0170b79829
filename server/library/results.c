/* The findings and the picture. */
#include <stdio.h>

#include "base/memory.h"
#include "image/encode.h"
#include "library/inside.h"

size_t panelbench_finish(struct panelbench *panel)
{
    attachment_end(panel->attachment, panel->model, &panel->findings);
    size_t count = 0;
    for (size_t i = 0; i < panel->findings.count; i++)
        count += panel->findings.items[i].rule->severity >= SEVERITY_ERROR;
    return count;
}

const struct panelbench_finding *panelbench_get_finding(struct panelbench *panel, size_t index)
{
    if (index >= panel->findings.count)
        return NULL;
    while (panel->shown_findings.count <= index) {
        struct panelbench_finding *fresh = memory_zeroed(1, sizeof *fresh);
        *LIST_PUSH(&panel->shown_findings) = fresh;
    }
    const struct finding *finding = &panel->findings.items[index];
    const struct rule *rule = finding->rule;
    struct panelbench_finding *shown = panel->shown_findings.items[index];
    *shown = (struct panelbench_finding){rule->id, (enum panelbench_severity)rule->severity,
                                         finding->message, rule->source, finding->count};
    return shown;
}

const char *panelbench_report(struct panelbench *panel)
{
    struct buffer *text = &panel->report;
    buffer_clear(text);
    for (size_t i = 0; i < panel->findings.count; i++) {
        const struct finding *finding = &panel->findings.items[i];
        buffer_printf(text, "%s: %s", severity_name(finding->rule->severity), finding->message);
        if (finding->count > 1)
            buffer_printf(text, " (%u times)", finding->count);
        buffer_printf(text, " [%s]\n", finding->rule->id);
    }
    struct causes causes = {0};
    attachment_explain_blank(panel->model, &causes);
    if (causes.count)
        buffer_append_text(text, "The whole glass has one colour.\n");
    for (size_t i = 0; i < causes.count; i++)
        buffer_printf(text, "  %s %s\n", causes.items[i].kind->summary, causes.items[i].evidence);
    causes_clear(&causes);
    return buffer_text(text);
}

const uint8_t *panelbench_picture(struct panelbench *panel, uint32_t *width, uint32_t *height)
{
    image_clear(&panel->picture);
    panel->picture = panel->model->ops->render(panel->model, VIEW_GLASS);
    if (width)
        *width = panel->picture.width;
    if (height)
        *height = panel->picture.height;
    return panel->picture.pixels;
}

bool panelbench_save_png(struct panelbench *panel, const char *path)
{
    FILE *file = fopen(path, "wbe");
    if (!file)
        return false;
    struct image glass = panel->model->ops->render(panel->model, VIEW_GLASS);
    struct buffer png = {0};
    image_encode_png(&glass, &png);
    bool is_written = fwrite(png.data, 1, png.size, file) == png.size;
    buffer_clear(&png);
    image_clear(&glass);
    return fclose(file) == 0 && is_written;
}
