#include "split2d/module.h"

#define MODULE(name) extern const Module name##_module;
#include "split2d/modules.def"

const Module *const modules[MODULE_COUNT] = {
#define MODULE(name) &name##_module,
#include "split2d/modules.def"
};
