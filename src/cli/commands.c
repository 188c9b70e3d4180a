#include "cli/commands.h"

#include <string.h>

#include "io/input/text/text.h"

bool find_command(const Command *commands, const char *name, const Command **command,
                  Error *error) {
    Nearest nearest = nearest_start(name);
    for (*command = commands; (*command)->name; ++*command) {
        if (strcmp((*command)->name, name) == 0) {
            return true;
        }
        nearest_offer(&nearest, (*command)->name, strlen((*command)->name));
    }
    return REFUSE(error, "unknown command '%.60s'; the nearest is '%s'", name, nearest.text);
}
