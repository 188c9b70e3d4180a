// The header for a new scheme: the conservative update, and declarations of the functions that the
// rows of catalog.def name, which give each of them a symbol for each build.
#pragma once

#include "schemes/stage.h"

#define SCHEME(name, kernel, rules, ...)                                                           \
    Kernel kernel PER_BUILD(kernel);                                                               \
    SchemeRules rules PER_BUILD(rules);
#include "schemes/catalog.def"
