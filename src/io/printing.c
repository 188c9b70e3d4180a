#include "io/printing.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// As in RFC 3629, section 4.
int utf8_length(const char *text) {
    const unsigned char *s = (const unsigned char *)text;
    const int length = *s < 0x80   ? 1
                       : *s < 0xc2 ? 0
                       : *s < 0xe0 ? 2
                       : *s < 0xf0 ? 3
                       : *s < 0xf5 ? 4
                                   : 0;
    const int low = *s == 0xe0 ? 0xa0 : *s == 0xf0 ? 0x90 : 0x80;
    const int high = *s == 0xed ? 0x9f : *s == 0xf4 ? 0x8f : 0xbf;
    for (int i = 1; i < length; i++) {
        if (s[i] < (i == 1 ? low : 0x80) || s[i] > (i == 1 ? high : 0xbf)) {
            return 0;
        }
    }
    return length;
}

bool text_is_printable(const char *text) {
    while (*text) {
        const int length = utf8_length(text);
        const bool noncharacter =
            strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0;
        if (length == 0 || (iscntrl((unsigned char)*text) && *text != '\t') || noncharacter) {
            return false;
        }
        text += length;
    }
    return true;
}

Number number_text(double value) {
    Number number;
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value) {
            break;
        }
    }
    return number;
}

char *printed_text(void (*print)(FILE *out, const void *context), const void *context,
                   Error *error) {
    char *text = NULL;
    size_t size;
    FILE *out = open_memstream(&text, &size);
    if (out) {
        print(out, context);
        const bool written = !ferror(out);
        if (fclose(out) == 0 && written && text) {
            return text;
        }
    }
    free(text);
    error_set(error, STATUS_FAILED, "out of memory for a text");
    return NULL;
}
