#include "io/input/expression/expression.h"

#include <math.h>
#include <muParserDLL.h>
#include <string.h>

#include "io/input/expression/functions.h"

const char *variable_name(int variable) {
    static const char *const names[VARIABLE_COUNT] = {"x",
                                                      "y",
                                                      "t",
                                                      "inside_density",
                                                      "inside_velocity_x",
                                                      "inside_velocity_y",
                                                      "inside_pressure"};
    return names[variable];
}

unsigned variable_bit(int variable) {
    static const unsigned bits[] = {USES_X, USES_Y, USES_TIME};
    return variable < VARIABLE_INSIDE ? bits[variable] : USES_INSIDE;
}

static void define_names(muParserHandle_t parser, Tokens tokens) {
    for (const Token *token = tokens.items; token < tokens.items + tokens.count; token++) {
        const Function *function =
            token->kind == TOKEN_FUNCTION ? function_named(token->text) : NULL;
        if (function && function->of_one) {
            mupDefineFun1(parser, function->name, function->of_one, true);
        } else if (function && !function->takes_any_number) {
            mupDefineFun2(parser, function->name, function->of_two, true);
        } else if (token->kind == TOKEN_NAME || token->kind == TOKEN_VARIABLE) {
            mupDefineConst(parser, token->text, 1);
        }
    }
}

static bool check_syntax(const char *text, Tokens tokens, Error *error) {
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    if (!parser) {
        return FAIL(error, "out of memory for an expression");
    }
    define_names(parser, tokens);
    mupSetExpr(parser, text);
    mupEval(parser); // muparser parses on first use
    const bool ok = !mupError(parser) ||
                    REFUSE(error, "cannot read '%.200s': %s", text, mupGetErrorMsg(parser));
    mupRelease(parser);
    return ok;
}

// Tokens that would run together keep a space between them.
static char *join_tokens(Arena *arena, Tokens tokens, Error *error) {
    size_t size = 1;
    for (int i = 0; i < tokens.count; i++) {
        size += strlen(tokens.items[i].text) + 1;
    }
    char *text = arena_allocate(arena, size, 1, error), *end = text;
    for (int i = 0; text && i < tokens.count; i++) {
        if (i > 0 && tokens.items[i].kind != TOKEN_SYMBOL &&
            tokens.items[i - 1].kind != TOKEN_SYMBOL) {
            *end++ = ' ';
        }
        end = stpcpy(end, tokens.items[i].text);
    }
    return text;
}

bool expression_build(Arena *arena, Tokens tokens, Expression *expression, Error *error) {
    expression->text = join_tokens(arena, tokens, error);
    if (!expression->text || !check_syntax(expression->text, tokens, error)) {
        return false;
    }
    expression->tree = tree_parse(arena, tokens, error);
    if (!expression->tree) {
        return false;
    }
    expression->value = expression->uses ? 0 : tree_value(expression->tree, NULL);
    return isfinite(expression->value) ||
           REFUSE(error, "'%.200s' is %s, not a finite number", expression->text,
                  isnan(expression->value) ? "NaN" : "infinite");
}
