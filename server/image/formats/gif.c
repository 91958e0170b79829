/* giflib's record-by-record calls: DGifSlurp() would hold every frame at once. */
#include <gif_lib.h>
#include <string.h>

#include "base/memory.h"
#include "image/formats/formats.h"

#define MS_PER_DELAY_UNIT 10

struct gif {
    struct frames frames;
    struct encoded file;
    size_t offset;
    bool ran_out;
    GifFileType *handle;
    GraphicsControlBlock control; /* of the frame that is being read */
    struct image canvas;          /* what the next frame is drawn on */
};

static int on_read(GifFileType *handle, GifByteType *bytes, int size)
{
    struct gif *gif = handle->UserData;
    if ((size_t)size > gif->file.size - gif->offset) {
        gif->ran_out = true;
        return 0;
    }
    memcpy(bytes, gif->file.bytes + gif->offset, (size_t)size);
    gif->offset += (size_t)size;
    return size;
}

static bool refuse(const struct gif *gif, int code, struct error *error)
{
    if (gif->ran_out)
        return format_truncated("GIF", &gif->file, error);
    const char *cause = GifErrorString(code);
    return format_damaged("GIF", cause ? cause : "a frame is missing", error);
}

static bool start_over(struct gif *gif, struct error *error)
{
    int code = 0;
    DGifCloseFile(gif->handle, NULL);
    gif->offset = 0;
    gif->handle = DGifOpen(gif, on_read, &code);
    return gif->handle || refuse(gif, code, error);
}

static bool read_extension(struct gif *gif)
{
    int code;
    GifByteType *block;
    if (!DGifGetExtension(gif->handle, &code, &block))
        return false;
    if (block && code == GRAPHICS_EXT_FUNC_CODE)
        DGifExtensionToGCB(block[0], block + 1, &gif->control);
    while (block)
        if (!DGifGetExtensionNext(gif->handle, &block))
            return false;
    return true;
}

/* Reads up to a frame's pixels. Some encoders leave out the trailer after the last frame. */
static bool find_frame(struct gif *gif, bool *found)
{
    gif->control = (GraphicsControlBlock){.TransparentColor = NO_TRANSPARENT_COLOR};
    GifRecordType type = TERMINATE_RECORD_TYPE;
    if (gif->offset < gif->file.size && !DGifGetRecordType(gif->handle, &type))
        return false;
    while (type == EXTENSION_RECORD_TYPE)
        if (!read_extension(gif) || !DGifGetRecordType(gif->handle, &type))
            return false;
    *found = type == IMAGE_DESC_RECORD_TYPE;
    return !*found || DGifGetImageHeader(gif->handle);
}

static bool skip_pixels(struct gif *gif)
{
    GifByteType *block;
    do {
        if (!DGifGetCodeNext(gif->handle, &block))
            return false;
    } while (block);
    return true;
}

/* Counts the frames, and grows the canvas to hold any that stick out of it. */
static bool survey(struct gif *gif, struct error *error)
{
    struct frames *frames = &gif->frames;
    frames->width = (uint32_t)gif->handle->SWidth;
    frames->height = (uint32_t)gif->handle->SHeight;
    for (bool found;; frames->count++) {
        if (!find_frame(gif, &found) || (found && !skip_pixels(gif)))
            return refuse(gif, gif->handle->Error, error);
        if (!found)
            break;
        const GifImageDesc *frame = &gif->handle->Image;
        if (!format_check_size("GIF", (uint32_t)frame->Width, (uint32_t)frame->Height, error))
            return false;
        frames->width = MAX(frames->width, (uint32_t)(frame->Left + frame->Width));
        frames->height = MAX(frames->height, (uint32_t)(frame->Top + frame->Height));
    }
    if (!frames->count)
        return format_truncated("GIF", &gif->file, error);
    size_t pixel_count = (size_t)frames->width * frames->height;
    return format_check_size("GIF", frames->width, frames->height, error) &&
           format_claim(&gif->file, pixel_count, pixel_count * 3, error);
}

static uint8_t *frame_row(const struct gif *gif, const struct image *image, int y)
{
    const GifImageDesc *frame = &gif->handle->Image;
    return image->pixels + ((size_t)(frame->Top + y) * image->width + (size_t)frame->Left) * 3;
}

static bool draw_row(struct gif *gif, const ColorMapObject *palette, uint8_t *rgb)
{
    GifPixelType indices[IMAGE_MAX_SIDE_PX];
    int width = gif->handle->Image.Width;
    if (!DGifGetLine(gif->handle, indices, width))
        return false;
    for (int x = 0; x < width; x++, rgb += 3) {
        if (indices[x] == gif->control.TransparentColor)
            continue;
        GifColorType colour =
            indices[x] < palette->ColorCount ? palette->Colors[indices[x]] : (GifColorType){0};
        rgb[0] = colour.Red;
        rgb[1] = colour.Green;
        rgb[2] = colour.Blue;
    }
    return true;
}

static bool draw_frame(struct gif *gif, struct image *image, struct error *error)
{
    static const struct pass {
        int first, step;
    } interlaced[] = {{0, 8}, {4, 8}, {2, 4}, {1, 2}, {0}}, plain[] = {{0, 1}, {0}};

    const GifImageDesc *frame = &gif->handle->Image;
    const ColorMapObject *palette = frame->ColorMap ? frame->ColorMap : gif->handle->SColorMap;
    if (!palette)
        return format_damaged("GIF", "it has no palette", error);
    for (const struct pass *pass = frame->Interlace ? interlaced : plain; pass->step; pass++)
        for (int y = pass->first; y < frame->Height && !stop_is_due(); y += pass->step)
            if (!draw_row(gif, palette, frame_row(gif, image, y)))
                return refuse(gif, gif->handle->Error, error);
    return stop_check(error);
}

/* As in browsers, "restore to background" makes the frame's area transparent. */
static void dispose_of_frame(struct gif *gif, const struct image *image)
{
    const GifImageDesc *frame = &gif->handle->Image;
    size_t row_bytes = (size_t)frame->Width * 3;
    for (int y = 0; y < frame->Height; y++) {
        uint8_t *row = frame_row(gif, &gif->canvas, y);
        if (gif->control.DisposalMode == DISPOSE_BACKGROUND)
            memset(row, gif->file.conversion->background, row_bytes);
        else if (gif->control.DisposalMode != DISPOSE_PREVIOUS)
            memcpy(row, frame_row(gif, image, y), row_bytes);
    }
}

static bool gif_next(struct frames *frames, struct image *image, uint32_t *duration_ms,
                     struct error *error)
{
    struct gif *gif = (struct gif *)frames;
    bool found;
    if (!find_frame(gif, &found) || !found)
        return refuse(gif, gif->handle->Error, error);
    *image = image_copy(&gif->canvas);
    if (!draw_frame(gif, image, error))
        return false;
    dispose_of_frame(gif, image);
    *duration_ms = (uint32_t)gif->control.DelayTime * MS_PER_DELAY_UNIT;
    return true;
}

static void gif_close(struct frames *frames)
{
    struct gif *gif = (struct gif *)frames;
    DGifCloseFile(gif->handle, NULL);
    image_clear(&gif->canvas);
    free(gif);
}

struct frames *gif_frames_open(const struct encoded *file, struct error *error)
{
    struct gif *gif = memory_zeroed(1, sizeof *gif);
    gif->frames = (struct frames){.next = gif_next, .close = gif_close};
    gif->file = *file;
    if (!start_over(gif, error) || !survey(gif, error) || !start_over(gif, error)) {
        gif_close(&gif->frames);
        return NULL;
    }
    gif->canvas = image_create(gif->frames.width, gif->frames.height, COLOURS_RGB);
    memset(gif->canvas.pixels, file->conversion->background, image_size_bytes(&gif->canvas));
    return &gif->frames;
}
