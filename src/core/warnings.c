#include "core/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void warnings_add(Warnings *warnings, const char *format, ...) {
    if (warnings->count == MAX_WARNINGS) {
        return;
    }
    char *text = warnings->texts[warnings->count];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, WARNING_SIZE, format, arguments);
    va_end(arguments);
    int first = 0;
    while (strcmp(warnings->texts[first], text) != 0) {
        first++;
    }
    warnings->count += first == warnings->count;
}

bool warnings_have(const Warnings *warnings, const char *words) {
    bool found = false;
    for (int i = 0; i < warnings->count; i++) {
        found |= strstr(warnings->texts[i], words) != NULL;
    }
    return found;
}
