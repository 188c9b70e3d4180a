// This is compiled with one build of the kernels, and takes the schemes' rules from that one.
#include "schemes/catalog.h"

#include "core/vector/vector.h"

#define SCHEME(name, kernel, rules, ...) SchemeRules rules PER_BUILD(rules);
#include "schemes/catalog.def"

// For a scheme that has nothing to add to its row.
SchemeRules plain_rules PER_BUILD(plain_rules);

void plain_rules(const SchemeOptions *options, SchemeNeeds *needs) {
    (void)options, (void)needs;
}

enum {
#define SCHEME(name, ...) INDEX_##name,
#include "schemes/catalog.def"
    SCHEME_COUNT
};

#define HALO(reach, stages) ((reach) + (stages)*REPAIR_ROUNDS)

static const Scheme schemes[SCHEME_COUNT] = {
#define SCHEME(name, kernel, rules, reach, stages, cfl, options, summary)                          \
    {INDEX_##name, reach, HALO(reach, stages), #name, summary, options, rules, cfl},
#include "schemes/catalog.def"
};

#define SCHEME(name, kernel, rules, reach, stages, ...)                                            \
    _Static_assert(HALO(reach, stages) <= MAX_HALO, "raise MAX_HALO for " #name);
#include "schemes/catalog.def"

Catalog scheme_catalog(void) {
    return (Catalog){schemes, SCHEME_COUNT};
}
