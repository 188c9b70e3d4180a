#include "core/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

const WarningKind warning_kinds[WARNING_KINDS] = {
#define ROW(identifier, keys, bit, text) {#identifier, keys, bit},
#include "core/warnings.def"
};

void warnings_add(Warnings *warnings, WarningId id, const char *format, ...) {
    if (warnings->count >= (warnings->may_use_reserve ? MAX_WARNINGS : MAX_INPUT_WARNINGS)) {
        return;
    }
    Warning *added = &warnings->items[warnings->count], *first = warnings->items;
    added->id = id;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(added->text, WARNING_SIZE, format, arguments);
    va_end(arguments);
    while (strcmp(first->text, added->text) != 0) {
        first++;
    }
    warnings->count += first == added;
}

bool warnings_have(const Warnings *warnings, WarningId id) {
    bool found = false;
    for (int i = 0; i < warnings->count; i++) {
        found |= warnings->items[i].id == id;
    }
    return found;
}

void warnings_replace(Warnings *warnings, WarningId id, const Warnings *from) {
    int kept = 0;
    for (int i = 0; i < warnings->count; i++) {
        if (warnings->items[i].id != id) {
            warnings->items[kept++] = warnings->items[i];
        }
    }
    warnings->count = kept;
    for (int i = 0; from && i < from->count; i++) {
        if (from->items[i].id == id) {
            warnings_add(warnings, id, "%s", from->items[i].text);
        }
    }
}
