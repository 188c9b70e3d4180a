// A tree's value at a point, and its values over a region.
#include "io/input/expression/tree_node.h"

// Half of the nodes are leaves, which this spares a call.
static inline double part_value(const Tree *tree, int index, const double *variables) {
    const Tree *part = tree->parts[index];
    return part->kind == NODE_NUMBER     ? part->number
           : part->kind == NODE_VARIABLE ? variables[part->variable]
                                         : tree_value(part, variables);
}

double tree_value(const Tree *tree, const double *variables) {
    if (tree->kind == NODE_NUMBER || tree->kind == NODE_VARIABLE) {
        return tree->kind == NODE_NUMBER ? tree->number : variables[tree->variable];
    }
    const double first = part_value(tree, 0, variables);
    switch (tree->kind) {
    case NODE_ADD:
        return first + part_value(tree, 1, variables);
    case NODE_SUBTRACT:
        return first - part_value(tree, 1, variables);
    case NODE_MULTIPLY:
        return first * part_value(tree, 1, variables);
    case NODE_DIVIDE:
        return first / part_value(tree, 1, variables);
    case NODE_SQUARE:
        return first * first;
    case NODE_CONDITION:
        return part_value(tree, first != 0 ? 1 : 2, variables);
    case NODE_FUNCTION:
        return tree->function->of_one(first);
    default:
        return tree->function->of_two(first, part_value(tree, 1, variables));
    }
}

static Interval condition_bounds(const Tree *tree, const Interval *variables) {
    const Interval fails = interval_not(tree_bounds(tree->parts[0], variables));
    if (interval_is_point(fails)) {
        return tree_bounds(tree->parts[fails.low == 0 ? 1 : 2], variables);
    }
    return interval_switched(interval_hull(tree_bounds(tree->parts[1], variables),
                                           tree_bounds(tree->parts[2], variables)),
                             fails);
}

// Intervals take an infinite bound as never reached. After an overflow it is, and may lead to NaN.
static Interval unknown_if_infinite(Interval a) {
    return interval_is_point(a) && isinf(a.low) ? (Interval){-INFINITY, INFINITY} : a;
}

Interval tree_bounds(const Tree *tree, const Interval *variables) {
    switch (tree->kind) {
    case NODE_NUMBER:
        return interval_point(tree->number);
    case NODE_VARIABLE:
        return variables[tree->variable];
    case NODE_FUNCTION:
        return unknown_if_infinite(interval_apply(tree->function->of_one, tree->function->shape,
                                                  tree_bounds(tree->parts[0], variables)));
    case NODE_CONDITION:
        return condition_bounds(tree, variables);
    default:
        return unknown_if_infinite(tree->function->bounds_of(
            tree_bounds(tree->parts[0], variables), tree_bounds(tree->parts[1], variables)));
    }
}

unsigned tree_visit_choices(const Tree *tree, const Interval *variables, VisitChoice visit,
                            void *context) {
    if (tree->kind == NODE_NUMBER) {
        visit(context, (int)tree->number);
        return 0;
    }
    const Interval fails = interval_not(tree_bounds(tree->parts[0], variables));
    unsigned jumps = fails.jumps;
    if (fails.low == 0) {
        jumps |= tree_visit_choices(tree->parts[1], variables, visit, context);
    }
    if (fails.high != 0) {
        jumps |= tree_visit_choices(tree->parts[2], variables, visit, context);
    }
    return jumps;
}
