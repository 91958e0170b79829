#include "script/code/preprocessor.h"

#include "base/memory.h"
#include "script/code/constants.h"
#include "script/code/macros.h"
#include "script/code/syntax/syntax.h"

/* u8g2's tables are written with macros of its header. Each stands for operations of layouts.c. */
static const char known_macros[] =
    "#define U8X8_C(c) U8X8_MSG_CAD_SEND_CMD, (c)\n"
    "#define U8X8_A(a) U8X8_MSG_CAD_SEND_ARG, (a)\n"
    "#define U8X8_D1(d) U8X8_MSG_CAD_SEND_DATA, (d)\n"
    "#define U8X8_CA(c, a) U8X8_C(c), U8X8_A(a)\n"
    "#define U8X8_CAA(c, a, b) U8X8_CA(c, a), U8X8_A(b)\n"
    "#define U8X8_CAAA(c, a, b, d) U8X8_CAA(c, a, b), U8X8_A(d)\n"
    "#define U8X8_CAAAA(c, a, b, d, e) U8X8_CAAA(c, a, b, d), U8X8_A(e)\n"
    "#define U8X8_A4(a, b, c, d) U8X8_A(a), U8X8_A(b), U8X8_A(c), U8X8_A(d)\n"
    "#define U8X8_A8(a, b, c, d, e, f, g, h) U8X8_A4(a, b, c, d), U8X8_A4(e, f, g, h)\n"
    "#define U8X8_START_TRANSFER() U8X8_MSG_CAD_START_TRANSFER\n"
    "#define U8X8_END_TRANSFER() U8X8_MSG_CAD_END_TRANSFER\n"
    "#define U8X8_DLY(ms) 0xFE, (ms)\n"
    "#define U8X8_END() 0xFF\n";

struct conditional {
    bool is_active;
    bool is_settled;               /* no later branch can be taken */
    unsigned trusted_levels;       /* of this one and those around it, that were taken on trust */
    const struct token *undefined; /* a name whose value had to be assumed, or NULL */
    const struct token *doubt; /* the same, of this one or one around it, unless it is a guard */
    const struct token *unreported; /* the word of the branch that the assumption decided */
    uint32_t line;
    const struct token *selector; /* the first name that had to be assumed */
    bool has_variants;            /* it has an #elif */
    bool has_left_out_bytes;
};

struct preprocessor {
    struct importer *importer;
    struct macros macros;
    struct source *source; /* the header being read; NULL in the main file */
    struct conditional *items;
    size_t count;
    size_t capacity;
    unsigned trusted_levels;
    bool has_assumed;
};

static void read_source(struct preprocessor *preprocessor, struct range source,
                        struct tokens *output);

static struct conditional *innermost(const struct preprocessor *preprocessor)
{
    return &preprocessor->items[preprocessor->count - 1];
}

static struct token truth_token(bool truth)
{
    return (struct token){.text = truth ? "1" : "0", .size = 1, .kind = TOKEN_WORD};
}

static bool is_trusting(const struct preprocessor *preprocessor)
{
    return !preprocessor->source &&
           innermost(preprocessor)[-1].trusted_levels < preprocessor->trusted_levels;
}

static bool assume(struct preprocessor *preprocessor, const struct token *name)
{
    struct conditional *conditional = innermost(preprocessor);
    if (token_is(name, "__cplusplus"))
        return false;
    preprocessor->has_assumed |= !preprocessor->source;
    if (!conditional->undefined)
        conditional->undefined =
            arena_copy(&preprocessor->macros.sources->arena, name, sizeof *name);
    return is_trusting(preprocessor);
}

static bool is_defined(struct preprocessor *preprocessor, const struct token *name)
{
    struct macro *macro = names_get(&preprocessor->macros.names, token_span(name));
    if (macro && macro->given)
        macro->given->is_used = true;
    return macro || assume(preprocessor, name);
}

static bool condition_holds(struct preprocessor *preprocessor, struct range line)
{
    struct tokens asked = {0}, expanded = {0}, numbers = {0};
    for (const struct token *token = line.at; token < line.end; token++) {
        bool asks = token_is(token, "defined");
        bool has_parentheses = asks && token_is(token + 1, "(");
        tokens_add(&asked, asks ? truth_token(is_defined(preprocessor, token + 1 + has_parentheses))
                                : *token);
        token += has_parentheses ? MIN(3, line.end - token - 1) : asks;
    }
    preprocessor->macros.in_condition = true;
    macros_expand(&preprocessor->macros, tokens_finish(&asked), &expanded);
    preprocessor->macros.in_condition = false;
    for (struct range rest = tokens_finish(&expanded); !range_is_empty(rest); rest.at++) {
        const struct token *token = rest.at;
        bool is_true = token_is_name(token) && token_is(token, "true");
        if (token_is_name(token) && !is_true && !token_is(token, "false"))
            is_true = assume(preprocessor, token);
        tokens_add(&numbers, token_is_name(token) ? truth_token(is_true) : *token);
        rest.at += token_is_call(token) ? token[1].to_close + 1 : 0;
    }
    struct parser parser = {preprocessor->importer, &preprocessor->macros.meanings};
    int64_t value = fold(parse_expression(&parser, tokens_finish(&numbers)));
    parser_clear(&parser);
    tokens_clear(&asked);
    tokens_clear(&expanded);
    tokens_clear(&numbers);
    return value == UNKNOWN ? assume(preprocessor, line.at) : value != 0;
}

static void enter_branch(struct preprocessor *preprocessor, const struct token *word,
                         struct range rest)
{
    struct conditional *conditional = innermost(preprocessor);
    bool is_guard = token_is(word, "ifndef"); /* most often, so it is never assumed away */
    const struct token *earlier = conditional->undefined;
    conditional->undefined = NULL;
    if (conditional->is_settled)
        conditional->is_active = false;
    else if (token_is(word, "ifdef"))
        conditional->is_active = is_defined(preprocessor, rest.at);
    else if (is_guard)
        conditional->is_active = !is_defined(preprocessor, rest.at) || conditional->undefined;
    else
        conditional->is_active = token_is(word, "else") || condition_holds(preprocessor, rest);
    conditional->is_settled |= conditional->is_active;
    conditional->undefined = conditional->undefined ? conditional->undefined : earlier;
    conditional->has_variants |= token_is(word, "elif");
    if (!conditional->undefined || is_guard)
        return;
    conditional->selector = earlier ? conditional->selector : conditional->undefined;
    conditional->doubt = conditional->undefined;
    conditional->trusted_levels = conditional[-1].trusted_levels + is_trusting(preprocessor);
    if (!conditional->is_active || !token_is(word, "else"))
        conditional->unreported = word;
}

/* Says that an assumption decided about this code. In headers, only bytes are worth it. */
static void report_assumption(struct preprocessor *preprocessor, struct range code)
{
    struct conditional *conditional = innermost(preprocessor);
    while (conditional > preprocessor->items && !conditional->undefined &&
           !conditional->is_active && conditional + UINT8_MAX > innermost(preprocessor))
        conditional--;
    const struct token *word = conditional->unreported;
    if (!word)
        return;
    while (word->is_included && !range_is_empty(code) &&
           !(token_is_hex(code.at) && token_is_any(code.at + 1, ", )")))
        code.at++;
    if (range_is_empty(code))
        return;
    struct span name = token_span(conditional->undefined);
    import_at(preprocessor->importer, word->line);
    import_open_value(
        preprocessor->importer, name,
        span_of(conditional->trusted_levels > conditional[-1].trusted_levels ? "1" : "undefined"));
    import_note(
        preprocessor->importer, &import_condition,
        "%.*s is not defined, and the code under %s #%.*s is %s. To settle it, give -D %.*s.",
        SPAN_SHOWN(name), word->is_included ? "a header's" : "this", SPAN_SHOWN(token_span(word)),
        conditional->is_active ? "taken" : "left out", SPAN_SHOWN(name));
    conditional->unreported = NULL;
}

static bool has_bytes(struct preprocessor *preprocessor, struct range code)
{
    for (const struct token *token = code.at; token < code.end; token++) {
        const struct shape *shape =
            token_is_call(token) ? shape_of_call(&preprocessor->macros.meanings, token) : NULL;
        if (shape ? shape->action <= ACTION_QUEUE
                  : token_is_hex(token) && token_is_any(token + 1, ", }"))
            return true;
    }
    return false;
}

/* To the scanner, #error is a comment. */
static bool ends_in_refusal(const struct token *endif)
{
    const struct token *last = endif - 1;
    return token_is(last, "else") && last[-1].kind == TOKEN_DIRECTIVE &&
           span_has((struct span){last->text, (size_t)(endif->text - last->text)}, "#error");
}

static void end_conditional(struct preprocessor *preprocessor, const struct token *endif)
{
    const struct conditional *ended = &preprocessor->items[--preprocessor->count];
    if (preprocessor->source || !ended->selector || !ended->has_left_out_bytes)
        return;
    if (ended->is_settled ? ended->is_active && ends_in_refusal(endif) : ended->has_variants)
        *LIST_PUSH(&preprocessor->macros.sources->gaps) =
            (struct gap){ended->line, endif->line, token_span(ended->selector)};
}

static void read_header(struct preprocessor *preprocessor, struct source *header, uint32_t line,
                        struct tokens *output)
{
    struct source *includer = preprocessor->source;
    if (header->is_open || header->was_read ||
        !source_load(preprocessor->macros.sources, header, line))
        return;
    struct span text = {buffer_text(&header->text), header->text.size};
    macros_spend(&preprocessor->macros, text.size / UINT8_MAX, output);
    header->was_read = header->file->is_read_first || span_has(text, "pragma once");
    header->is_open = true;
    preprocessor->source = header;
    read_source(preprocessor, tokens_range(&header->tokens), output);
    preprocessor->source = includer;
    header->is_open = false;
}

/* One that cannot be followed stays as a single mark, for the parser to judge by its place. */
static void include(struct preprocessor *preprocessor, struct range line, struct tokens *output)
{
    struct sources *sources = preprocessor->macros.sources;
    const struct token *last = line.end - 1;
    if (line.end - line.at < (last->kind == TOKEN_STRING ? 3 : 4))
        return;
    struct span path = {line.at[2].text + 1, last->text + last->size - line.at[2].text - 2};
    struct source *header =
        macros_spend(&preprocessor->macros, sources_search_cost(sources), output)
            ? sources_find(sources, path, preprocessor->source)
            : NULL;
    if (header) {
        read_header(preprocessor, header, line.at->line, output);
        return;
    }
    if (last->kind == TOKEN_STRING)
        sources_lack(sources, path);
    struct token mark = *line.at;
    mark.kind = TOKEN_MARK;
    mark.size = last->text + last->size - mark.text;
    tokens_add(output, mark);
}

static void define(struct preprocessor *preprocessor, struct range line)
{
    struct macro *macro = macros_define(&preprocessor->macros, line);
    if (macro)
        macro->doubt = innermost(preprocessor)->doubt;
}

static void obey(struct preprocessor *preprocessor, struct range line, struct tokens *output)
{
    const struct token *word = line.at + 1;
    struct range rest = {MIN(word + 1, line.end), line.end};
    struct conditional outer = *innermost(preprocessor);
    import_at(preprocessor->importer, line.at->line);
    if (span_starts(token_span(word), "if")) {
        *LIST_PUSH(preprocessor) = (struct conditional){.is_settled = !outer.is_active,
                                                        .trusted_levels = outer.trusted_levels,
                                                        .doubt = outer.doubt,
                                                        .line = word->line};
        enter_branch(preprocessor, word, rest);
    } else if (span_is_any(token_span(word), "define undef include")) {
        if (outer.is_active && token_is(word, "define"))
            define(preprocessor, rest);
        else if (outer.is_active && token_is(word, "undef"))
            names_put(&preprocessor->macros.names, token_span(rest.at), NULL);
        else if (outer.is_active)
            include(preprocessor, line, output);
    } else if (preprocessor->count == 1) {
        import_note_unread(preprocessor->importer, span_of(range_text(line).text));
    } else if (token_is(word, "endif")) {
        end_conditional(preprocessor, line.at);
    } else {
        enter_branch(preprocessor, word, rest);
    }
}

static void read_source(struct preprocessor *preprocessor, struct range source,
                        struct tokens *output)
{
    while (!range_is_empty(source) && !importer_failed(preprocessor->importer)) {
        struct range part = {source.at, source.at};
        while (part.end < source.end && part.end->kind != TOKEN_DIRECTIVE)
            part.end++;
        if (range_is_empty(part)) {
            part = range_line(source);
            obey(preprocessor, part, output);
        } else {
            report_assumption(preprocessor, part);
            if (innermost(preprocessor)->is_active)
                macros_expand(&preprocessor->macros, part, output);
            else if (innermost(preprocessor)->selector && has_bytes(preprocessor, part))
                innermost(preprocessor)->has_left_out_bytes = true;
        }
        macros_spend(&preprocessor->macros, part.end - part.at, output);
        source.at = part.end;
    }
}

static void expand_defines(struct preprocessor *preprocessor)
{
    struct sources *sources = preprocessor->macros.sources;
    for (size_t i = 0; i < sources->define_count; i++) {
        struct define *given = &sources->defines[i];
        macros_expand(&preprocessor->macros, tokens_range(&given->value), &given->expanded);
        macros_spend(&preprocessor->macros, given->expanded.count * sources->define_count,
                     &given->expanded);
        tokens_finish(&given->expanded);
    }
}

bool preprocess(struct sources *sources, struct range source, unsigned trusted_levels,
                struct tokens *output)
{
    struct importer *importer = sources->importer;
    struct preprocessor preprocessor = {
        .importer = importer, .macros.sources = sources, .trusted_levels = trusted_levels};
    struct tokens known = {0};
    *LIST_PUSH(&preprocessor) = (struct conditional){.is_active = true}; /* for the whole file */
    tokenize(span_of(known_macros), &known, &importer->error);
    read_source(&preprocessor, tokens_range(&known), output);
    for (size_t i = 0; i < sources->define_count; i++)
        macros_give(&preprocessor.macros, &sources->defines[i]);
    for (size_t i = 0; i < sources->count; i++) {
        if (sources->items[i].file->is_read_first)
            read_header(&preprocessor, &sources->items[i], 0, output);
    }
    read_source(&preprocessor, source, output);
    if (!innermost(&preprocessor)->is_active)
        import_note(importer, &import_unread_traffic,
                    "No #endif follows, so the rest of the file is left out. Add one.");
    expand_defines(&preprocessor);
    tokens_finish(output);
    tokens_clear(&known);
    free(preprocessor.items);
    macros_clear(&preprocessor.macros);
    return preprocessor.has_assumed;
}
