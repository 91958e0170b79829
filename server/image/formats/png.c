#include <png.h>
#include <string.h>

#include "base/memory.h"
#include "image/formats/formats.h"

struct reader {
    const struct encoded *file;
    size_t offset;
    struct error *error;
};

static void on_error(png_structp png, png_const_charp message)
{
    struct reader *reader = png_get_error_ptr(png);
    format_damaged("PNG", message, reader->error);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png;
    (void)message;
}

static void on_read(png_structp png, png_bytep bytes, size_t size)
{
    struct reader *reader = png_get_io_ptr(png);
    if (size > reader->file->size - reader->offset) {
        format_truncated("PNG", reader->file, reader->error);
        png_longjmp(png, 1);
    }
    memcpy(bytes, reader->file->bytes + reader->offset, size);
    reader->offset += size;
}

/* Text and colour profiles are of no use here, and may inflate to any size. */
static void skip_metadata(png_structp png)
{
    static const png_byte exif[] = "eXIf";
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, exif, 1);
}

static bool read_pixels(png_structp png, png_infop info, struct reader *reader, struct image *image)
{
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    skip_metadata(png);
    png_read_info(png, info);
    uint32_t width = png_get_image_width(png, info), height = png_get_image_height(png, info);
    size_t pixel_count = (size_t)width * height;
    if (!format_check_size("PNG", width, height, reader->error) ||
        !format_claim(reader->file, pixel_count, pixel_count, reader->error))
        return false;

    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);

    size_t row_bytes = png_get_rowbytes(png, info);
    *image = (struct image){width, height, COLOURS_RGB, memory_zeroed(height, row_bytes)};
    for (int pass = 0; pass < passes; pass++)
        for (size_t y = 0; y < height && !stop_is_due(); y++)
            png_read_row(png, image->pixels + y * row_bytes, NULL);
    if (!stop_check(reader->error))
        return false;
    png_read_end(png, info);
    if (png_get_channels(png, info) == 4)
        format_blend(image->pixels, pixel_count, reader->file->conversion->background,
                     image->pixels);

    png_bytep exif;
    png_uint_32 exif_size;
    if (png_get_eXIf_1(png, info, &exif_size, &exif))
        image_turn(image, format_exif_turn(exif, exif_size));
    return true;
}

static bool try_reading(png_structp png, png_infop info, struct reader *reader, struct image *image)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_pixels(png, info, reader, image);
}

bool png_file_decode(const struct encoded *file, struct image *image, struct error *error)
{
    struct reader reader = {.file = file, .error = error};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reader, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    png_set_read_fn(png, &reader, on_read);
    bool decoded = info ? try_reading(png, info, &reader, image)
                        : error_set(error, ERROR_INTERNAL, "libpng could not start");
    png_destroy_read_struct(&png, &info, NULL);
    return decoded;
}
