#include "cli/bench/bench.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

// A circular blast in a flow that varies everywhere. With a limit on its steps, the distant end
// does not make a short time step look hopeless.
static const char problem_format[] =
    "[grid]\nnx = %" PRId64 "\n%s\n[time]\nend = 1e6\nmax_steps = 1e18\n"
    "[state.gas]\n"
    "density = 1 + 0.3*sin(17*x + 11*%s)\n"
    "velocity_x = 0.6 - x*%s\nvelocity_y = %s\n"
    "pressure = (x - 0.5)^2 + (%s - 0.5)^2 < 0.04 ? 10 : 1 + x\n"
    "[initial]\nstate = gas\nsampling = center\n"
    "[boundary]\nleft = wall\nright = wall\n";

// A file's name may have an equals sign too.
const char *bench_input_name(const Arguments *arguments) {
    const char *word = arguments->word_count > 1 ? arguments->words[1] : NULL;
    return word && (!strchr(word, '=') || access(word, F_OK) == 0) ? word : NULL;
}

static bool read_own_problem(const Arguments *arguments, Setting setting, Input *input,
                             Error *error) {
    char text[1024];
    const char *y = setting.ny ? "y" : "0.5";
    const Phrase rows = setting.ny ? phrase("ny = %" PRId64, setting.ny) : (Phrase){""};
    snprintf(text, sizeof text, problem_format, setting.nx, rows.text, y, y,
             setting.ny ? "x - 0.4" : "0", y);
    bool ok = input_read_text(input, "benchmark", text, strlen(text), error);
    for (int i = 1; ok && i < arguments->word_count; i++) {
        ok = input_override(input, arguments->words[i], error);
    }
    return ok;
}

bool bench_read_input(const Arguments *arguments, Setting setting, Input *input, Error *error) {
    return (bench_input_name(arguments) ? read_command_input(arguments, input, error)
                                        : read_own_problem(arguments, setting, input, error)) &&
           (!setting.resizes ||
            input_override(input, phrase("grid.nx=%" PRId64, setting.nx).text, error)) &&
           (!setting.resizes || !setting.ny ||
            input_override(input, phrase("grid.ny=%" PRId64, setting.ny).text, error)) &&
           resolve_with_scheme(input, setting.scheme, error);
}
