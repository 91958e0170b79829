#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/thread.h"
#include "lab/job.h"
#include "lab/lifecycle.h"

enum {
    LONGEST_ID = 63,
    MOST_IDS_LISTED = 12
};

struct lab {
    struct panel **items;
    size_t count;
    size_t capacity;
    struct catalogue *catalogue;
    struct events *events;
    bool fast;

    /* `lock` guards `is_stopped`, and the list against the keeper. */
    pthread_mutex_t lock;
    pthread_cond_t wake;
    pthread_t keeper;
    bool is_stopped;
};

/* A worker that is busy with a photograph or a long reply must not look dead to its bridge. */
static void *keep_links_alive(void *context)
{
    struct lab *lab = context;
    pthread_mutex_lock(&lab->lock);
    while (!lab->is_stopped) {
        for (size_t i = 0; i < lab->count; i++)
            sending_keep_alive(lab->items[i]);
        clock_wait_until(&lab->wake, &lab->lock, clock_monotonic_us() + LINK_TEND_US);
    }
    pthread_mutex_unlock(&lab->lock);
    return NULL;
}

struct lab *lab_create(struct catalogue *catalogue, bool fast)
{
    struct lab *lab = memory_zeroed(1, sizeof *lab);
    lab->events = events_create();
    lab->catalogue = catalogue;
    lab->fast = fast;
    pthread_mutex_init(&lab->lock, NULL);
    clock_condition_init(&lab->wake);
    thread_start_or_exit(&lab->keeper, keep_links_alive, lab);
    return lab;
}

static struct panel *find(const struct lab *lab, const char *id)
{
    for (size_t i = 0; i < lab->count; i++) {
        if (strcmp(panel_id(lab->items[i]), id) == 0)
            return lab->items[i];
    }
    return NULL;
}

static bool check_id(const char *id, struct error *error)
{
    size_t length = strspn(id, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.");
    if (length > 0 && length <= LONGEST_ID && !id[length] && id[0] != '.')
        return true;
    return error_set(error, ERROR_INVALID_ARGUMENT,
                     "\"%.80s\" cannot be a panel's id; use up to %d letters, digits, '-', "
                     "'_' and '.'",
                     id, LONGEST_ID);
}

bool lab_check_panel(struct catalogue *catalogue, const char *id, const struct settings *settings,
                     struct error *error)
{
    struct events *events = events_create();
    struct panel *panel =
        check_id(id, error) ? panel_create(catalogue, id, settings, events, true, error) : NULL;
    if (panel)
        panel_destroy(panel);
    events_destroy(events);
    return panel;
}

bool lab_add_panel(struct lab *lab, const char *id, const struct settings *settings,
                   struct error *error)
{
    if (!check_id(id, error))
        return false;
    if (find(lab, id))
        return error_set(error, ERROR_ALREADY_EXISTS,
                         "there are two panels named \"%s\"; rename one", id);
    struct panel *panel = panel_create(lab->catalogue, id, settings, lab->events, lab->fast, error);
    if (!panel)
        return false;
    if (!worker_start(panel, error)) {
        panel_destroy(panel);
        return false;
    }
    pthread_mutex_lock(&lab->lock);
    *LIST_PUSH(lab) = panel;
    pthread_mutex_unlock(&lab->lock);
    return true;
}

void lab_stop(struct lab *lab)
{
    pthread_mutex_lock(&lab->lock);
    bool was_stopped = lab->is_stopped;
    lab->is_stopped = true;
    pthread_cond_signal(&lab->wake);
    pthread_mutex_unlock(&lab->lock);
    if (was_stopped)
        return;
    pthread_join(lab->keeper, NULL);
    /* Cancelling comes first, so that no part waits behind a long job. */
    for (size_t i = 0; i < lab->count; i++)
        panel_cancel(lab->items[i]);
    for (size_t i = 0; i < lab->count; i++) {
        panel_stop_parts(lab->items[i]);
        worker_ask_to_stop(lab->items[i]);
    }
    for (size_t i = 0; i < lab->count; i++)
        worker_join(lab->items[i]);
}

void lab_destroy(struct lab *lab)
{
    if (!lab)
        return;
    lab_stop(lab);
    for (size_t i = 0; i < lab->count; i++)
        panel_destroy(lab->items[i]);
    events_destroy(lab->events);
    pthread_cond_destroy(&lab->wake);
    pthread_mutex_destroy(&lab->lock);
    free(lab->items);
    free(lab);
}

struct catalogue *lab_catalogue(const struct lab *lab)
{
    return lab->catalogue;
}

size_t lab_panel_count(const struct lab *lab)
{
    return lab->count;
}

struct panel *lab_panel_at(const struct lab *lab, size_t index)
{
    return lab->items[index];
}

struct panel *lab_panel_named(const struct lab *lab, const char *id, struct error *error)
{
    struct panel *panel = find(lab, id);
    if (panel)
        return panel;
    struct buffer known = {0};
    for (size_t i = 0; i < MIN(lab->count, MOST_IDS_LISTED); i++)
        buffer_printf(&known, "%s%s", i ? ", " : "", panel_id(lab->items[i]));
    if (lab->count > MOST_IDS_LISTED)
        buffer_append_text(&known, " and more, as ListPanels shows");
    if (!*id)
        error_set(error, ERROR_INVALID_ARGUMENT, "the request names no panel; set \"panel\" to %s",
                  lab->count ? buffer_text(&known) : "one from the configuration");
    else
        error_set(error, ERROR_NOT_FOUND, "there is no panel \"%.80s\"; this server has %s", id,
                  lab->count ? buffer_text(&known) : "none");
    buffer_clear(&known);
    return NULL;
}

struct events *lab_events(const struct lab *lab)
{
    return lab->events;
}
