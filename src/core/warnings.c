#include "core/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

__attribute__((format(printf, 3, 0))) static void add(Warnings *warnings, bool is_passing,
                                                      const char *format, va_list arguments) {
    if (warnings->count >= (warnings->may_use_reserve ? MAX_WARNINGS : MAX_INPUT_WARNINGS)) {
        return;
    }
    char *text = warnings->texts[warnings->count];
    vsnprintf(text, WARNING_SIZE, format, arguments);
    warnings->is_passing[warnings->count] = is_passing;
    int first = 0;
    while (strcmp(warnings->texts[first], text) != 0) {
        first++;
    }
    warnings->count += first == warnings->count;
}

void warnings_add(Warnings *warnings, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(warnings, false, format, arguments);
    va_end(arguments);
}

void warnings_add_passing(Warnings *warnings, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(warnings, true, format, arguments);
    va_end(arguments);
}

void warnings_remove(Warnings *warnings, const char *words) {
    int kept = 0;
    for (int i = 0; i < warnings->count; i++) {
        if (!strstr(warnings->texts[i], words)) {
            warnings->is_passing[kept] = warnings->is_passing[i];
            memmove(warnings->texts[kept++], warnings->texts[i], WARNING_SIZE);
        }
    }
    warnings->count = kept;
}

bool warnings_have(const Warnings *warnings, const char *words) {
    bool found = false;
    for (int i = 0; i < warnings->count; i++) {
        found |= strstr(warnings->texts[i], words) != NULL;
    }
    return found;
}
