/*
 * Who is asking, and from where. A browser names the page behind a request in Origin. A page whose
 * own name was made to resolve to this server looks like ours there, but still shows in Host.
 */
#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "http/request.h"
#include "store/tokens.h"

#define LOCAL_NAME "localhost"

/* The length of "name" in "name:port", or of "[address]" in "[address]:port". */
static size_t name_length(const char *authority)
{
    return authority[0] == '[' ? strcspn(authority, "]") + (strchr(authority, ']') != NULL)
                               : strcspn(authority, ":");
}

static bool is_listed(const char *list, const char *name, size_t length)
{
    static const char separators[] = ", \t\n";
    while (list && *(list += strspn(list, separators))) {
        size_t listed_length = strcspn(list, separators);
        if (listed_length == length && strncasecmp(list, name, length) == 0)
            return true;
        list += listed_length;
    }
    return false;
}

/* Nobody else can make an address, or "localhost", lead here. */
static bool cannot_be_rebound(const char *name, size_t length)
{
    char text[INET6_ADDRSTRLEN];
    struct in6_addr address;
    if (!length || length >= sizeof text)
        return false;
    memcpy(text, name, length);
    text[length - (name[0] == '[')] = '\0';
    if (name[0] == '[')
        return length > 2 && inet_pton(AF_INET6, text + 1, &address) == 1;
    return inet_pton(AF_INET, text, &address) == 1 || strcasecmp(text, LOCAL_NAME) == 0;
}

static bool check_host(const struct http_options *options, const char *host, struct error *error)
{
    size_t length = name_length(host);
    /* A browser never adds a token by itself, so with tokens any name is safe. */
    if ((options->needs_tokens && !options->allowed_hosts) || cannot_be_rebound(host, length) ||
        is_listed(options->allowed_hosts, host, length))
        return true;
    return error_set(error, ERROR_PERMISSION_DENIED,
                     "this server does not answer to the Host \"%.80s\"; use its address, or add "
                     "the name to allowed_hosts",
                     host);
}

static bool check_origin(const struct http_options *options, const char *origin, const char *host,
                         struct error *error)
{
    const char *authority = strstr(origin, "://");
    if (authority) {
        authority += strlen("://");
        if ((host && strcasecmp(authority, host) == 0) ||
            is_listed(options->allowed_hosts, authority, strlen(authority)))
            return true;
    }
    return error_set(error, ERROR_PERMISSION_DENIED,
                     "a page from the Origin \"%.80s\" may not use this server; open the server's "
                     "own page",
                     origin);
}

bool access_check_site(const struct request *request, struct error *error)
{
    const struct http_options *options = &request->server->options;
    const char *host = request_header(request, "Host");
    const char *origin = request_header(request, "Origin");
    return (!host || check_host(options, host, error)) &&
           (!origin || check_origin(options, origin, host, error));
}

bool access_identify(struct request *request, struct error *error)
{
    static const char scheme[] = "Bearer ";
    struct caller *caller = &request->exchange.caller;
    const char *header = request_header(request, "Authorization");
    if (!header || strncasecmp(header, scheme, strlen(scheme)) != 0) {
        if (request->server->options.needs_tokens)
            return error_set(error, ERROR_UNAUTHENTICATED,
                             "this server needs a token; send the header \"Authorization: Bearer "
                             "SECRET\". Its admin makes one with `paneld --create-token NAME`");
        *caller = (struct caller){.name = LOCAL_CALLER, .role = ROLE_ADMIN};
        return true;
    }
    const char *secret = header + strlen(scheme);
    request->token_hash = secret_hash(secret + strspn(secret, " "));
    struct token token;
    struct store *store = request->server->api->store;
    struct error unread;
    bool is_fresh = store_refresh_tokens(store, &unread);
    if (!store_find_token(store, &request->token_hash, &token))
        return is_fresh ? error_set(error, ERROR_UNAUTHENTICATED,
                                    "the token is not one of this server's, or has been revoked; "
                                    "ask its admin for another")
                        : error_set(error, ERROR_UNAVAILABLE, "the token cannot be checked: %s",
                                    unread.message);
    *caller = (struct caller){.role = token.role, .has_token = true};
    snprintf(caller->name, sizeof caller->name, "%s", token.name);
    return true;
}

bool access_is_revoked(void *request)
{
    const struct request *asking = request;
    return asking->exchange.caller.has_token &&
           !store_find_token(asking->server->api->store, &asking->token_hash, &(struct token){0});
}

/* While the database cannot be read, the tokens that were valid stay valid. */
void access_refresh(void *server)
{
    store_refresh_tokens(((struct http_server *)server)->api->store, &(struct error){0});
}
