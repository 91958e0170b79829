#include <webp/demux.h>

#include "base/memory.h"
#include "image/formats/formats.h"

/* libwebp keeps two RGBA canvases, and a third for a lossless frame. */
#define DECODER_BYTES_A_PIXEL 12

struct webp {
    struct frames frames;
    WebPAnimDecoder *decoder;
    uint8_t background;
    int elapsed_ms;
};

static bool webp_next(struct frames *frames, struct image *image, uint32_t *duration_ms,
                      struct error *error)
{
    struct webp *webp = (struct webp *)frames;
    uint8_t *rgba;
    int end_ms;
    if (!WebPAnimDecoderGetNext(webp->decoder, &rgba, &end_ms))
        return format_damaged("WebP", "its compressed pixels are damaged", error);
    *duration_ms = (uint32_t)end_ms - (uint32_t)webp->elapsed_ms;
    webp->elapsed_ms = end_ms;

    *image = image_create(frames->width, frames->height, COLOURS_RGB);
    format_blend(rgba, (size_t)image->width * image->height, webp->background, image->pixels);

    WebPChunkIterator exif;
    if (WebPDemuxGetChunk(WebPAnimDecoderGetDemuxer(webp->decoder), "EXIF", 1, &exif))
        image_turn(image, format_exif_turn(exif.chunk.bytes, exif.chunk.size));
    WebPDemuxReleaseChunkIterator(&exif);
    return true;
}

static void webp_close(struct frames *frames)
{
    WebPAnimDecoderDelete(((struct webp *)frames)->decoder);
    free(frames);
}

/* The decoder allocates its canvas at once, so the size is read without it. */
static bool read_structure(const struct encoded *file, struct frames *frames, struct error *error)
{
    WebPDemuxState state = WEBP_DEMUX_PARSE_ERROR;
    WebPDemuxer *demuxer = WebPDemuxPartial(&(WebPData){file->bytes, file->size}, &state);
    frames->width = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH);
    frames->height = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT);
    frames->count = WebPDemuxGetI(demuxer, WEBP_FF_FRAME_COUNT);
    WebPDemuxDelete(demuxer);

    if (state == WEBP_DEMUX_PARSING_HEADER || state == WEBP_DEMUX_PARSED_HEADER)
        return format_truncated("WebP", file, error);
    if (state != WEBP_DEMUX_DONE || !frames->count)
        return format_damaged("WebP", "its chunks are damaged", error);
    size_t pixel_count = (size_t)frames->width * frames->height;
    return format_check_size("WebP", frames->width, frames->height, error) &&
           format_claim(file, pixel_count, pixel_count * DECODER_BYTES_A_PIXEL, error);
}

struct frames *webp_frames_open(const struct encoded *file, struct error *error)
{
    struct webp webp = {.frames = {.next = webp_next, .close = webp_close},
                        .background = file->conversion->background};
    if (!read_structure(file, &webp.frames, error))
        return NULL;
    webp.decoder = WebPAnimDecoderNew(&(WebPData){file->bytes, file->size}, NULL);
    if (!webp.decoder) {
        format_damaged("WebP", "its header is damaged", error);
        return NULL;
    }
    return memory_copy(&webp, sizeof webp);
}
