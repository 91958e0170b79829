#include "script/code/tokens.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"

struct scanner {
    struct span rest;
    uint32_t line;
    bool starts_line;
    bool in_directive;
    bool has_conditionals; /* otherwise "# if ..." is a comment, as in Python */
    bool lacks_close[2];   /* on this line, by quote: a search for its partner would be in vain */
};

static bool is_word_character(char character)
{
    return isalnum((unsigned char)character) || character == '_' || (character & 0x80);
}

static char peek(struct span text, size_t index)
{
    return index < text.size ? text.text[index] : '\0';
}

static size_t word_size(struct span text)
{
    bool is_number = isdigit((unsigned char)text.text[0]);
    size_t size = 0;
    for (;;) {
        char next = peek(text, size + 1);
        if (is_word_character(peek(text, size)) ||
            (peek(text, size) == '.' && (is_number ? isdigit : isalpha)((unsigned char)next)))
            size++;
        else if (peek(text, size) == '-' && next == '>' && !is_number)
            size += 2;
        else
            return size;
    }
}

static size_t size_through(struct span text, size_t from, const char *closer)
{
    /* Not memmem(), whose sanitizer check would read the whole rest of the file each time. */
    size_t size = strlen(closer);
    for (size_t i = from; i + size <= text.size; i++) {
        if (text.text[i] == closer[0] && memcmp(text.text + i, closer, size) == 0)
            return i + size;
    }
    return 0;
}

/* 0 for a quote with no partner on its line, such as an apostrophe in a title. */
static size_t string_size(struct scanner *scanner)
{
    struct span text = scanner->rest;
    char quote = text.text[0];
    bool *lacks_close = &scanner->lacks_close[quote == '"'];
    if (peek(text, 1) == quote && peek(text, 2) == quote)
        return size_through(text, 3, (char[]){quote, quote, quote, '\0'});
    for (size_t i = 1; !*lacks_close && i < text.size && text.text[i] != '\n'; i++) {
        if (text.text[i] == quote)
            return i + 1;
        i += text.text[i] == '\\';
    }
    *lacks_close = true;
    return 0;
}

static size_t mark_size(struct span text)
{
    char first = text.text[0];
    char second = peek(text, 1);
    if (first == second && first && strchr("<>&|+-:", first))
        return strchr("<>", first) && peek(text, 2) == '=' ? 3 : 2;
    return second == '=' && first && strchr("<>=!+-*/%&|^", first) ? 2 : 1;
}

static bool starts_directive(const struct scanner *scanner)
{
    struct span after = span_from(scanner->rest, 1);
    while (peek(after, 0) == ' ' || peek(after, 0) == '\t')
        after = span_from(after, 1);
    struct span word = {after.text, after.size ? word_size(after) : 0};
    struct span path = span_from(after, word.size);
    while (peek(path, 0) == ' ' || peek(path, 0) == '\t')
        path = span_from(path, 1);
    bool is_include = span_is(word, "include") && (peek(path, 0) == '"' || peek(path, 0) == '<');
    bool is_attached = after.text == scanner->rest.text + 1;
    return scanner->starts_line && (span_is_any(word, "define undef") || is_include ||
                                    ((is_attached || scanner->has_conditionals) &&
                                     span_is_any(word, "if ifdef ifndef elif else endif")));
}

static void advance(struct scanner *scanner, size_t size)
{
    for (size_t i = 0; i < size; i++)
        scanner->line += scanner->rest.text[i] == '\n';
    scanner->rest = span_from(scanner->rest, size);
}

/* The size of the space or comment that comes next; 0 at a token. */
static size_t blank_size(struct scanner *scanner)
{
    struct span text = scanner->rest;
    char first = text.text[0];
    char second = peek(text, 1);
    if (first == '\n') {
        scanner->starts_line = true;
        scanner->in_directive = scanner->lacks_close[0] = scanner->lacks_close[1] = false;
    }
    if (isspace((unsigned char)first))
        return 1;
    if (first == '\\' && second == '\n')
        return 2;
    if (first == '/' && second == '*') {
        size_t size = size_through(text, 2, "*/");
        scanner->starts_line |= !scanner->in_directive && memchr(text.text, '\n', size);
        return size;
    }
    if ((first == '/' && second == '/') ||
        (first == '#' && !scanner->in_directive && !starts_directive(scanner)))
        return span_split(&text, '\n').size;
    return 0;
}

static struct token scan_token(struct scanner *scanner)
{
    struct span text = scanner->rest;
    char first = text.text[0];
    struct token token = {.text = text.text,
                          .size = mark_size(text),
                          .line = scanner->line,
                          .kind = TOKEN_MARK,
                          .starts_line = scanner->starts_line};
    size_t quoted = first == '"' || first == '\'' ? string_size(scanner) : 0;
    if (is_word_character(first)) {
        token.kind = TOKEN_WORD;
        token.size = word_size(text);
    } else if (quoted) {
        token.kind = TOKEN_STRING;
        token.size = quoted;
    } else if (first == '#' && !scanner->in_directive) {
        token.kind = TOKEN_DIRECTIVE;
        scanner->in_directive = true;
    } else if (first == '/' && peek(text, 1) == '*') {
        token.size = text.size; /* a comment with no end: one mark, which nothing understands */
    }
    scanner->starts_line = false;
    advance(scanner, token.size);
    return token;
}

bool tokenize(struct span text, struct tokens *tokens, struct error *error)
{
    struct scanner scanner = {.rest = text,
                              .line = 1,
                              .starts_line = true,
                              .has_conditionals = size_through(text, 0, "endif") > 0};
    while (scanner.rest.size && tokens->count <= MOST_TOKENS) {
        size_t blank = blank_size(&scanner);
        if (blank)
            advance(&scanner, blank);
        else
            tokens_add(tokens, scan_token(&scanner));
    }
    tokens_finish(tokens);
    return !scanner.rest.size ||
           error_set(error, ERROR_RESOURCE_EXHAUSTED,
                     "the file is over the limit of %d words and signs; cut out the sequence that "
                     "you need",
                     MOST_TOKENS);
}

void tokens_clear(struct tokens *tokens)
{
    free(tokens->items);
    *tokens = (struct tokens){0};
}

static void add_edge(struct tokens *tokens)
{
    for (int i = 0; i < EDGE_TOKENS; i++)
        *LIST_PUSH(tokens) = (struct token){.text = "", .starts_line = true};
}

void tokens_add(struct tokens *tokens, struct token token)
{
    if (!tokens->count)
        add_edge(tokens);
    *LIST_PUSH(tokens) = token;
}

/* A brace closes over parentheses that were left open, so one typing error spoils one statement. */
static void pair_brackets(struct tokens *tokens)
{
    struct {
        struct token **items;
        size_t count, capacity;
    } open = {0};
    for (struct token *token = tokens->items; token < tokens->items + tokens->count; token++) {
        char mark = token->kind == TOKEN_MARK ? token->text[0] : '\0';
        char opener = mark == ')' ? '(' : mark == ']' ? '[' : mark == '}' ? '{' : '\0';
        token->to_close = 0;
        if (mark == '(' || mark == '[' || mark == '{')
            *LIST_PUSH(&open) = token;
        while (mark == '}' && open.count && open.items[open.count - 1]->text[0] != '{')
            open.count--;
        if (opener && open.count && open.items[open.count - 1]->text[0] == opener) {
            struct token *partner = open.items[--open.count];
            partner->to_close = token - partner;
        }
    }
    free(open.items);
}

struct range tokens_finish(struct tokens *tokens)
{
    if (!tokens->count)
        add_edge(tokens);
    add_edge(tokens);
    pair_brackets(tokens);
    return tokens_range(tokens);
}

struct range tokens_range(const struct tokens *tokens)
{
    return (struct range){tokens->items + EDGE_TOKENS, tokens->items + tokens->count - EDGE_TOKENS};
}

struct span token_span(const struct token *token)
{
    return (struct span){token->text, token->size};
}

struct span token_spelling(const struct token *token)
{
    struct span name = {token->macro, 0};
    while (name.text && is_word_character(name.text[name.size]))
        name.size++;
    return name.text ? name : token_span(token);
}

bool token_is(const struct token *token, const char *text)
{
    if (!text[1] && !isalpha((unsigned char)text[0]))
        return token->size == 1 && token->text[0] == text[0];
    return span_is(token_span(token), text);
}

bool token_is_name(const struct token *token)
{
    return token->kind == TOKEN_WORD && !isdigit((unsigned char)token->text[0]);
}

bool token_is_call(const struct token *token)
{
    return token_is_name(token) && token_is(token + 1, "(") && token[1].to_close;
}

/* Takes what follows a backslash. */
static bool take_escape(struct span *rest, struct buffer *bytes)
{
    static const char letters[] = "abfnrtv\\'\"";
    static const char meanings[] = "\a\b\f\n\r\t\v\\'\"";
    char first = peek(*rest, 0);
    const char *letter = first ? strchr(letters, first) : NULL;
    uint64_t value = letter ? (uint8_t)meanings[letter - letters] : 0;
    size_t size = letter || first == '\n';
    if (first == 'x' || first == 'X') {
        size = 3;
        if (rest->size < size || !span_digits((struct span){rest->text + 1, 2}, 16, &value))
            return false;
    } else if (!size) {
        while (size < 3 && peek(*rest, size) >= '0' && peek(*rest, size) <= '7')
            size++;
        if (!span_digits((struct span){rest->text, size}, 8, &value) || value > UINT8_MAX)
            return false;
    }
    if (first != '\n')
        buffer_append_byte(bytes, value);
    *rest = span_from(*rest, size);
    return true;
}

bool token_unquote(const struct token *token, struct buffer *bytes)
{
    size_t quotes = token->size >= 6 && token->text[1] == token->text[0] ? 3 : 1;
    struct span rest = {token->text + quotes, token->size - 2 * quotes};
    while (rest.size) {
        char character = rest.text[0];
        rest = span_from(rest, 1);
        if (character != '\\')
            buffer_append_byte(bytes, character);
        else if (!take_escape(&rest, bytes))
            return false;
    }
    return true;
}

struct range range_inside(const struct token *open)
{
    return (struct range){open + 1, open + MAX(open->to_close, 1)};
}

bool range_is_empty(struct range range)
{
    return range.at >= range.end;
}

const struct token *range_step(struct range range)
{
    return MIN(range.at + range.at->to_close + 1, range.end);
}

const struct token *range_find(struct range range, const char *text)
{
    while (!range_is_empty(range) && !token_is(range.at, text))
        range.at = range_step(range);
    return MIN(range.at, range.end);
}

struct range range_split(struct range *rest, const char *separator)
{
    struct range part = {MIN(rest->at, rest->end), range_find(*rest, separator)};
    rest->at = MIN(part.end + 1, rest->end);
    return part;
}

size_t range_count_items(struct range list)
{
    size_t count = 0;
    for (; !range_is_empty(list); count++)
        range_split(&list, ",");
    return count;
}

struct range range_line(struct range range)
{
    const struct token *end = MIN(range.at + 1, range.end);
    while (end < range.end && !end->starts_line)
        end++;
    return (struct range){range.at, end};
}

static size_t indent_of(const struct token *token)
{
    const char *start = token->text;
    while (token->line > 1 && !token->macro && (start[-1] == ' ' || start[-1] == '\t'))
        start--;
    return token->text - start;
}

struct range range_indented(struct range range)
{
    size_t indent = indent_of(range.at);
    do
        range.at = range_step(range);
    while (!range_is_empty(range) && !range.at->starts_line);
    const struct token *first = range.at;
    while (!range_is_empty(range) && !token_is(range.at, "def") &&
           !(range.at->starts_line && indent_of(range.at) <= indent))
        range.at = range_step(range);
    return (struct range){first, range.at};
}

struct range_text range_text(struct range range)
{
    struct range_text shown = {""};
    size_t size = 0;
    for (const struct token *token = range.at; token < range.end; token++) {
        struct span word = token_span(token);
        word = span_split(&word, '\n');
        bool is_apart = size && token[-1].text + token[-1].size != token->text;
        size += snprintf(shown.text + size, sizeof shown.text - size, "%s%.*s", is_apart ? " " : "",
                         SPAN_SHOWN(word));
        if (size >= sizeof shown.text)
            break;
    }
    return shown;
}
