#include "paneld/flags.h"

#include <getopt.h>

const char flags_usage[] =
    "Usage: paneld [--demo] [--config FILE] [--listen HOST:PORT] [--state-dir DIR] [--fast]\n"
    "Puts display panels on the network.\n"
    "\n"
    "  --demo               serve the six virtual panels of the demo\n"
    "  --config FILE        read panels and server settings from an INI file\n"
    "  --listen HOST:PORT   default 127.0.0.1:8470; port 0 picks a free one\n"
    "  --state-dir DIR      where the database is; default ~/.local/state/panelbench\n"
    "  --fast               virtual panels skip their waits\n"
    "\n"
    "In place of serving:\n"
    "  --check              check the configuration, and touch no panel\n"
    "  --create-token NAME  print a new token's secret\n"
    "  --role ROLE          its role: viewer, operator (the default) or admin\n"
    "  --list-tokens        print each token's name, role and date\n"
    "  --revoke-token NAME  make a token useless, even to a running server\n"
    "  --help, --version\n";

static const struct option options[] = {
    {"demo", no_argument, NULL, 'd'},
    {"config", required_argument, NULL, 'c'},
    {"listen", required_argument, NULL, 'l'},
    {"state-dir", required_argument, NULL, 's'},
    {"fast", no_argument, NULL, 'f'},
    {"role", required_argument, NULL, 'r'},
    {"check", no_argument, NULL, ERRAND_CHECK},
    {"create-token", required_argument, NULL, ERRAND_CREATE_TOKEN},
    {"list-tokens", no_argument, NULL, ERRAND_LIST_TOKENS},
    {"revoke-token", required_argument, NULL, ERRAND_REVOKE_TOKEN},
    {"help", no_argument, NULL, ERRAND_HELP},
    {"version", no_argument, NULL, ERRAND_VERSION},
    {0},
};

static bool take(int option, const char *word, struct flags *flags, struct error *error)
{
    if (option == ':' || (optarg && !*optarg))
        return error_set(error, ERROR_INVALID_ARGUMENT, "%s needs a value",
                         *word ? word : "a flag");
    switch (option) {
    case 'd':
        flags->demo = true;
        return true;
    case 'f':
        flags->fast = true;
        return true;
    case 'c':
        flags->config_path = optarg;
        return true;
    case 'l':
        flags->listen = optarg;
        return true;
    case 's':
        flags->state_dir = optarg;
        return true;
    case 'r':
        flags->role = role_named(optarg);
        return flags->role || error_set(error, ERROR_INVALID_ARGUMENT,
                                        "--role is viewer, operator or admin, not \"%s\"", optarg);
    case '?':
        return error_set(error, ERROR_INVALID_ARGUMENT, "there is no flag %s", word);
    default:
        if (flags->errand)
            return error_set(error, ERROR_INVALID_ARGUMENT, "give one command at a time");
        flags->errand = option == 'h' ? ERRAND_HELP : (enum errand)option;
        flags->token_name = optarg;
        return true;
    }
}

bool flags_read(int count, char **words, struct flags *flags, struct error *error)
{
    *flags = (struct flags){0};
    for (;;) {
        const char *word = optind < count ? words[optind] : "";
        int option = getopt_long(count, words, "+:h", options, NULL);
        if (option == -1)
            break;
        if (!take(option, word, flags, error))
            return false;
    }
    if (optind < count)
        return error_set(error, ERROR_INVALID_ARGUMENT,
                         "\"%s\" is not a flag; a configuration file goes after --config",
                         words[optind]);
    if (flags->role && flags->errand != ERRAND_CREATE_TOKEN)
        return error_set(error, ERROR_INVALID_ARGUMENT, "--role goes with --create-token");
    return true;
}
