// Splits an expression into tokens, and refuses what muparser would accept with the wrong meaning.
#pragma once

#include "io/input/text/arena.h"

enum { MAX_EXPRESSION_LENGTH = 4000, MAX_NESTING = 100 };

// A name becomes a variable once it is known to be one.
typedef enum { TOKEN_NUMBER, TOKEN_NAME, TOKEN_VARIABLE, TOKEN_FUNCTION, TOKEN_SYMBOL } TokenKind;

typedef struct {
    TokenKind kind;
    const char *text; // as muparser spells it
    double value;     // of a number or a name; the index of a variable
} Token;

typedef struct {
    Token *items;
    int count;
} Tokens;

bool tokens_read(Arena *arena, const char *text, Tokens *tokens, Error *error);
bool token_is(Token token, const char *symbol);
// Letters, digits and underscores, not starting with a digit.
bool is_identifier(const char *text);
