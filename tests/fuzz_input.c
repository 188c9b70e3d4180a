// A libFuzzer target for the readers of inputs and of outlines. docs/architecture.md says how to
// run it.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/read_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    int accepted = 0;
    const char *violation = input_property_violation((const char *)data, size, &accepted);
    violation =
        violation ? violation : outline_property_violation((const char *)data, size, &accepted);
    if (violation) {
        fprintf(stderr, "%s\n", violation);
        abort();
    }
    return 0;
}
