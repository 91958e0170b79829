/* The serial port, with a pseudo-terminal for its cable and a virtual bridge at the far end. */
#include <fcntl.h>
#include <ftw.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"
#include "boards/virtual/bench.h"
#include "link/serial.h"
#include "link/stream.h"
#include "link/usb_search.h"
#include "rig.h"
#include "unit.h"

enum {
    NOBODY = 65534
};

struct desk {
    char folder[64];
    char device[96]; /* a link to the terminal while the bridge is plugged in */
    struct port *port;
    struct link *link;
    struct program program;
    struct program_result result;
    struct error error;

    int master;
    pthread_t thread;
    atomic_bool is_plugged_in;
};

static void *be_the_bridge(void *context)
{
    struct desk *desk = context;
    struct tape *tape = tape_create();
    struct port *bench = virtual_bench_create(&tape->model, false);
    struct error error;
    bench->ops->open(bench, &error);
    uint8_t request[4096];
    uint8_t reply[256];
    struct exchange cable = {0};
    while (desk->is_plugged_in) {
        struct exchange board = {request, cable.received, reply, sizeof reply};
        bench->ops->exchange(bench, &board, &error);
        cable = (struct exchange){reply, board.received, request, sizeof request, US_PER_MS};
        if (!stream_exchange(desk->master, &cable))
            clock_sleep_us(US_PER_MS); /* until the host opens its end */
    }
    close(desk->master);
    bench->ops->destroy(bench);
    model_destroy(&tape->model);
    return NULL;
}

static void plug_in(struct desk *desk)
{
    desk->master = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
    assert_int_equal(unlockpt(desk->master), 0);
    assert_int_equal(symlink(ptsname(desk->master), desk->device), 0);
    desk->is_plugged_in = true;
    pthread_create(&desk->thread, NULL, be_the_bridge, desk);
}

static void unplug(struct desk *desk)
{
    if (!atomic_exchange(&desk->is_plugged_in, false))
        return;
    unlink(desk->device);
    pthread_join(desk->thread, NULL);
}

static int set_up(void **state)
{
    struct desk *desk = *state = memory_zeroed(1, sizeof *desk);
    snprintf(desk->folder, sizeof desk->folder, "/tmp/panelbench-serial-XXXXXX");
    assert_non_null(mkdtemp(desk->folder));
    snprintf(desk->device, sizeof desk->device, "%s/bridge", desk->folder);
    struct link_setup setup = rig_setup();
    setup.host_timeout_us = 0;
    setup.reply_timeout_us = 600 * US_PER_S;
    desk->port = serial_port_create((struct serial_address){.path = desk->device}, NULL);
    desk->link = link_create(desk->port, &setup);
    return 0;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

static int tear_down(void **state)
{
    struct desk *desk = *state;
    link_destroy(desk->link);
    desk->port->ops->destroy(desk->port);
    unplug(desk);
    program_clear(&desk->program);
    program_result_clear(&desk->result);
    int removed = nftw(desk->folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(desk);
    return removed;
}

static bool run(struct desk *desk, const struct link_observer *observer)
{
    program_result_clear(&desk->result);
    return link_run(desk->link, &desk->program, observer, &desk->result, &desk->error);
}

static bool unplug_in_mid_call(void *context, size_t ops_done)
{
    if (ops_done)
        unplug(context);
    return true;
}

static void a_bridge_comes_and_goes_with_no_restart(void **state)
{
    struct desk *desk = *state;
    add_command(&desk->program, 0x0A)->read_size = TAPE_REPLY_PERIOD;
    assert_false(run(desk, NULL));
    assert_contains(desk->error.message, "is not there; plug the bridge in");

    plug_in(desk);
    assert_ok(run(desk, NULL) && !desk->result.fault, &desk->error);
    for (size_t i = 0; i < TAPE_REPLY_PERIOD; i++) /* with each byte that a terminal acts on */
        assert_int_equal(desk->result.replies.data[i], i);

    add_delay(&desk->program, 3600 * US_PER_S);
    assert_true(run(desk, &(struct link_observer){unplug_in_mid_call, desk}));
    assert_int_equal(desk->result.fault, PROGRAM_LINK_LOST);
    assert_int_equal(desk->error.code, ERROR_UNAVAILABLE);
    assert_contains(desk->error.message, "was unplugged");

    plug_in(desk);
    desk->program.count = 1;
    assert_ok(run(desk, NULL) && !desk->result.fault, &desk->error);
    assert_int_equal(link_counters(desk->link).reconnects, 1);
}

static void a_port_has_one_user(void **state)
{
    struct desk *desk = *state;
    plug_in(desk);
    assert_ok(run(desk, NULL), &desk->error);
    struct port *second = serial_port_create((struct serial_address){.path = desk->device}, NULL);
    assert_false(second->ops->open(second, &desk->error));
    assert_contains(desk->error.message, "in use by another panel or program");
    second->ops->destroy(second);
    assert_ok(run(desk, NULL) && !desk->result.fault, &desk->error);
}

static void write_file(const char *folder, const char *name, const char *text)
{
    char *path = memory_format("%s/%s", folder, name);
    FILE *file = fopen(path, "we");
    assert_non_null(file);
    fprintf(file, "%s\n", text);
    fclose(file);
    free(path);
}

static void a_file_that_is_no_port_is_left_alone(void **state)
{
    struct desk *desk = *state;
    write_file(desk->folder, "bridge", "notes");
    assert_false(run(desk, NULL));
    assert_contains(desk->error.message, "is not a serial port");
    struct stat status;
    assert_int_equal(stat(desk->device, &status), 0);
    assert_int_equal(status.st_size, strlen("notes\n"));
}

static void a_permission_error_gives_its_remedy(void **state)
{
    struct desk *desk = *state;
    write_file(desk->folder, "bridge", "");
    assert_int_equal(chmod(desk->device, 0), 0);
    bool is_root = geteuid() == 0;
    assert_true(!is_root || seteuid(NOBODY) == 0);
    bool started = run(desk, NULL);
    assert_true(!is_root || seteuid(0) == 0);
    assert_false(started);
    assert_contains(desk->error.message, "udev rule");
}

/* As in sysfs, a port's `device` is a link to an interface in the folder of the USB device. */
static void add_usb_port(const struct desk *desk, int number, const char *product,
                         const char *serial_number)
{
    char *paths[] = {
        memory_format("%s/1-%d", desk->folder, number),
        memory_format("%s/1-%d/1-%d:1.0", desk->folder, number, number),
        memory_format("%s/ttyACM%d", desk->folder, number),
        memory_format("%s/ttyACM%d/device", desk->folder, number),
    };
    for (size_t i = 0; i < 3; i++)
        assert_int_equal(mkdir(paths[i], S_IRWXU), 0);
    assert_int_equal(symlink(paths[1], paths[3]), 0);
    write_file(paths[0], "product", product);
    write_file(paths[0], "serial", serial_number);
    for (size_t i = 0; i < COUNT_OF(paths); i++)
        free(paths[i]);
}

static void assert_finds(struct desk *desk, const char *serial_number, const char *tty)
{
    char *found = usb_search(desk->folder, serial_number, &desk->error);
    assert_ok(found, &desk->error);
    assert_string_equal(found, tty);
    free(found);
}

static void a_bridge_is_found_by_its_serial_number(void **state)
{
    struct desk *desk = *state;
    add_usb_port(desk, 0, "3D printer", "E661AAAA");
    assert_null(usb_search(desk->folder, "E661AAAA", &desk->error));
    assert_contains(desk->error.message, "no bridge is plugged in");

    add_usb_port(desk, 1, "Panelbench bridge", "E661BBBB");
    assert_finds(desk, NULL, "ttyACM1");

    add_usb_port(desk, 10, "Panelbench bridge", "E661CCCC");
    assert_finds(desk, "e661cccc", "ttyACM10");
    assert_null(usb_search(desk->folder, NULL, &desk->error));
    assert_contains(desk->error.message, "one of: usb:E661BBBB (ttyACM1), usb:E661CCCC (ttyACM10)");
    assert_null(usb_search(desk->folder, "E661", &desk->error));
    assert_contains(desk->error.message, "usb:E661 is not plugged in");
}

#define DESK_TEST(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        DESK_TEST(a_bridge_comes_and_goes_with_no_restart),
        DESK_TEST(a_port_has_one_user),
        DESK_TEST(a_file_that_is_no_port_is_left_alone),
        DESK_TEST(a_permission_error_gives_its_remedy),
        DESK_TEST(a_bridge_is_found_by_its_serial_number),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
