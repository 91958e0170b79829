#include "base/thread.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"

bool thread_start(pthread_t *thread, void *(*run)(void *context), void *context,
                  struct error *error)
{
    int reason = pthread_create(thread, NULL, run, context);
    return reason == 0 ||
           error_set(error, ERROR_RESOURCE_EXHAUSTED,
                     "the server cannot start a thread (%s); raise its limits on tasks and memory",
                     strerror(reason));
}

void thread_start_or_exit(pthread_t *thread, void *(*run)(void *context), void *context)
{
    struct error error;
    if (thread_start(thread, run, context, &error))
        return;
    log_line(LOG_LEVEL_ERROR, "%s", error.message);
    _Exit(EXIT_FAILURE);
}
