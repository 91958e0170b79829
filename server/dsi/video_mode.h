/* The timing and format of a video stream. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum pixel_format {
    PIXELS_RGB888,
    PIXELS_RGB666_LOOSE,
    PIXELS_RGB666_PACKED,
    PIXELS_RGB565
};
enum video_traffic {
    VIDEO_BURST,
    VIDEO_SYNC_EVENTS,
    VIDEO_SYNC_PULSES
};

/* In pixels or lines. The back porch excludes the sync pulse, as in Linux. */
struct video_axis {
    uint32_t active;
    uint32_t front_porch;
    uint32_t sync;
    uint32_t back_porch;
};

struct video_mode {
    struct video_axis horizontal;
    struct video_axis vertical;
    uint32_t pixel_clock_hz;
    uint8_t lanes;
    enum pixel_format format;
    enum video_traffic traffic;
    uint64_t lane_bps; /* 0 for the least that carries the pixels */
    bool stops_clock;  /* a non-continuous clock: the clock lane rests between bursts */
};

uint32_t video_axis_total(const struct video_axis *axis);
double video_refresh_hz(const struct video_mode *mode);

/* The rate of each lane: the least that carries the pixels uncompressed, and the one in use. */
uint64_t video_least_lane_bps(const struct video_mode *mode);
uint64_t video_lane_bps(const struct video_mode *mode);

/* As profiles spell them, by value, ending with NULL. */
extern const char *const pixel_format_names[];
extern const char *const video_traffic_names[];
