/* The command sets that the server has code for. A new one is a folder and a row in families.c. */
#pragma once

#include "chips/catalogue.h"

/* A catalogue of the built-in chips, run by these families. */
struct catalogue *families_create_catalogue(void);
