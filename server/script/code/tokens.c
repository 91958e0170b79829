#include "script/code/tokens.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"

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
    while (name.text && name.size < UINT8_MAX &&
           (isalnum((unsigned char)name.text[name.size]) || name.text[name.size] == '_'))
        name.size++;
    return name.text ? name : token_span(token);
}

bool token_is(const struct token *token, const char *text)
{
    if (!text[1] && !isalpha((unsigned char)text[0]))
        return token->size == 1 && token->text[0] == text[0];
    return span_is(token_span(token), text);
}

bool token_is_any(const struct token *token, const char *words)
{
    for (size_t size; *words; words += size + (words[size] == ' ')) {
        for (size = 0; words[size] && words[size] != ' ';)
            size++;
        if (size == token->size && words[0] == token->text[0] &&
            memcmp(words, token->text, size) == 0)
            return true;
    }
    return false;
}

bool token_is_hex(const struct token *token)
{
    return token->kind == TOKEN_WORD && span_starts(token_span(token), "0x");
}

bool token_opens(const struct token *token, char bracket)
{
    return token->to_close && token->text[0] == bracket;
}

bool token_is_name(const struct token *token)
{
    return token->kind == TOKEN_WORD && !isdigit((unsigned char)token->text[0]) &&
           token->text[0] != '.';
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
    char first = rest->size ? rest->text[0] : '\0';
    const char *letter = first ? strchr(letters, first) : NULL;
    uint64_t value = letter ? (uint8_t)meanings[letter - letters] : 0;
    size_t size = letter || first == '\n';
    if (first == 'x' || first == 'X') {
        size = 3;
        if (rest->size < size || !span_digits((struct span){rest->text + 1, 2}, 16, &value))
            return false;
    } else if (!size) {
        while (size < 3 && size < rest->size && rest->text[size] >= '0' && rest->text[size] <= '7')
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

bool range_has_any(struct range range, const char *words)
{
    while (!range_is_empty(range) && !token_is_any(range.at, words))
        range.at++;
    return !range_is_empty(range);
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
