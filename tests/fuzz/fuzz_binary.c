/*
 * Binary files. Checksums would keep a fuzzer from ever getting inside an archive, so the input is
 * also cut at each form feed, and its pieces become the parts of a session and of a workbook.
 */
#include <zip.h>

#include "base/memory.h"
#include "script/import.h"
#include "script/span.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void import(const uint8_t *data, size_t size)
{
    struct script script = {0};
    struct findings findings = {0};
    struct error error;
    script_import(data, size, &(struct import_options){0}, &script, &findings, &error);
    findings_clear(&findings);
    script_clear(&script);
}

static void import_zipped(struct span pieces, const char *const *names)
{
    zip_source_t *file = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_source_keep(file);
    zip_t *zip = zip_open_from_source(file, ZIP_TRUNCATE, NULL);
    for (; *names; names++) {
        struct span piece = span_split(&pieces, '\f');
        zip_int64_t index =
            zip_file_add(zip, *names, zip_source_buffer(zip, piece.text, piece.size, 0), 0);
        zip_set_file_compression(zip, (zip_uint64_t)index, ZIP_CM_STORE, 0);
    }
    zip_close(zip);
    zip_stat_t stated;
    zip_source_stat(file, &stated);
    uint8_t *bytes = memory_zeroed(stated.size, 1);
    zip_source_open(file);
    zip_source_read(file, bytes, stated.size);
    zip_source_close(file);
    import(bytes, stated.size);
    free(bytes);
    zip_source_free(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const session[] = {"metadata", "logic-1-1", "logic-1-2", "version", NULL};
    static const char *const workbook[] = {"xl/workbook.xml", "xl/_rels/workbook.xml.rels",
                                           "xl/sharedStrings.xml", "xl/1.xml", NULL};
    struct span input = {(const char *)data, size};
    if (span_starts(input, "<"))
        import_zipped(input, workbook);
    else if (span_starts(input, "["))
        import_zipped(input, session);
    else
        import(data, size);
    return 0;
}
