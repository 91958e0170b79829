/* The built-in chips, for the C programs of the tests. */
#pragma once

#include "chips/setup.h"

/* One for the whole program, which never releases it. */
struct catalogue *test_catalogue(void);
