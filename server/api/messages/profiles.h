/* Settings and profiles as messages. */
#pragma once

#include "api/call.h"
#include "panelbench/v1/profile_service.pb-c.h"
#include "store/documents.h"

/* The caller clears the settings either way. */
bool settings_from_messages(Panelbench__V1__Setting *const *messages, size_t count,
                            struct settings *settings, struct error *error);

/* Without its settings. */
Panelbench__V1__Profile *message_profile(struct arena *arena, const struct document *about,
                                         const struct settings *settings);

/* Leaves out "profile" and the keys of the bench. */
void message_profile_put_settings(struct arena *arena, const struct settings *settings,
                                  Panelbench__V1__Profile *message);
