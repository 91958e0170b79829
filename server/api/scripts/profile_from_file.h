#pragma once

#include "api/call.h"

bool call_save_profile_from_file(struct call *call, struct error *error);
