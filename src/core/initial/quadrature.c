#include "core/initial/quadrature.h"

enum { MAX_NODES = 4 };

// On a unit width. An even number of nodes puts none on a jump through the centre.
typedef struct {
    int nodes;
    double offsets[MAX_NODES];
    double outer_weight, inner_weight;
} Rule;

static const Rule gauss = {
    4,
    {-0.43056815579702629, -0.16999052179242813, 0.16999052179242813, 0.43056815579702629},
    0.17392742256872693,
    0.32607257743127307};
static const Rule quarters = {2, {-0.25, 0.25}, 0.5};

typedef double NodeValues[MAX_NODES][MAX_NODES];

// A node and its mirror images.
static double sum_of_images(const Rule *rule, NodeValues values, int i, int j) {
    const int last = rule->nodes - 1;
    return (values[i][j] + values[last - i][last - j]) +
           (values[last - i][j] + values[i][last - j]);
}

static double node_mean(const Rule *rule, NodeValues values) {
    const double outer = rule->outer_weight, inner = rule->inner_weight;
    const double corners = outer * outer * sum_of_images(rule, values, 0, 0);
    return rule->nodes == 2
               ? corners
               : corners + inner * inner * sum_of_images(rule, values, 1, 1) +
                     outer * inner *
                         (sum_of_images(rule, values, 0, 1) + sum_of_images(rule, values, 1, 0));
}

static Quadrature apply_rule(const Rule *rule, const Integrand *integrand, Patch patch) {
    State values[MAX_NODES][MAX_NODES];
    NodeValues weights = {{0}}, weighted[MAX_COMPONENTS] = {{{0}}};
    Quadrature result = {.weight = 1};
    for (int node = 0; node < rule->nodes * rule->nodes; node++) {
        const int i = node / rule->nodes, j = node % rule->nodes;
        const int same_i = integrand->uses & USES_X ? i : 0,
                  same_j = integrand->uses & USES_Y ? j : 0;
        const Point point = {{patch.centre[AXIS_X] + rule->offsets[i] * patch.size[AXIS_X],
                              patch.centre[AXIS_Y] + rule->offsets[j] * patch.size[AXIS_Y]},
                             integrand->time};
        const bool is_new = same_i == i && same_j == j;
        values[i][j] =
            is_new ? integrand->value(integrand->context, &point) : values[same_i][same_j];
        if (!state_is_admissible(values[i][j], integrand->equations)) {
            result.mean = values[i][j];
            return result;
        }
        weights[i][j] = integrand->weight ? formula_value(integrand->weight, &point) : 1;
        for (int k = 0; k < MAX_COMPONENTS; k++) {
            const double value = values[i][j].q[k];
            result.least.q[k] = node == 0 ? value : smaller(value, result.least.q[k]);
            result.greatest.q[k] = node == 0 ? value : larger(value, result.greatest.q[k]);
            weighted[k][i][j] = weights[i][j] * value;
        }
    }
    result.weight = integrand->weight ? node_mean(rule, weights) : 1;
    // A constant must be free of round-off.
    for (int k = 0; k < MAX_COMPONENTS; k++) {
        result.mean.q[k] = result.least.q[k] == result.greatest.q[k]
                               ? result.least.q[k]
                               : node_mean(rule, weighted[k]) / result.weight;
    }
    return result;
}

Quadrature gauss_rule(const Integrand *integrand, Patch patch) {
    return apply_rule(&gauss, integrand, patch);
}

Quadrature quarter_rule(const Integrand *integrand, Patch patch) {
    return apply_rule(&quarters, integrand, patch);
}
