// machstem show
#include "cli/commands.h"
#include "cli/console.h"

bool command_show(const Arguments *arguments, Error *error) {
    const Builtin *builtin;
    if (!find_builtin(arguments->words[1], &builtin, error)) {
        return false;
    }
    print("%s", builtin->text);
    return true;
}
