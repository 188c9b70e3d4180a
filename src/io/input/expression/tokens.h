// The numbers, names and symbols that an expression is written in.
#pragma once

#include <stdbool.h>

enum { MAX_EXPRESSION_LENGTH = 4000 };

// Any character that starts neither a number nor a name is a symbol.
typedef enum { TOKEN_END, TOKEN_NUMBER, TOKEN_NAME, TOKEN_SYMBOL } TokenKind;

typedef struct {
    TokenKind kind;
    const char *start; // in the text
    int length;
    char symbol[3]; // in its usual spelling: "^" for "**"; empty for other kinds
    double value;   // of a number; NaN if it overflows or underflows
} Token;

// The first token after any blanks.
Token token_read(const char *text);
// Letters, digits and underscores, not starting with a digit.
bool is_identifier(const char *text);
