#include "image/animation.h"

#include "base/memory.h"
#include "image/formats/formats.h"

#define UNSET_FRAME_MS 10u

struct animation {
    struct encoded file;
    struct conversion conversion;
    struct claim claim;
    struct frames *frames;
    uint32_t frame_count;
    uint32_t frames_read;
};

static bool check_length(const struct frames *frames, struct error *error)
{
    uint64_t pixels = (uint64_t)frames->width * frames->height * frames->count;
    if (frames->count <= ANIMATION_MAX_FRAMES &&
        pixels <= ANIMATION_MAX_MEGAPIXELS * UINT64_C(1000000))
        return true;
    return error_set(error, ERROR_INVALID_ARGUMENT,
                     "the animation is too long: it has %u frames of %ux%u pixels, and the limit "
                     "is %u frames and %u megapixels in all; shorten it or scale it down",
                     frames->count, frames->width, frames->height, ANIMATION_MAX_FRAMES,
                     ANIMATION_MAX_MEGAPIXELS);
}

struct animation *animation_open(const uint8_t *file, size_t size,
                                 const struct conversion *conversion, struct budget *budget,
                                 struct error *error)
{
    struct animation *animation = memory_zeroed(1, sizeof *animation);
    animation->file = (struct encoded){file, size, &animation->conversion, &animation->claim};
    animation->claim.budget = budget;
    animation->conversion = *conversion;
    animation->frames = frames_open(&animation->file, error);
    if (!animation->frames || !check_length(animation->frames, error)) {
        animation_close(animation);
        return NULL;
    }
    animation->frame_count = animation->frames->count;
    return animation;
}

void animation_close(struct animation *animation)
{
    if (!animation)
        return;
    if (animation->frames)
        animation->frames->close(animation->frames);
    claim_release(&animation->claim);
    free(animation);
}

uint32_t animation_frame_count(const struct animation *animation)
{
    return animation->frame_count;
}

bool animation_next(struct animation *animation, struct image *picture, uint32_t *duration_ms,
                    struct error *error)
{
    *picture = (struct image){0};
    if (animation->frames_read == animation->frame_count) {
        animation->frames->close(animation->frames);
        animation->frames = frames_open(&animation->file, error);
        animation->frames_read = 0;
        if (!animation->frames)
            return false;
    }
    animation->frames_read++;
    if (!animation->frames->next(animation->frames, picture, duration_ms, error)) {
        image_clear(picture);
        return error_prefix(error, "frame %u", animation->frames_read);
    }
    if (*duration_ms <= UNSET_FRAME_MS)
        *duration_ms = ANIMATION_DEFAULT_FRAME_MS;
    return image_convert(picture, &animation->conversion, error);
}
