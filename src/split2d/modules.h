// The table of physics modules.
#pragma once

#include "split2d/module.h"

extern const Module *const modules[MODULE_COUNT];

// Runs the statement after it for the index of each module that is on and has that hook.
// NOLINTBEGIN(bugprone-macro-parentheses, readability-braces-around-statements)
#define FOR_EACH_MODULE(id, problem, hook)                                                         \
    for (ModuleId id = 0; id < MODULE_COUNT; id++)                                                 \
        if (modules[id]->hook && modules[id]->is_on(problem))
// NOLINTEND(bugprone-macro-parentheses, readability-braces-around-statements)
