#include "io/input/expression/tokens.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "io/input/text/text.h"

// The symbols of more than one byte, each with its usual spelling.
static const char *const spellings[][2] = {{"**", "^"},  {"<=", "<="}, {">=", ">="}, {"==", "=="},
                                           {"!=", "!="}, {"&&", "&&"}, {"||", "||"}, {"and", "&&"},
                                           {"or", "||"}, {"−", "-"},   {"–", "-"},   {"×", "*"},
                                           {"·", "*"},   {"≤", "<="},  {"≥", ">="},  {"≠", "!="}};

static int identifier_length(const char *text) {
    int length = 0;
    while (isalpha((unsigned char)text[length]) || text[length] == '_' ||
           (length > 0 && isdigit((unsigned char)text[length]))) {
        length++;
    }
    return length;
}

bool is_identifier(const char *text) {
    return text[0] && !text[identifier_length(text)];
}

// The exponent may have Fortran's d, and a typographic minus.
static Token read_number(const char *text) {
    static const char *const signs[] = {"+", "-", "−", "–", NULL};
    static const char digits[] = "0123456789";
    const char *end = text + strspn(text, digits);
    end += *end == '.' ? 1 + strspn(end + 1, digits) : 0;
    const int mantissa = (int)(end - text);
    const char *exponent = *end && strchr("eEdD", *end) ? end + 1 : "";
    const size_t sign = text_prefix(exponent, signs), places = strspn(exponent + sign, digits);
    char plain[MAX_EXPRESSION_LENGTH + 4];
    snprintf(plain, sizeof plain, "%.*se%s%.*s", mantissa, text,
             sign && *exponent != '+' ? "-" : "", (int)places, exponent + sign);
    const double value = strtod(plain, NULL);
    const bool is_zero = (int)strspn(text, "0.") >= mantissa;
    return (Token){TOKEN_NUMBER, text, mantissa + (int)(places ? 1 + sign + places : 0),
                   .value = is_zero || isnormal(value) ? value : NAN};
}

Token token_read(const char *text) {
    while (text_blank(text)) {
        text += text_blank(text);
    }
    if (isdigit((unsigned char)text[text[0] == '.'])) {
        return read_number(text);
    }
    const int name = identifier_length(text);
    for (size_t i = 0; i < sizeof spellings / sizeof spellings[0]; i++) {
        const int length = (int)strlen(spellings[i][0]);
        if (strncasecmp(text, spellings[i][0], length) == 0 && name <= length) {
            return (Token){TOKEN_SYMBOL, text, length, {spellings[i][1][0], spellings[i][1][1]}};
        }
    }
    if (name || !*text) {
        return (Token){name ? TOKEN_NAME : TOKEN_END, text, name};
    }
    return (Token){TOKEN_SYMBOL, text, utf8_length(text) ? utf8_length(text) : 1, {*text}};
}
