#include "script/code/preprocessor.h"

#include <string.h>

#include "base/memory.h"
#include "script/code/expression.h"
#include "script/code/shapes.h"
#include "script/code/sources.h"

enum {
    DEEPEST_EXPANSION = 32,
    MOST_WORK = 4 * MOST_TOKENS,
};

struct macro {
    bool takes_arguments;
    bool is_expanding;
    struct range parameters;
    struct range body;
};

struct conditional {
    bool is_active;
    bool is_settled;               /* no later branch can be taken */
    const struct token *undefined; /* a name whose value had to be assumed, or NULL */
};

struct preprocessor {
    struct importer *importer;
    struct sources *sources;
    struct source *source; /* the header being read; NULL in the main file */
    struct arena arena;
    struct names macros;
    struct conditional *items;
    size_t count;
    size_t capacity;
    bool undefined_value;
    bool has_assumed;
    size_t work;
    unsigned depth;
};

static void expand(struct preprocessor *preprocessor, struct range source, struct tokens *output);

static bool spend(struct preprocessor *preprocessor, size_t work, const struct tokens *output)
{
    struct importer *importer = preprocessor->importer;
    preprocessor->work += work;
    if (!importer_failed(importer) &&
        (preprocessor->work > MOST_WORK || output->count > MOST_TOKENS))
        error_set(&importer->error, ERROR_RESOURCE_EXHAUSTED,
                  "the file's macros expand past the limit of %d words and signs; cut out the "
                  "sequence that you need",
                  MOST_TOKENS);
    return !importer_failed(importer);
}

/* The argument for a name in a macro's body, if that name is a parameter. */
static bool find_argument(const struct macro *macro, const struct token *name,
                          struct range arguments, struct range *argument)
{
    for (struct range rest = macro->parameters; !range_is_empty(rest);) {
        struct range parameter = range_split(&rest, ",");
        bool takes_rest = token_is(parameter.end - 1, ".");
        struct span wanted =
            token_is(parameter.at, ".") ? span_of("__VA_ARGS__") : token_span(parameter.at);
        *argument = takes_rest ? arguments : range_split(&arguments, ",");
        if (wanted.size == name->size && memcmp(wanted.text, name->text, name->size) == 0)
            return true;
    }
    return false;
}

static void substitute(struct preprocessor *preprocessor, const struct macro *macro,
                       const struct token *use, struct tokens *output)
{
    struct range arguments = macro->takes_arguments ? range_inside(use + 1) : macro->parameters;
    size_t cost =
        1 + (arguments.end - arguments.at) + (macro->parameters.end - macro->parameters.at);
    for (const struct token *token = macro->body.at; token < macro->body.end; token++) {
        struct range argument;
        struct token copy = *token;
        copy.macro = use->macro ? use->macro : macro->takes_arguments ? NULL : use->text;
        copy.line = use->line;
        if (!spend(preprocessor, token_is_name(token) ? cost : 1, output))
            return;
        if (token_is_name(token) && find_argument(macro, token, arguments, &argument))
            expand(preprocessor, argument, output);
        else if (!token_is(token, "#") ||
                 !token_is(token + 1 + token_is(token + 1, "#"), "__VA_ARGS__"))
            tokens_add(output, copy);
    }
}

static void expand_macro(struct preprocessor *preprocessor, struct macro *macro,
                         const struct token *use, struct tokens *output)
{
    struct tokens substituted = {0};
    size_t first = MAX(output->count, EDGE_TOKENS);
    preprocessor->depth++;
    substitute(preprocessor, macro, use, &substituted);
    macro->is_expanding = true;
    expand(preprocessor, tokens_finish(&substituted), output);
    macro->is_expanding = false;
    preprocessor->depth--;
    for (size_t i = first; i < output->count; i++)
        output->items[i].starts_line = i == first && use->starts_line;
    tokens_clear(&substituted);
}

static void expand(struct preprocessor *preprocessor, struct range source, struct tokens *output)
{
    while (!range_is_empty(source) && spend(preprocessor, 1, output)) {
        const struct token *token = source.at++;
        struct macro *macro =
            token_is_name(token) ? names_get(&preprocessor->macros, token_span(token)) : NULL;
        if (!macro || macro->is_expanding || preprocessor->depth > DEEPEST_EXPANSION ||
            (macro->takes_arguments &&
             !(token_is_call(token) && source.at + source.at->to_close < source.end))) {
            tokens_add(output, *token);
            continue;
        }
        expand_macro(preprocessor, macro, token, output);
        if (macro->takes_arguments)
            source.at = range_step(source);
    }
}

static void define(struct preprocessor *preprocessor, struct range line)
{
    const struct token *name = line.at;
    if (range_is_empty(line) || !token_is_name(name))
        return;
    struct macro *macro = arena_alloc(&preprocessor->arena, 1, sizeof *macro);
    macro->body = (struct range){name + 1, line.end};
    macro->parameters = (struct range){name, name};
    macro->takes_arguments = name + 1 < line.end && token_is_call(name) &&
                             name[1].text == name->text + name->size &&
                             name + 1 + name[1].to_close < line.end;
    if (macro->takes_arguments) {
        macro->parameters = range_inside(name + 1);
        macro->body.at = range_step(macro->body);
    }
    /* A macro such as MDELAY(n) says more by its name than by the platform's code behind it. */
    bool builds_row = token_is(macro->body.at, "{") && !token_is(macro->body.end - 2, ";");
    macro->is_expanding = macro->takes_arguments && !builds_row &&
                          (shape_named(token_span(name)) || is_reset_name(token_span(name)));
    if (macro->is_expanding)
        note_own_definition(preprocessor->importer, name, macro->body);
    names_put(&preprocessor->macros, token_span(name), macro);
}

static struct token truth_token(bool truth)
{
    return (struct token){.text = truth ? "1" : "0", .size = 1, .kind = TOKEN_WORD};
}

static bool assume(struct preprocessor *preprocessor, const struct token *name)
{
    if (token_is(name, "__cplusplus"))
        return false;
    preprocessor->has_assumed = true;
    preprocessor->items[preprocessor->count - 1].undefined =
        arena_copy(&preprocessor->arena, name, sizeof *name);
    return preprocessor->undefined_value;
}

static bool is_defined(struct preprocessor *preprocessor, const struct token *name)
{
    return names_get(&preprocessor->macros, token_span(name)) || assume(preprocessor, name);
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
    expand(preprocessor, tokens_finish(&asked), &expanded);
    for (struct range rest = tokens_finish(&expanded); !range_is_empty(rest); rest.at++) {
        const struct token *token = rest.at;
        bool is_open = token_is_name(token) && constant_value(token_span(token)) == UNKNOWN;
        tokens_add(&numbers, is_open ? truth_token(assume(preprocessor, token)) : *token);
        rest.at += token_is_call(token) ? token[1].to_close + 1 : 0;
    }
    int64_t value =
        evaluate(tokens_finish(&numbers), &(struct scope){.arena = &preprocessor->arena});
    tokens_clear(&asked);
    tokens_clear(&expanded);
    tokens_clear(&numbers);
    return value == UNKNOWN ? assume(preprocessor, line.at) : value != 0;
}

static bool is_active(const struct preprocessor *preprocessor)
{
    return !preprocessor->count || preprocessor->items[preprocessor->count - 1].is_active;
}

static void enter_branch(struct preprocessor *preprocessor, const struct token *word,
                         struct range rest)
{
    struct conditional *conditional = &preprocessor->items[preprocessor->count - 1];
    if (conditional->is_settled)
        conditional->is_active = false;
    else if (token_is(word, "ifdef"))
        conditional->is_active = is_defined(preprocessor, rest.at);
    else if (token_is(word, "ifndef")) /* most often a header's guard, so never assumed away */
        conditional->is_active = !is_defined(preprocessor, rest.at) || conditional->undefined;
    else
        conditional->is_active = token_is(word, "else") || condition_holds(preprocessor, rest);
    conditional->is_settled |= conditional->is_active;

    bool is_a_guess =
        !conditional->is_active || (preprocessor->undefined_value && !token_is(word, "ifndef"));
    if (!conditional->undefined || !is_a_guess || preprocessor->source)
        return;
    import_open_value(preprocessor->importer, token_span(conditional->undefined),
                      span_of(preprocessor->undefined_value ? "1" : "undefined"));
    import_note(preprocessor->importer, &import_condition,
                "The file does not define %.*s, and the code under this #%.*s is %s. Give -D "
                "to settle it.",
                SPAN_SHOWN(token_span(conditional->undefined)), SPAN_SHOWN(token_span(word)),
                conditional->is_active ? "taken" : "left out");
}

static void read_source(struct preprocessor *preprocessor, struct range source,
                        struct tokens *output);

static void read_header(struct preprocessor *preprocessor, struct source *header, uint32_t line,
                        struct tokens *output)
{
    struct source *includer = preprocessor->source;
    if (header->is_open || !source_load(preprocessor->sources, header, line))
        return;
    header->is_open = true;
    preprocessor->source = header;
    read_source(preprocessor, tokens_range(&header->tokens), output);
    preprocessor->source = includer;
    header->is_open = false;
}

static void include(struct preprocessor *preprocessor, struct range line, struct tokens *output)
{
    const struct token *last = line.end - 1;
    struct span path = {line.at[2].text + 1, last->text + last->size - line.at[2].text - 2};
    if (line.end - line.at < 3 || (line.end - line.at < 4 && last->kind != TOKEN_STRING) ||
        !spend(preprocessor, preprocessor->sources->count, output))
        return;
    struct source *header = sources_find(preprocessor->sources, path, preprocessor->source);
    if (header) {
        read_header(preprocessor, header, line.at->line, output);
        return;
    }
    if (last->kind == TOKEN_STRING)
        sources_lack(preprocessor->sources, path);
    struct token mark = *line.at;
    mark.kind = TOKEN_MARK;
    mark.size = last->text + last->size - mark.text;
    tokens_add(output, mark);
}

static void obey(struct preprocessor *preprocessor, struct range line, struct tokens *output)
{
    const struct token *word = line.at + 1;
    struct range rest = {MIN(word + 1, line.end), line.end};
    bool was_active = is_active(preprocessor);
    import_at(preprocessor->importer, line.at->line);
    if (span_starts(token_span(word), "if")) {
        *LIST_PUSH(preprocessor) = (struct conditional){.is_settled = !was_active};
        enter_branch(preprocessor, word, rest);
    } else if (token_is(word, "define") || token_is(word, "undef")) {
        if (was_active && token_is(word, "define"))
            define(preprocessor, rest);
        else if (was_active)
            names_put(&preprocessor->macros, token_span(rest.at), NULL);
    } else if (token_is(word, "include")) {
        if (was_active)
            include(preprocessor, line, output);
    } else if (!preprocessor->count) {
        import_note_unread(preprocessor->importer, span_of(range_text(line).text));
    } else if (token_is(word, "endif")) {
        preprocessor->count--;
    } else {
        enter_branch(preprocessor, word, rest);
    }
}

static void read_source(struct preprocessor *preprocessor, struct range source,
                        struct tokens *output)
{
    struct importer *importer = preprocessor->importer;
    while (!range_is_empty(source) && !importer_failed(importer)) {
        struct range part = {source.at, source.at};
        while (part.end < source.end && part.end->kind != TOKEN_DIRECTIVE)
            part.end++;
        if (range_is_empty(part)) {
            part = range_line(source);
            obey(preprocessor, part, output);
        } else if (is_active(preprocessor)) {
            expand(preprocessor, part, output);
        }
        spend(preprocessor, part.end - part.at, output);
        source.at = part.end;
    }
}

bool preprocess(struct sources *sources, struct range source, bool undefined_value,
                struct tokens *output)
{
    struct importer *importer = sources->importer;
    struct preprocessor preprocessor = {
        .importer = importer, .sources = sources, .undefined_value = undefined_value};
    for (size_t i = 0; i < sources->define_count; i++) {
        struct macro *macro = arena_alloc(&preprocessor.arena, 1, sizeof *macro);
        macro->body = tokens_range(&sources->defines[i].value);
        macro->parameters = (struct range){macro->body.at, macro->body.at};
        names_put(&preprocessor.macros, sources->defines[i].name, macro);
    }
    for (size_t i = 0; i < sources->count; i++) {
        if (sources->items[i].file->is_read_first)
            read_header(&preprocessor, &sources->items[i], 0, output);
    }
    read_source(&preprocessor, source, output);
    if (!is_active(&preprocessor))
        import_note(importer, &import_left_out,
                    "No #endif follows, so the rest of the file is left out. Add one.");
    tokens_finish(output);
    free(preprocessor.items);
    names_clear(&preprocessor.macros);
    arena_clear(&preprocessor.arena);
    return preprocessor.has_assumed;
}
