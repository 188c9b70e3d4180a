// The names that a user gives to constants and defines.
#pragma once

#include "io/input/text/document.h"

// The one that is spelt `exact`ly so or, if not, the only one that fits in any case. Or NULL.
const Entry *names_find(const Document *document, const char *name, bool exact);
bool entry_is_define(const Entry *entry);

// Refuses a name that neither can have.
bool names_check(const Entry *entry, Error *error);
// Refuses a define that has the name of a constant or a state.
bool names_check_clashes(const Document *document, Error *error);
