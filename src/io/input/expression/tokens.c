#include "io/input/expression/tokens.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "io/input/text/text.h"

// What may be written, longest first, and what it means.
static const char *const symbols[][2] = {
    {"**", "^"}, {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"&&", "&&"}, {"||", "||"},
    {"<", "<"},  {">", ">"},   {"+", "+"},   {"-", "-"},   {"*", "*"},   {"/", "/"},   {"^", "^"},
    {"(", "("},  {")", ")"},   {",", ","},   {"?", "?"},   {":", ":"},   {"−", "-"},   {"–", "-"},
    {"×", "*"},  {"·", "*"},   {"≤", "<="},  {"≥", ">="},  {"≠", "!="}};

static const char *const signs[] = {"+", "-", "−", "–", NULL};
static const char digits[] = "0123456789";

bool token_is(Token token, const char *symbol) {
    return token.kind == TOKEN_SYMBOL && words_find(symbol, token.text) >= 0;
}

static size_t identifier_length(const char *text) {
    size_t length = 0;
    while (isalpha((unsigned char)text[length]) || text[length] == '_' ||
           (length > 0 && isdigit((unsigned char)text[length]))) {
        length++;
    }
    return length;
}

bool is_identifier(const char *text) {
    return text[0] && identifier_length(text) == strlen(text);
}

// Takes Fortran's 1d-3 too.
static size_t read_number(Arena *arena, const char *text, Token *token, Error *error) {
    size_t mantissa = strspn(text, digits);
    mantissa += text[mantissa] == '.' ? 1 + strspn(text + mantissa + 1, digits) : 0;
    const char *exponent = text + mantissa;
    const size_t sign =
        *exponent && strchr("eEdD", *exponent) ? text_prefix(exponent + 1, signs) : 0;
    const size_t exponent_digits =
        *exponent && strchr("eEdD", *exponent) ? strspn(exponent + 1 + sign, digits) : 0;
    *token = (Token){TOKEN_NUMBER, exponent_digits
                                       ? arena_print(arena, error, "%.*se%s%.*s", (int)mantissa,
                                                     text, sign && exponent[1] != '+' ? "-" : "",
                                                     (int)exponent_digits, exponent + 1 + sign)
                                       : arena_copy(arena, text, mantissa, error)};
    token->value = token->text ? strtod(token->text, NULL) : 0;
    return mantissa + (exponent_digits ? 1 + sign + exponent_digits : 0);
}

static size_t read_name(Arena *arena, const char *text, Token *token, Error *error) {
    const size_t length = identifier_length(text);
    const bool is_call = text[length + strspn(text + length, " \t")] == '(';
    *token = (Token){is_call ? TOKEN_FUNCTION : TOKEN_NAME, arena_copy(arena, text, length, error)};
    const int word = token->text ? words_find("and|or", token->text) : -1;
    if (word >= 0) {
        *token = (Token){TOKEN_SYMBOL, word == 0 ? "&&" : "||"};
    }
    return length;
}

// Leaves the token without text on failure.
static size_t read_token(Arena *arena, const char *text, Token *token, Error *error) {
    if (isdigit((unsigned char)text[text[0] == '.'])) {
        return read_number(arena, text, token, error);
    }
    if (identifier_length(text)) {
        return read_name(arena, text, token, error);
    }
    for (size_t i = 0; i < sizeof symbols / sizeof symbols[0]; i++) {
        if (strncmp(text, symbols[i][0], strlen(symbols[i][0])) == 0) {
            *token = (Token){TOKEN_SYMBOL, symbols[i][1]};
            return strlen(symbols[i][0]);
        }
    }
    int length = 1;
    while ((text[length] & 0xc0) == 0x80) {
        length++;
    }
    if (*text == '=') {
        error_set(error, STATUS_BAD_INPUT,
                  "a single '=' would be an assignment; to compare, write '=='");
    } else {
        error_set(error, STATUS_BAD_INPUT, "an expression cannot contain '%.*s'", length, text);
    }
    token->text = NULL;
    return length;
}

static bool check_number(Token token, Token before, Error *error) {
    const double value = token.value;
    const bool has_digit = strcspn(token.text, "123456789") < strcspn(token.text, "e");
    if (isinf(value) || (has_digit && !isnormal(value))) {
        return REFUSE(error, "%.40s is outside the range of finite numbers, 1e-307 to 1e308",
                      token.text);
    }
    return value != 0 || !token_is(before, "/") ||
           REFUSE(error, "division by zero does not give a finite number");
}

// What has been seen inside one pair of brackets.
typedef struct {
    bool is_call, compared;
} Level;

static bool check_operator(Token token, Level *level, Error *error) {
    if (token_is(token, ",") && !level->is_call) {
        return REFUSE(
            error,
            "a comma only separates a function's arguments; decimals take a point, as in 1.4");
    }
    if (token_is(token, "<|>|<=|>=|==|!=")) {
        if (level->compared) {
            return REFUSE(error, "comparisons cannot be chained; write a < x && x < b");
        }
        level->compared = true;
    } else if (token.kind == TOKEN_SYMBOL && strchr("&|?:,", token.text[0])) {
        level->compared = false;
    }
    return true;
}

static bool check_structure(Tokens tokens, Error *error) {
    Level levels[MAX_NESTING + 1] = {{0}};
    int depth = 0;
    for (int i = 0; i < tokens.count; i++) {
        const Token token = tokens.items[i], before = tokens.items[i > 0 ? i - 1 : 0];
        if (token_is(token, "(")) {
            if (depth == MAX_NESTING) {
                return REFUSE(error, "brackets are nested deeper than the limit of %d",
                              MAX_NESTING);
            }
            levels[++depth] = (Level){.is_call = before.kind == TOKEN_FUNCTION};
        } else if (token_is(token, ")")) {
            if (depth-- == 0) {
                return REFUSE(error, "a closing bracket has no opening one");
            }
        } else if (token.kind == TOKEN_NUMBER ? !check_number(token, before, error)
                                              : !check_operator(token, &levels[depth], error)) {
            return false;
        }
    }
    return depth == 0 || REFUSE(error, "a bracket is not closed");
}

bool tokens_read(Arena *arena, const char *text, Tokens *tokens, Error *error) {
    const size_t length = strlen(text);
    if (length > MAX_EXPRESSION_LENGTH) {
        return REFUSE(error,
                      "the expression is longer than the limit of %d characters (and brackets nest "
                      "at most %d deep)",
                      MAX_EXPRESSION_LENGTH, MAX_NESTING);
    }
    *tokens = (Tokens){arena_allocate(arena, length + 1, sizeof(Token), error), 0};
    while (tokens->items && *text) {
        if (text_blank(text)) {
            text += text_blank(text);
            continue;
        }
        Token *token = &tokens->items[tokens->count++];
        text += read_token(arena, text, token, error);
        if (!token->text) {
            return false;
        }
    }
    return tokens->items && (tokens->count > 0 || REFUSE(error, "the expression is empty")) &&
           check_structure(*tokens, error);
}
