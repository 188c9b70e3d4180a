// A recursive descent parser. The limits on an expression's length and nesting bound its depth.
#include "io/input/expression/parser.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "io/input/text/text.h"

typedef struct {
    const char *text;
    Token token; // the next one
    int nesting;
    Tree *tree;
    bool ok; // once it is false, the token is TOKEN_END and every node is NULL
    Arena *arena;
    Error *error;
} Parser;

typedef enum { NO_OPERATOR, DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT } Precedence;

typedef struct {
    const char *symbol;
    Precedence precedence;
    NodeKind kind;
} Operator;

// These all group to the left.
static const Operator operators[] = {{"||", DISJUNCTION, NODE_OR},
                                     {"&&", CONJUNCTION, NODE_AND},
                                     {"<", COMPARISON, NODE_LESS},
                                     {">", COMPARISON, NODE_GREATER},
                                     {"<=", COMPARISON, NODE_AT_MOST},
                                     {">=", COMPARISON, NODE_AT_LEAST},
                                     {"==", COMPARISON, NODE_EQUAL},
                                     {"!=", COMPARISON, NODE_UNEQUAL},
                                     {"+", SUM, NODE_ADD},
                                     {"-", SUM, NODE_SUBTRACT},
                                     {"*", PRODUCT, NODE_MULTIPLY},
                                     {"/", PRODUCT, NODE_DIVIDE},
                                     {NULL, NO_OPERATOR}};

// Only the first fault is reported. Columns count characters, not bytes.
PRINTF_LIKE(3) static void refuse(Parser *parser, const char *place, const char *format, ...) {
    if (!parser->ok) {
        return;
    }
    int column = 1, shown = (int)strnlen(parser->text, 200);
    for (const char *c = parser->text; c < place; c++) {
        column += (*c & 0xc0) != 0x80;
    }
    while ((parser->text[shown] & 0xc0) == 0x80) {
        shown++;
    }
    char cause[200];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    parser->ok = REFUSE(parser->error, "cannot read '%.*s%s' at column %d: %s", shown, parser->text,
                        parser->text[shown] ? "..." : "", column, cause);
    parser->token = token_read("");
}

static bool next_is(const Parser *parser, const char *symbol) {
    return strcmp(parser->token.symbol, symbol) == 0;
}

static void refuse_token(Parser *parser, const char *expected) {
    const Token token = parser->token;
    const char *hint = next_is(parser, "=")   ? "; to compare, write '=='"
                       : next_is(parser, ",") ? "; a comma only separates a function's arguments, "
                                                "and decimals take a point, as in 1.4"
                                              : "";
    if (token.kind == TOKEN_END) {
        refuse(parser, token.start, "expected %s, but the expression ends", expected);
    } else {
        refuse(parser, token.start, "expected %s, but found '%.*s'%s", expected,
               token.length < 40 ? token.length : 40, token.start, hint);
    }
}

// Returns the place of the token that it has passed.
static const char *advance(Parser *parser) {
    const char *place = parser->token.start;
    parser->token = token_read(place + parser->token.length);
    return place;
}

static void expect(Parser *parser, const char *symbol, const char *description) {
    if (!next_is(parser, symbol)) {
        refuse_token(parser, description);
    }
    advance(parser);
}

static Node *add_node(Parser *parser, Node node) {
    Tree *tree = parser->tree;
    return parser->ok ? memcpy(&tree->nodes[tree->count++], &node, sizeof node) : NULL;
}

// +a and max(a) need no node of their own, but they are arithmetic, which a choice does not allow.
static Node *as_arithmetic(Node *node, const char *place) {
    if (node) {
        node->may_be_choice = false;
        node->place = place;
    }
    return node;
}

static Node *parse_condition(Parser *parser);

// What brackets hold: one expression or, after a function, its arguments.
static Node *parse_brackets(Parser *parser, const Function *function, int *count) {
    if (++parser->nesting > MAX_NESTING) {
        refuse(parser, parser->token.start, "brackets are nested deeper than the limit of %d",
               MAX_NESTING);
    }
    advance(parser);
    Node *node = parse_condition(parser);
    for (*count = 1; function && next_is(parser, ","); ++*count) {
        const char *place = advance(parser);
        Node *next = parse_condition(parser);
        node =
            add_node(parser, (Node){NODE_CALL_OF_TWO, place, {node, next}, .function = function});
    }
    expect(parser, ")", function ? "an operator, ',' or ')'" : "an operator or ')'");
    parser->nesting--;
    return node;
}

static Node *parse_call(Parser *parser, const char *name, const char *place) {
    const Function *function = function_named(name);
    if (!function) {
        Nearest nearest = nearest_start(name);
        for (function = functions; function->name; function++) {
            words_offer(function->name, &nearest);
        }
        refuse(parser, place, "unknown function '%.60s'; the nearest is '%s'", name, nearest.text);
        return NULL;
    }
    int count;
    Node *node = parse_brackets(parser, function, &count);
    if (!function->takes_any_number && count != (function->of_one ? 1 : 2)) {
        refuse(parser, place, "%s takes %s, not %d", function->name,
               function->of_one ? "one argument" : "two arguments", count);
    }
    return function->of_one
               ? add_node(parser, (Node){NODE_CALL_OF_ONE, place, {node}, .function = function})
               : as_arithmetic(node, place);
}

static Node *parse_operand(Parser *parser) {
    const Token token = parser->token;
    if (next_is(parser, "(")) {
        return parse_brackets(parser, NULL, &(int){0});
    }
    if (token.kind != TOKEN_NUMBER && token.kind != TOKEN_NAME) {
        refuse_token(parser, "a number, a name or '('");
    } else if (isnan(token.value)) {
        refuse(parser, token.start, "the number is outside the range from 1e-307 to 1e308");
    }
    advance(parser);
    if (token.kind != TOKEN_NAME) {
        return add_node(parser, (Node){NODE_NUMBER, token.start, .number = token.value});
    }
    const char *name = arena_copy(parser->arena, token.start, token.length, parser->error);
    if (!name) {
        parser->ok = false;
        parser->token = token_read("");
    }
    return name && next_is(parser, "(")
               ? parse_call(parser, name, token.start)
               : add_node(parser,
                          (Node){NODE_NAME, token.start, .name = name, .may_be_choice = true});
}

// A sign binds more loosely than a power, and powers group to the right.
static Node *parse_factor(Parser *parser) {
    const bool is_negated = next_is(parser, "-");
    const char *sign = is_negated || next_is(parser, "+") ? advance(parser) : NULL;
    Node *node = parse_operand(parser);
    if (next_is(parser, "^")) {
        const char *place = advance(parser);
        Node *exponent = parse_factor(parser);
        node = add_node(parser, (Node){NODE_POWER, place, {node, exponent}});
    }
    if (is_negated) {
        Node *zero = add_node(parser, (Node){NODE_NUMBER, sign, .number = -0.0});
        return add_node(parser, (Node){NODE_SUBTRACT, sign, {zero, node}});
    }
    return sign ? as_arithmetic(node, sign) : node;
}

static const Operator *next_operator(const Parser *parser) {
    const Operator *found = operators;
    while (found->symbol && !next_is(parser, found->symbol)) {
        found++;
    }
    return found;
}

// Takes the operators that bind more tightly than `outer`.
static Node *parse_operations(Parser *parser, Precedence outer) {
    Node *node = parse_factor(parser);
    for (const Operator *found; (found = next_operator(parser))->precedence > outer;) {
        const char *place = advance(parser);
        if (found->kind == NODE_DIVIDE && parser->token.kind == TOKEN_NUMBER &&
            parser->token.value == 0) {
            refuse(parser, place, "division by zero does not give a finite number");
        }
        Node *second = parse_operations(parser, found->precedence);
        if (found->precedence == COMPARISON && next_operator(parser)->precedence == COMPARISON) {
            refuse(parser, parser->token.start,
                   "comparisons cannot be chained; write a < x && x < b");
        }
        node = add_node(parser, (Node){found->kind, place, {node, second}});
    }
    return node;
}

static Node *parse_condition(Parser *parser) {
    Node *condition = parse_operations(parser, NO_OPERATOR);
    if (!next_is(parser, "?")) {
        return condition;
    }
    const char *place = advance(parser);
    Node *if_true = parse_condition(parser);
    expect(parser, ":", "an operator, or the ':' of a choice");
    Node *if_false = parse_condition(parser);
    return add_node(
        parser,
        (Node){NODE_CONDITION, place, {condition, if_true, if_false}, .may_be_choice = true});
}

// Backwards, so that each node comes before its parts.
static void mark_choices(Parser *parser) {
    Node *nodes = parser->tree->nodes;
    nodes[parser->tree->count - 1].is_choice = true;
    for (int i = parser->tree->count - 1; i >= 0; i--) {
        if (nodes[i].is_choice && !nodes[i].may_be_choice) {
            refuse(parser, nodes[i].place,
                   "expected a state's name, or a choice such as x < 0.5 ? a : b; states are not "
                   "numbers, and allow no arithmetic");
        } else if (nodes[i].is_choice && nodes[i].kind == NODE_CONDITION) {
            nodes[i].parts[1]->is_choice = nodes[i].parts[2]->is_choice = true;
        }
    }
}

Tree *parse_expression(Arena *arena, const char *text, bool is_choice, Error *error) {
    const size_t length = strlen(text);
    if (length > MAX_EXPRESSION_LENGTH) {
        error_set(error, STATUS_BAD_INPUT,
                  "the expression is longer than the limit of %d characters",
                  MAX_EXPRESSION_LENGTH);
        return NULL;
    }
    // Two characters make at most three nodes, as in "-x". The rest is room for the stages.
    Tree *tree = arena_allocate(arena, 1, sizeof *tree + 2 * length * sizeof(Node), error);
    if (!tree) {
        return NULL;
    }
    Parser parser = {text, token_read(text), 0, tree, true, arena, error};
    parse_condition(&parser);
    if (parser.token.kind != TOKEN_END) {
        refuse_token(&parser, "an operator or the end");
    }
    if (parser.ok && is_choice) {
        mark_choices(&parser);
    }
    return parser.ok ? tree : NULL;
}
