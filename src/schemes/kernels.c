// This build's kernels, in the order of the catalog.
#include "schemes/update.h"

Kernel *kernel_of(const Scheme *scheme) {
    static Kernel *const kernels[] = {
#define SCHEME(name, kernel, ...) kernel,
#include "schemes/catalog.def"
    };
    return kernels[scheme->index];
}
