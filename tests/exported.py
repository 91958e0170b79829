"""Exports a driver, and runs it on a model as its user would."""

import base64
import re
import subprocess

from PIL import Image, ImageChops

# It takes the profile, then steps. A panel that only a DSI host can reach gets a script printed.
BOARD = r"""
#include <panelbench.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dut.h"

static const char *const pin_names[] = {PIN_NAMES};

#ifdef DUT_GENERIC
static int board_write(void *glass, unsigned flags, const uint8_t *bytes, size_t size)
{
    (void)glass;
    printf(flags & DUT_GENERIC ? "generic" : "cmd");
    for (size_t i = 0; i < size; i++)
        printf(" %02X", bytes[i]);
    return puts("");
}

static int board_pin(void *glass, enum dut_pin pin, int level)
{
    const char *name = pin_names[pin];
    (void)glass;
    if (!strncmp(name, "rail.", 5))
        return printf("rail %s %s\n", name + 5, level ? "on" : "off");
    if (!strcmp(name, "backlight"))
        return printf("backlight %d%%\n", level);
    return printf("%s %s\n", name, level ? "high" : "low");
}

static void board_delay_us(void *glass, uint32_t duration_us)
{
    (void)glass;
    printf("delay %uus\n", (unsigned)duration_us);
}
#else
static int board_write(void *glass, unsigned flags, const uint8_t *bytes, size_t size)
{
    (void)flags;
#ifdef DUT_I2C_ADDRESS
    panelbench_set_bus(glass, DUT_CLOCK_HZ, 0);
    return panelbench_i2c(glass, DUT_I2C_ADDRESS, bytes, size, NULL, 0) ? 0 : -1;
#elif NINE_BITS
    uint16_t *words = malloc(2 * size);
    for (size_t i = 0; i < size; i++)
#ifdef DUT_DATA
        words[i] = (flags & DUT_DATA ? 0x100 : 0) | bytes[i];
#else
        words[i] = (i ? 0x100 : 0) | bytes[i];
#endif
    panelbench_set_bus(glass, DUT_CLOCK_HZ, DUT_SPI_MODE | PANELBENCH_SPI_9BIT);
    panelbench_spi(glass, words, NULL, 2 * size);
    free(words);
    return 0;
#else
    panelbench_set_bus(glass, DUT_CLOCK_HZ, DUT_SPI_MODE);
#ifdef DUT_DATA
    panelbench_set_pin(glass, "dc", flags & DUT_DATA);
#endif
#ifdef DUT_SLAVE
    panelbench_set_pin(glass, "select", !(flags & DUT_MASTER));
    panelbench_set_pin(glass, "select1", !(flags & DUT_SLAVE));
#else
    panelbench_set_pin(glass, "select", false);
#endif
#ifdef DUT_QUAD
    if (flags & DUT_QUAD) {
        panelbench_spi(glass, bytes, NULL, DUT_QUAD_FROM);
        panelbench_set_bus(glass, DUT_CLOCK_HZ, DUT_SPI_MODE | PANELBENCH_SPI_QUAD);
        bytes += DUT_QUAD_FROM;
        size -= DUT_QUAD_FROM;
    }
#endif
    panelbench_spi(glass, bytes, NULL, size);
    panelbench_set_pin(glass, "select", true);
    panelbench_set_pin(glass, "select1", true);
    return 0;
#endif
}

static int board_pin(void *glass, enum dut_pin pin, int level)
{
    if (!strcmp(pin_names[pin], "busy"))
        return panelbench_get_pin(glass, "busy");
    panelbench_set_pin(glass, pin_names[pin], level);
    return 0;
}

static void board_delay_us(void *glass, uint32_t duration_us)
{
    panelbench_delay_us(glass, duration_us);
}
#endif

static uint8_t first[DUT_WIDTH * DUT_HEIGHT * 3], second[sizeof first];

static void load(const char *path, uint8_t *bytes)
{
    FILE *file = fopen(path, "rb");
    if (!file || !fread(bytes, 1, sizeof first, file))
        abort();
    fclose(file);
}

#ifdef DUT_PIXEL_BYTES
static int draw_in_two(struct dut_device *panel)
{
    const unsigned left = DUT_WIDTH / 3, right = DUT_WIDTH - left;
    int error = 0;
    for (size_t i = 0; i < DUT_WIDTH * DUT_HEIGHT; i++)
        dut_pack_pixel(second + i * DUT_PIXEL_BYTES, first[3 * i], first[3 * i + 1],
                       first[3 * i + 2]);
    for (unsigned y = 0; !error && y < DUT_HEIGHT; y++) {
        uint8_t *row = second + y * DUT_WIDTH * DUT_PIXEL_BYTES;
        error = dut_draw(panel, left, y, right, 1, row + left * DUT_PIXEL_BYTES);
        memcpy(first + y * left * DUT_PIXEL_BYTES, row, left * DUT_PIXEL_BYTES);
    }
    return error ? error : dut_draw(panel, 0, 0, left, DUT_HEIGHT, first);
}
#endif

static int take_step(struct dut_device *panel, const char *step, const char *argument)
{
    if (!strcmp(step, "first") || !strcmp(step, "second"))
        return load(argument, *step == 'f' ? first : second), 0;
    if (!strcmp(step, "save"))
        return !panelbench_save_png(panel->port.context, argument);
    STEPS
    abort();
}

int main(int argc, char **argv)
{
    char error[400];
    const char *const settings[] = {"supplies=off", getenv("SETTING"), NULL};
    struct panelbench *glass = panelbench_open(argv[1], settings, error, sizeof error);
    struct dut_device panel = {.port = {glass, board_write, board_pin, board_delay_us}};
    if (!glass)
        return fputs(error, stderr), 2;
    for (int i = 2; i < argc; i++) {
        const char *step = strtok(argv[i], "=");
        int result = take_step(&panel, step, strtok(NULL, ""));
        if (result)
            printf("failed: %s %d\n", step, result);
    }
#ifndef DUT_GENERIC
    panelbench_finish(glass);
    const struct panelbench_finding *found;
    for (size_t i = 0; (found = panelbench_get_finding(glass, i)); i++)
        printf("finding: %s %s\n", found->rule, found->message);
#endif
    panelbench_close(glass);
    return 0;
}
"""

# By a declaration that the header must have: the step, and its call.
C_STEPS = {
    "_init(": ("init", "dut_init(panel)"),
    "_sleep(": ("sleep", "dut_sleep(panel)"),
    "_wake(": ("wake", "dut_wake(panel)"),
    "_power_off(": ("off", "dut_power_off(panel)"),
    "_pack_pixel(": ("draw", "draw_in_two(panel)"),
    "*panel, const uint8_t *picture);": ("draw", "dut_draw(panel, first)"),
    "const uint8_t *red);": ("draw", "dut_draw(panel, first, second)"),
    "_draw_partial(": ("partial", "dut_draw_partial(panel, first, second)"),
    "_set_temperature(": ("celsius", "dut_set_temperature(panel, atoi(argument))"),
    "_set_luminance(": ("luminance", "dut_set_luminance(panel, atoi(argument))"),
}


def export(server, folder, profile, target, name="dut", **fields):
    """Writes the driver's files into the folder, and gives the response."""
    response = server.call(
        "DriverService/ExportDriver", profile=profile, target=target, name=name, **fields
    )
    for file in response["files"]:
        (folder / file["path"]).parent.mkdir(parents=True, exist_ok=True)
        (folder / file["path"]).write_bytes(base64.b64decode(file["content"]))
    return response


class CBoard:
    """The C driver `dut` of a folder, linked to libpanelbench."""

    def __init__(self, library, folder, profile):
        self.folder, self.profile = folder, profile
        self.header = (folder / "dut.h").read_text()
        pins = re.findall(r"^    DUT_PIN_(\w+),", self.header, re.M)
        names = ", ".join(f'"{pin.lower().replace("rail_", "rail.")}"' for pin in pins)
        steps = "\n".join(
            f'if (!strcmp(step, "{step}")) {{ return {call}; }}'
            for declaration, (step, call) in C_STEPS.items()
            if declaration in self.header
        )
        (folder / "board.c").write_text(BOARD.replace("PIN_NAMES", names).replace("STEPS", steps))
        nine_bits = f"-DNINE_BITS={int('9-bit word' in self.header)}"
        library.build(folder / "board", nine_bits, folder / "board.c", folder / "dut.c")

    def run(self, *steps, setting=None):
        done = subprocess.run(
            ["./board", self.profile, *steps],
            cwd=self.folder,
            env={"SETTING": setting} if setting else {},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def store(self, name, picture):
        """Packs a picture as the header describes, and gives the steps that load it."""
        red, green, _ = picture.split()
        if "_pack_pixel(" in self.header:
            packed = picture.tobytes()
        elif "DUT_PAGES" in self.header:
            columns = red.transpose(Image.Transpose.ROTATE_270).convert("1").tobytes()
            pages = picture.height // 8
            packed = b"".join(columns[pages - 1 - page :: pages] for page in range(pages))
        elif "DUT_MAX_LUMINANCE" in self.header:
            levels = green.point(lambda grey: grey // 17).tobytes()
            packed = bytes(a << 4 | b for a, b in zip(levels[::2], levels[1::2], strict=True))
        else:
            packed = red.convert("1").tobytes()
        (self.folder / name).write_bytes(packed)
        if "*red);" not in self.header:
            return [f"first={name}"]
        reds = ImageChops.subtract(red, green).convert("1").tobytes()
        (self.folder / f"{name}.red").write_bytes(reds)
        return [f"first={name}", f"second={name}.red"]

    def picture(self, name):
        return Image.open(self.folder / name).convert("RGB")


def complaints(output):
    """The lines of a CBoard's output about steps that failed and rules that were broken."""
    return [line for line in output.splitlines() if line.startswith(("failed:", "finding:"))]
