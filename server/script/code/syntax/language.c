/* Which language a text is in. Requests carry no file names, so its lines take a vote. */
#include <ctype.h>

#include "script/code/syntax/syntax.h"

static bool starts_any(struct span line, const char *starts)
{
    for (struct span rest = span_of(starts); rest.size;) {
        struct span start = span_split(&rest, '|');
        if (line.size >= start.size && span_same((struct span){line.text, start.size}, start))
            return true;
    }
    return false;
}

/* As in `TABLE = [`, which neither C nor a device tree has with such a name. */
static bool assigns_list(struct span line)
{
    struct span name = span_trim(span_split(&line, '='));
    for (size_t i = 0; i < name.size; i++) {
        if (!isalnum((unsigned char)name.text[i]) && name.text[i] != '_')
            return false;
    }
    return name.size && starts_any(span_trim(line), "[|bytearray(|bytes(|const(");
}

static bool is_python(struct span line)
{
    bool opens_block = span_ends(line, ":") && starts_any(line, "class |for |while |if |elif ");
    bool has_bytes = span_has(line, "b\"\\x") || span_has(line, "b'\\x") ||
                     starts_any(line, "b\"|b'") || span_has(line, "initsequence=");
    return opens_block || has_bytes || assigns_list(line) ||
           (starts_any(line, "def |async def ") && span_has(line, "(")) ||
           (starts_any(line, "from ") && span_has(line, " import ")) ||
           (starts_any(line, "self.|time.sleep") && !span_ends(line, ";"));
}

static bool is_rust(struct span line)
{
    return (starts_any(line, "fn |pub fn |async fn |pub async fn |pub(crate) fn ") &&
            span_has_any(line, "( <")) ||
           (span_ends(line, ";") && (span_has(line, "&[0x") || span_ends(line, ")?;")));
}

enum language language_of(struct span text)
{
    size_t python = 0, semicolons = 0;
    while (text.size) {
        struct span line = span_trim(span_split(&text, '\n'));
        if (starts_any(line, "#|//|*|/*"))
            continue;
        if (is_rust(line))
            return LANGUAGE_RUST;
        struct span code = span_trim(span_split(&line, '#'));
        semicolons += span_ends(code, ";");
        python += is_python(code);
    }
    return python > semicolons ? LANGUAGE_PYTHON : LANGUAGE_C;
}

bool looks_like_code(struct span text)
{
    while (text.size) {
        struct span line = span_trim(span_split(&text, '\n'));
        struct span code = span_trim(span_split(&line, '/'));
        if (span_ends(code, "};") || span_ends(code, "{") || span_is(code, "}") ||
            assigns_list(code) || starts_any(code, "#include |#define |def "))
            return true;
    }
    return false;
}
