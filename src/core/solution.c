#include "core/solution.h"

static bool alternates_sweeps(const Problem *problem) {
    return problem->grid.dimensions == 2 && problem->time.splitting == SPLITTING_STRANG;
}

FieldInfo field_info(const Problem *problem, FieldId id) {
    const FieldInfo rows[] = {
#define FIELD(name, ...) {__VA_ARGS__},
#include "core/fields.def"
    };
    return rows[id];
}
