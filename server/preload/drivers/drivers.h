/*
 * The kernel's drivers, as its headers and Documentation/ define them. Call them after
 * machine_enter(). Each returns what its system call would, or a negated errno.
 */
#pragma once

#include "preload/machine.h"

long gpio_chip_ioctl(struct machine *machine, uint32_t command, void *argument);
long gpio_request_ioctl(struct machine *machine, struct gpio_request *request, uint32_t command,
                        void *argument);

void spi_start(struct machine *machine);
long spi_ioctl(struct machine *machine, enum node node, uint32_t command, void *argument);
/* One of `out` and `in` is NULL. */
long spi_read_or_write(struct machine *machine, enum node node, const void *out, void *in,
                       size_t size);

/* The address of I2C_SLAVE belongs to the open file, so the file's offset holds it. */
long i2c_ioctl(struct machine *machine, int file, uint32_t command, void *argument);
long i2c_read_or_write(struct machine *machine, int file, const void *out, void *in, size_t size);
