#include "io/input/expression/tree.h"

#include <stddef.h>

// Evaluation recurses at most this deep. A stage has that many operators, of a character or more.
enum { MAX_HEIGHT = 32, MAX_STAGES = MAX_EXPRESSION_LENGTH / MAX_HEIGHT };
// A link of a choice, such as "x?a:", has four characters or more.
enum { MAX_CHOICES = MAX_EXPRESSION_LENGTH / 4 + 1 };

static inline int part_count(const Node *node) {
    return node->kind < NODE_CONDITION      ? 0
           : node->kind == NODE_CONDITION   ? 3
           : node->kind == NODE_CALL_OF_ONE ? 1
                                            : 2;
}

static inline double operation_value(const Node *node, double a, double b) {
    switch (node->kind) {
    case NODE_ADD:
        return a + b;
    case NODE_SUBTRACT:
        return a - b;
    case NODE_MULTIPLY:
        return a * b;
    case NODE_DIVIDE:
        return a / b;
    case NODE_SQUARE:
        return a * a;
    case NODE_POWER:
        return pow(a, b);
    case NODE_LESS:
        return a < b;
    case NODE_GREATER:
        return a > b;
    case NODE_AT_MOST:
        return a <= b;
    case NODE_AT_LEAST:
        return a >= b;
    case NODE_EQUAL:
        return a == b;
    case NODE_UNEQUAL:
        return a != b;
    case NODE_AND:
        return a != 0 && b != 0;
    case NODE_OR:
        return a != 0 || b != 0;
    default:
        return node->function->of_two(a, b);
    }
}

static Interval operation_bounds(const Node *node, Interval a, Interval b) {
    switch (node->kind) {
    case NODE_ADD:
        return interval_add(a, b);
    case NODE_SUBTRACT:
        return interval_subtract(a, b);
    case NODE_MULTIPLY:
        return interval_multiply(a, b);
    case NODE_DIVIDE:
        return interval_divide(a, b);
    case NODE_SQUARE:
    case NODE_POWER:
        return interval_power(a, b);
    case NODE_LESS:
        return interval_less(a, b);
    case NODE_GREATER:
        return interval_less(b, a);
    case NODE_AT_MOST:
        return interval_not(interval_less(b, a));
    case NODE_AT_LEAST:
        return interval_not(interval_less(a, b));
    case NODE_EQUAL:
        return interval_equal(a, b);
    case NODE_UNEQUAL:
        return interval_not(interval_equal(a, b));
    case NODE_AND:
        return interval_and(a, b);
    case NODE_OR:
        return interval_not(interval_and(interval_not(a), interval_not(b)));
    default:
        return node->function->bounds_of(a, b);
    }
}

static double node_value(const Node *node, const double *variables, const double *stages);

// Half of the nodes are leaves, which this spares a call.
static inline double part_value(const Node *part, const double *variables, const double *stages) {
    return part->kind == NODE_NUMBER     ? part->number
           : part->kind == NODE_VARIABLE ? variables[part->index]
                                         : node_value(part, variables, stages);
}

static double node_value(const Node *node, const double *variables, const double *stages) {
    // A loop, since choices are not cut into stages. An operator passes it with one test.
    while (node->kind < NODE_CALL_OF_TWO) {
        if (part_count(node) == 0) {
            return node->kind == NODE_STAGE ? stages[node->index]
                                            : part_value(node, variables, stages);
        }
        const double first = part_value(node->parts[0], variables, stages);
        if (node->kind == NODE_CALL_OF_ONE) {
            return node->function->of_one(first);
        }
        node = node->parts[first != 0 ? 1 : 2];
    }
    const double first = part_value(node->parts[0], variables, stages);
    return operation_value(node, first, part_value(node->parts[1], variables, stages));
}

double tree_value(const Tree *tree, const double *variables) {
    double stages[MAX_STAGES];
    for (int i = 0; i < tree->stage_count; i++) {
        stages[i] = node_value(&tree->nodes[tree->count + i], variables, stages);
    }
    return part_value(&tree->nodes[tree->count - 1], variables, stages);
}

static Interval node_bounds(const Node *node, const Interval *variables, const Interval *stages) {
    if (part_count(node) == 0) {
        return node->kind == NODE_NUMBER
                   ? interval_point(node->number)
                   : (node->kind == NODE_STAGE ? stages : variables)[node->index];
    }
    const Interval first = node_bounds(node->parts[0], variables, stages);
    if (node->kind == NODE_CONDITION) {
        const Interval fails = interval_not(first);
        const Interval branch = node_bounds(node->parts[fails.low == 0 ? 1 : 2], variables, stages);
        return interval_is_point(fails)
                   ? branch
                   : interval_switched(
                         interval_hull(branch, node_bounds(node->parts[2], variables, stages)),
                         fails);
    }
    const Interval result =
        node->kind == NODE_CALL_OF_ONE
            ? interval_apply(node->function->of_one, node->function->shape, first)
            : operation_bounds(node, first, node_bounds(node->parts[1], variables, stages));
    // Intervals take an infinite bound as never reached. An overflow reaches it, and may give NaN.
    return interval_is_point(result) && isinf(result.low) ? (Interval){-INFINITY, INFINITY}
                                                          : result;
}

static void bound_stages(const Tree *tree, const Interval *variables, Interval *stages) {
    for (int i = 0; i < tree->stage_count; i++) {
        stages[i] = node_bounds(&tree->nodes[tree->count + i], variables, stages);
    }
}

Interval tree_bounds(const Tree *tree, const Interval *variables) {
    Interval stages[MAX_STAGES];
    bound_stages(tree, variables, stages);
    return node_bounds(&tree->nodes[tree->count - 1], variables, stages);
}

unsigned tree_visit_choices(const Tree *tree, const Interval *variables, VisitChoice visit,
                            void *context) {
    Interval stages[MAX_STAGES];
    bound_stages(tree, variables, stages);
    short pending[MAX_CHOICES]; // indices of nodes
    pending[0] = tree->count - 1;
    unsigned jumps = 0;
    for (int count = 1; count > 0;) {
        const Node *node = &tree->nodes[pending[--count]];
        if (node->kind == NODE_NUMBER) {
            visit(context, (int)node->number);
            continue;
        }
        const Interval fails = interval_not(node_bounds(node->parts[0], variables, stages));
        jumps |= fails.jumps;
        if (fails.high != 0) {
            pending[count++] = node->parts[2] - tree->nodes;
        }
        if (fails.low == 0) {
            pending[count++] = node->parts[1] - tree->nodes;
        }
    }
    return jumps;
}

void tree_finish(Tree *tree) {
    for (Node *node = tree->nodes; node < tree->nodes + tree->count; node++) {
        if (node->kind == NODE_POWER && node->parts[1]->kind == NODE_NUMBER &&
            node->parts[1]->number == 2) {
            node->kind = NODE_SQUARE;
        }
        bool is_constant = part_count(node) > 0;
        for (int i = 0; i < part_count(node); i++) {
            const Node *part = node->parts[i];
            is_constant &= part->kind == NODE_NUMBER;
            node->height = part->height < node->height ? node->height : part->height + 1;
        }
        const double unused = 0, value = is_constant ? node_value(node, &unused, &unused) : NAN;
        if (isfinite(value)) {
            *node = (Node){NODE_NUMBER, .number = value};
        } else if (node->height == MAX_HEIGHT && !node->is_choice) {
            tree->nodes[tree->count + tree->stage_count] = *node;
            *node = (Node){NODE_STAGE, .index = tree->stage_count++};
        }
    }
}
