#include "link/usb_search.h"

#include <dirent.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/buffer.h"
#include "base/memory.h"

/* The USB IDs are a build option and may be shared with other devices, so the name decides. */
#define BRIDGE_PRODUCT "Panelbench bridge"
#define CDC_PREFIX "ttyACM"

struct attribute {
    char text[128];
};

/* A port's `device` is a USB interface, whose parent has the strings. Gives "" for none. */
static struct attribute usb_attribute(const char *tty_class, const char *tty, const char *name)
{
    struct attribute attribute = {""};
    char *path = memory_format("%s/%s/device/../%s", tty_class, tty, name);
    FILE *file = fopen(path, "re");
    free(path);
    if (!file)
        return attribute;
    if (!fgets(attribute.text, sizeof attribute.text, file))
        *attribute.text = '\0';
    attribute.text[strcspn(attribute.text, "\n")] = '\0';
    fclose(file);
    return attribute;
}

static int is_cdc_port(const struct dirent *entry)
{
    return strncmp(entry->d_name, CDC_PREFIX, strlen(CDC_PREFIX)) == 0;
}

static void explain(size_t matches, const char *serial_number, const struct buffer *present,
                    struct error *error)
{
    if (!present->size)
        error_set(error, ERROR_UNAVAILABLE,
                  "no bridge is plugged in; connect a Pico that has been flashed with "
                  "panelbench-bridge.uf2");
    else if (matches)
        error_set(error, ERROR_UNAVAILABLE,
                  "several bridges are plugged in; set \"bridge\" to one of: %s",
                  buffer_text(present));
    else
        error_set(
            error, ERROR_UNAVAILABLE,
            "the bridge usb:%s is not plugged in; connect it, or set \"bridge\" to one of: %s",
            serial_number, buffer_text(present));
}

void usb_list_bridges(const char *tty_class, struct usb_bridges *bridges)
{
    struct dirent **entries = NULL;
    int count = scandir(tty_class, &entries, is_cdc_port, versionsort);
    for (int i = 0; i < count; i++) {
        const char *tty = entries[i]->d_name;
        if (strcasecmp(usb_attribute(tty_class, tty, "product").text, BRIDGE_PRODUCT) == 0) {
            struct usb_bridge *bridge = LIST_PUSH(bridges);
            snprintf(bridge->serial_number, sizeof bridge->serial_number, "%s",
                     usb_attribute(tty_class, tty, "serial").text);
            snprintf(bridge->tty, sizeof bridge->tty, "%.*s", (int)sizeof bridge->tty - 1, tty);
        }
        free(entries[i]);
    }
    free(entries);
}

char *usb_search(const char *tty_class, const char *serial_number, struct error *error)
{
    struct usb_bridges bridges = {0};
    struct buffer present = {0};
    char *found = NULL;
    size_t matches = 0;
    usb_list_bridges(tty_class, &bridges);
    for (size_t i = 0; i < bridges.count; i++) {
        const struct usb_bridge *bridge = &bridges.items[i];
        buffer_printf(&present, "%susb:%s (%s)", i ? ", " : "", bridge->serial_number, bridge->tty);
        if ((!serial_number || strcasecmp(bridge->serial_number, serial_number) == 0) && !matches++)
            found = memory_string(bridge->tty);
    }
    free(bridges.items);
    if (matches != 1) {
        explain(matches, serial_number, &present, error);
        free(found);
        found = NULL;
    }
    buffer_clear(&present);
    return found;
}
