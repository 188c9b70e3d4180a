// Building a tree from tokens.
#include <string.h>

#include "io/input/expression/tree_node.h"

typedef struct {
    const Token *next, *end;
    Tree *unused;
    bool lost; // a token is not what the grammar asks for
} Parser;

// The operators that group to the left, from the loosest on.
enum { LEVELS = 5 };
static const struct {
    const char *symbol;
    int level;
    NodeKind kind;
} operators[] = {{"||", 0, NODE_OPERATOR}, {"&&", 1, NODE_OPERATOR}, {"<", 2, NODE_OPERATOR},
                 {">", 2, NODE_OPERATOR},  {"<=", 2, NODE_OPERATOR}, {">=", 2, NODE_OPERATOR},
                 {"==", 2, NODE_OPERATOR}, {"!=", 2, NODE_OPERATOR}, {"+", 3, NODE_ADD},
                 {"-", 3, NODE_SUBTRACT},  {"*", 4, NODE_MULTIPLY},  {"/", 4, NODE_DIVIDE}};

static bool take(Parser *parser, const char *symbol) {
    const bool found = parser->next < parser->end && strcmp(parser->next->text, symbol) == 0;
    parser->next += found;
    return found;
}

static void expect(Parser *parser, const char *symbol) {
    parser->lost |= !take(parser, symbol);
}

// Whatever depends on no variable is worked out at once. Nothing is reordered.
static Tree *make(Parser *parser, Tree node) {
    bool constant = node.kind != NODE_VARIABLE;
    for (int i = 0; i < 3 && node.parts[i]; i++) {
        constant &= node.parts[i]->kind == NODE_NUMBER;
    }
    const double value = constant ? tree_value(&node, NULL) : NAN;
    *parser->unused = isfinite(value) ? (Tree){NODE_NUMBER, .number = value} : node;
    return parser->unused++;
}

static Tree *join(Parser *parser, NodeKind kind, const Function *function, const Tree *a,
                  const Tree *b) {
    return make(parser, (Tree){kind, .function = function, .parts = {a, b}});
}

static Tree *parse_condition(Parser *parser);

// min and max take any number of arguments.
static Tree *parse_call(Parser *parser, const Function *function) {
    expect(parser, "(");
    Tree *tree = parse_condition(parser);
    while (function->of_two && take(parser, ",")) {
        tree = join(parser, NODE_OPERATOR, function, tree, parse_condition(parser));
    }
    expect(parser, ")");
    return function->of_two
               ? tree
               : make(parser, (Tree){NODE_FUNCTION, .function = function, .parts = {tree}});
}

static Tree *parse_operand(Parser *parser) {
    if (take(parser, "(")) {
        Tree *tree = parse_condition(parser);
        expect(parser, ")");
        return tree;
    }
    const Token token = parser->next < parser->end ? *parser->next++ : (Token){TOKEN_SYMBOL};
    parser->lost |= token.kind == TOKEN_SYMBOL;
    if (token.kind == TOKEN_FUNCTION) {
        return parse_call(parser, function_named(token.text));
    }
    return make(parser, token.kind == TOKEN_VARIABLE
                            ? (Tree){NODE_VARIABLE, .variable = (int)token.value}
                            : (Tree){NODE_NUMBER, .number = token.value});
}

// A sign binds more loosely than a power, which groups to the right.
static Tree *parse_factor(Parser *parser) {
    if (take(parser, "-")) {
        const Tree *zero = make(parser, (Tree){NODE_NUMBER, .number = -0.0});
        return join(parser, NODE_SUBTRACT, operator_named("-"), zero, parse_factor(parser));
    }
    if (take(parser, "+")) {
        return parse_factor(parser);
    }
    Tree *base = parse_operand(parser);
    if (!take(parser, "^")) {
        return base;
    }
    const Tree *exponent = parse_factor(parser);
    const bool is_square = exponent->kind == NODE_NUMBER && exponent->number == 2;
    return join(parser, is_square ? NODE_SQUARE : NODE_OPERATOR, function_named("pow"), base,
                exponent);
}

// Its index, or -1.
static int take_operator(Parser *parser, int level) {
    for (int i = 0; i < (int)(sizeof operators / sizeof operators[0]); i++) {
        if (operators[i].level == level && take(parser, operators[i].symbol)) {
            return i;
        }
    }
    return -1;
}

static Tree *parse_level(Parser *parser, int level) {
    if (level == LEVELS) {
        return parse_factor(parser);
    }
    Tree *tree = parse_level(parser, level + 1);
    for (int found; (found = take_operator(parser, level)) >= 0;) {
        tree = join(parser, operators[found].kind, operator_named(operators[found].symbol), tree,
                    parse_level(parser, level + 1));
    }
    return tree;
}

static Tree *parse_condition(Parser *parser) {
    Tree *condition = parse_level(parser, 0);
    if (!take(parser, "?")) {
        return condition;
    }
    const Tree *if_true = parse_condition(parser);
    expect(parser, ":");
    return make(parser,
                (Tree){NODE_CONDITION, .parts = {condition, if_true, parse_condition(parser)}});
}

Tree *tree_parse(Arena *arena, Tokens tokens, Error *error) {
    Parser parser = {tokens.items, tokens.items + tokens.count,
                     arena_allocate(arena, 3 * (size_t)tokens.count + 1, sizeof(Tree), error)};
    Tree *tree = parser.unused ? parse_condition(&parser) : NULL;
    if (tree && (parser.lost || parser.next < parser.end)) {
        error_set(error, STATUS_BAD_INPUT, "a bracket, a sign or the ':' of a choice is misplaced");
        return NULL;
    }
    return tree;
}
