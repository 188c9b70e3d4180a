#include "io/input/tree.h"

#include <string.h>

#include "io/input/functions.h"

typedef Interval (*Operator)(Interval a, Interval b);

struct Tree {
    enum { NODE_NUMBER, NODE_VARIABLE, NODE_FUNCTION, NODE_OPERATOR, NODE_CONDITION } kind;
    union {
        double number;
        int variable;
        const Function *function;
        Operator apply;
    };
    const Tree *parts[3];
};

typedef struct {
    const Token *next, *end;
    Tree *unused;
} Parser;

static Interval greater(Interval a, Interval b) {
    return interval_less(b, a);
}

static Interval at_most(Interval a, Interval b) {
    return interval_not(interval_less(b, a));
}

static Interval at_least(Interval a, Interval b) {
    return interval_not(interval_less(a, b));
}

static Interval unequal(Interval a, Interval b) {
    return interval_not(interval_equal(a, b));
}

static Interval either(Interval a, Interval b) {
    return interval_not(interval_and(interval_not(a), interval_not(b)));
}

// The operators that group to the left, from the loosest on.
enum { LEVELS = 5 };
static const struct {
    const char *symbol;
    int level;
    Operator apply;
} operators[] = {
    {"||", 0, either},           {"&&", 1, interval_and},     {"<", 2, interval_less},
    {">", 2, greater},           {"<=", 2, at_most},          {">=", 2, at_least},
    {"==", 2, interval_equal},   {"!=", 2, unequal},          {"+", 3, interval_add},
    {"-", 3, interval_subtract}, {"*", 4, interval_multiply}, {"/", 4, interval_divide}};

static bool take(Parser *parser, const char *symbol) {
    const bool found = parser->next < parser->end && strcmp(parser->next->text, symbol) == 0;
    parser->next += found;
    return found;
}

// Whatever depends on no variable is worked out at once.
static Tree *make(Parser *parser, Tree node) {
    bool constant = node.kind != NODE_VARIABLE;
    for (int i = 0; i < 3 && node.parts[i]; i++) {
        constant &= node.parts[i]->kind == NODE_NUMBER;
    }
    const Interval value = constant ? tree_enclose(&node, NULL) : (Interval){0, 1};
    *parser->unused = interval_is_point(value) ? (Tree){NODE_NUMBER, .number = value.low} : node;
    return parser->unused++;
}

static Tree *join(Parser *parser, Operator apply, const Tree *a, const Tree *b) {
    return make(parser, (Tree){NODE_OPERATOR, .apply = apply, .parts = {a, b}});
}

static Tree *parse_condition(Parser *parser);

// min and max take any number of arguments.
static Tree *parse_call(Parser *parser, const Function *function) {
    take(parser, "(");
    Tree *tree = parse_condition(parser);
    while (take(parser, ",")) {
        tree = join(parser, function->enclose, tree, parse_condition(parser));
    }
    take(parser, ")");
    return function->enclose
               ? tree
               : make(parser, (Tree){NODE_FUNCTION, .function = function, .parts = {tree}});
}

static Tree *parse_operand(Parser *parser) {
    if (take(parser, "(")) {
        Tree *tree = parse_condition(parser);
        take(parser, ")");
        return tree;
    }
    const Token token = parser->next < parser->end ? *parser->next++ : (Token){TOKEN_NUMBER};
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
        const Tree *zero = make(parser, (Tree){NODE_NUMBER});
        return join(parser, interval_subtract, zero, parse_factor(parser));
    }
    if (take(parser, "+")) {
        return parse_factor(parser);
    }
    Tree *base = parse_operand(parser);
    return take(parser, "^") ? join(parser, interval_power, base, parse_factor(parser)) : base;
}

static Operator take_operator(Parser *parser, int level) {
    for (size_t i = 0; i < sizeof operators / sizeof operators[0]; i++) {
        if (operators[i].level == level && take(parser, operators[i].symbol)) {
            return operators[i].apply;
        }
    }
    return NULL;
}

static Tree *parse_level(Parser *parser, int level) {
    if (level == LEVELS) {
        return parse_factor(parser);
    }
    Tree *tree = parse_level(parser, level + 1);
    for (Operator found; (found = take_operator(parser, level));) {
        tree = join(parser, found, tree, parse_level(parser, level + 1));
    }
    return tree;
}

static Tree *parse_condition(Parser *parser) {
    Tree *condition = parse_level(parser, 0);
    if (!take(parser, "?")) {
        return condition;
    }
    const Tree *if_true = parse_condition(parser);
    take(parser, ":");
    return make(parser,
                (Tree){NODE_CONDITION, .parts = {condition, if_true, parse_condition(parser)}});
}

Tree *tree_parse(Arena *arena, Tokens tokens, Error *error) {
    Parser parser = {tokens.items, tokens.items + tokens.count,
                     arena_allocate(arena, 2 * (size_t)tokens.count + 1, sizeof(Tree), error)};
    return parser.unused ? parse_condition(&parser) : NULL;
}

static Interval enclose_condition(const Tree *tree, const Interval *variables) {
    const Interval fails = interval_not(tree_enclose(tree->parts[0], variables));
    if (interval_is_point(fails)) {
        return tree_enclose(tree->parts[fails.low == 0 ? 1 : 2], variables);
    }
    return interval_switched(interval_hull(tree_enclose(tree->parts[1], variables),
                                           tree_enclose(tree->parts[2], variables)),
                             fails);
}

Interval tree_enclose(const Tree *tree, const Interval *variables) {
    switch (tree->kind) {
    case NODE_NUMBER:
        return interval_point(tree->number);
    case NODE_VARIABLE:
        return variables[tree->variable];
    case NODE_FUNCTION:
        return interval_apply(tree->function->of_one, tree->function->shape,
                              tree_enclose(tree->parts[0], variables));
    case NODE_OPERATOR:
        return tree->apply(tree_enclose(tree->parts[0], variables),
                           tree_enclose(tree->parts[1], variables));
    default:
        return enclose_condition(tree, variables);
    }
}

unsigned tree_visit_choices(const Tree *tree, const Interval *variables, VisitChoice visit,
                            void *context) {
    if (tree->kind == NODE_NUMBER) {
        visit(context, (int)tree->number);
        return 0;
    }
    const Interval fails = interval_not(tree_enclose(tree->parts[0], variables));
    unsigned jumps = fails.jumps;
    if (fails.low == 0) {
        jumps |= tree_visit_choices(tree->parts[1], variables, visit, context);
    }
    if (fails.high != 0) {
        jumps |= tree_visit_choices(tree->parts[2], variables, visit, context);
    }
    return jumps;
}
