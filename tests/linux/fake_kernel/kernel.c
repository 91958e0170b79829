#include "kernel.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "chips/setup.h"
#include "test_chips.h"

/* System calls have no context argument, so this cannot be anything but a global. */
static struct kernel the_kernel = {.lock = PTHREAD_MUTEX_INITIALIZER};

char *kernel_path(const char *path)
{
    return memory_format("%s%s", getenv("FAKE_KERNEL"), path);
}

static FILE *open_file(const char *path)
{
    char *full_path = kernel_path(path);
    FILE *file = fopen(full_path, "re");
    free(full_path);
    return file;
}

unsigned long kernel_number(const char *path, unsigned long fallback)
{
    FILE *file = open_file(path);
    char text[32];
    if (file && fgets(text, sizeof text, file))
        fallback = strtoul(text, NULL, 0);
    if (file)
        fclose(file);
    return fallback;
}

static void catch_up(struct kernel *kernel)
{
    uint64_t now_ns = (clock_monotonic_us() - kernel->started_us) * NS_PER_US;
    while (kernel->model->now_ns < now_ns) {
        uint64_t next_ns = MAX(model_next_change_ns(kernel->model), kernel->model->now_ns + 1);
        model_advance_to(kernel->model, MIN(next_ns, now_ns));
        gpio_follow_inputs(kernel);
    }
}

struct kernel *kernel_enter(void)
{
    pthread_mutex_lock(&the_kernel.lock);
    catch_up(&the_kernel);
    return &the_kernel;
}

/* A call lasts as long as its bytes keep the bus. */
void kernel_leave(struct kernel *kernel)
{
    gpio_follow_inputs(kernel);
    uint64_t until_us = kernel->started_us + DIVIDE_ROUNDING_UP(kernel->model->now_ns, NS_PER_US);
    pthread_cond_signal(&kernel->changed);
    pthread_mutex_unlock(&kernel->lock);
    uint64_t now_us = clock_monotonic_us();
    if (until_us > now_us)
        clock_sleep_us(until_us - now_us);
}

static void *raise_edges(void *context)
{
    (void)context;
    for (struct kernel *kernel = kernel_enter();; catch_up(kernel)) {
        uint64_t next_ns =
            MIN(model_next_change_ns(kernel->model), kernel->model->now_ns + NS_PER_S);
        clock_wait_until(&kernel->changed, &kernel->lock,
                         kernel->started_us + next_ns / NS_PER_US + 1);
    }
    return NULL;
}

/* Lines of text, an empty line, and the glass as RGB. */
static void write_report(struct buffer *report)
{
    struct kernel *kernel = kernel_enter();
    buffer_append_text(report, buffer_text(&kernel->events));
    for (size_t i = 0; i < kernel->findings.count; i++) {
        const struct finding *finding = &kernel->findings.items[i];
        buffer_printf(report, "%s %s: %s\n", severity_name(finding->rule->severity),
                      finding->rule->id, finding->message);
    }
    struct model *panel = model_clone(kernel->model);
    kernel_leave(kernel);
    struct image glass = panel->ops->render(panel, VIEW_GLASS);
    buffer_printf(report, "glass %u %u\n\n", glass.width, glass.height);
    buffer_append(report, glass.pixels, image_size_bytes(&glass));
    image_clear(&glass);
    model_destroy(panel);
}

static void *serve_reports(void *context)
{
    for (int client; (client = accept(*(int *)context, NULL, NULL)) >= 0; close(client)) {
        struct buffer report = {0};
        write_report(&report);
        send(client, report.data, report.size, MSG_NOSIGNAL);
        buffer_clear(&report);
    }
    return NULL;
}

static void load_panel(struct kernel *kernel)
{
    struct settings settings = {0};
    FILE *file = open_file("/panel");
    char key[64];
    char value[64];
    while (file && fscanf(file, "%63s = %63s", key, value) == 2) {
        if (strcmp(key, "profile") == 0)
            catalogue_load_profile(test_catalogue(), value, &settings);
        else
            settings_put(&settings, key, value, "");
    }
    struct error error;
    const struct setup *setup = setup_create(test_catalogue(), &settings, NULL, &error);
    if (!file || !setup) {
        fprintf(stderr, "$FAKE_KERNEL/panel: %s\n", file ? error.message : "no such file");
        abort();
    }
    fclose(file);
    kernel->bus = setup->spec.wiring.bus;
    kernel->model = setup_create_model(setup, true);
    kernel->model->findings = &kernel->findings;
    setup_release(setup);
    settings_clear(&settings);
}

static int listen_for_reports(void)
{
    struct sockaddr_un address = {AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/report", getenv("FAKE_KERNEL"));
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (bind(listener, (struct sockaddr *)&address, sizeof address) < 0 || listen(listener, 1) < 0)
        abort();
    return listener;
}

__attribute__((constructor)) static void boot(void)
{
    static int listener;
    load_panel(&the_kernel);
    clock_condition_init(&the_kernel.changed);
    the_kernel.started_us = clock_monotonic_us();
    strcpy(the_kernel.lines[OFFSET_LED].consumer, "heartbeat");
    listener = listen_for_reports();

    /* Signals are for paneld's own threads. */
    sigset_t all;
    sigset_t usual;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &usual);
    pthread_t thread;
    pthread_create(&thread, NULL, raise_edges, NULL);
    pthread_create(&thread, NULL, serve_reports, &listener);
    pthread_sigmask(SIG_SETMASK, &usual, NULL);
}
