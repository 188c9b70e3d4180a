#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <omp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "batch/process.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "io/hdf5_file.h"
#include "io/input/text/text.h"

#define BIT(flag) (1U << (flag))

enum {
    COMPUTING =
        BIT(FLAG_THREADS) | BIT(FLAG_SIMD) | BIT(FLAG_NO_SKIP) | BIT(FLAG_QUIET) | BIT(FLAG_JSON),
    RESUMING = COMPUTING | BIT(FLAG_WALL_TIME),
    RUNNING = RESUMING | BIT(FLAG_OUTPUT) | BIT(FLAG_FORCE)
};

static bool command_help(const Arguments *arguments, Error *error);

static const Command commands[] = {
    {"run", "INPUT [section.key=value ...]", "Run an input file, or a built-in problem by name", 1,
     INT_MAX, RUNNING, true, command_run},
    {"resume", "DIR [section.key=value ...]",
     "Continue from a folder's checkpoint, or extend a finished run", 1, INT_MAX, RESUMING, true,
     command_resume},
    {"batch", "INPUT --vary KEY=A,B,... [--cases FILE.csv] [section.key=value ...]",
     "Run many cases side by side, into one table; run it again to carry on", 1, INT_MAX,
     RUNNING | BIT(FLAG_VARY) | BIT(FLAG_CASES) | BIT(FLAG_JOBS), false, command_batch},
    // It takes a run's flags, so that a whole command line can be checked.
    {"check", "INPUT [section.key=value ...]",
     "Check an input; print it resolved, with the memory it needs", 1, INT_MAX, RUNNING, true,
     command_check},
    {"converge", "INPUT --cells N,N,... [--schemes A,B] [section.key=value ...]",
     "Measure errors, observed orders and times over grids and schemes", 1, INT_MAX,
     COMPUTING | BIT(FLAG_CELLS) | BIT(FLAG_SCHEMES), false, command_converge},
    {"bench", "[INPUT] [section.key=value ...]",
     "Measure the throughput of kernels, sweeps and whole steps", 0, INT_MAX,
     COMPUTING | BIT(FLAG_CELLS) | BIT(FLAG_SCHEMES) | BIT(FLAG_PARTS) | BIT(FLAG_REPEATS) |
         BIT(FLAG_BASELINE) | BIT(FLAG_FAIL_BELOW),
     false, command_bench},
    {"verify", "[--schemes A,B] [section.key=value ...]",
     "Check kernels: halo, conservation, uniform states, symmetry, SIMD levels and order", 0,
     INT_MAX, BIT(FLAG_SCHEMES) | BIT(FLAG_QUIET) | BIT(FLAG_JSON), false, command_verify},
    {"list", "", "List the built-in problems and the schemes", 0, 0, BIT(FLAG_JSON), true,
     command_list},
    {"show", "NAME", "Print a built-in problem's input, to start from", 1, 1, 0, true,
     command_show},
    {"help", "[COMMAND | keys]", "Show a command's flags, or every key of the input", 0, 1,
     BIT(FLAG_JSON), true, command_help},
    {0}};

static bool find_command(const char *name, const Command **command, Error *error) {
    Nearest nearest = nearest_start(name);
    for (*command = commands; (*command)->name; ++*command) {
        if (strcmp((*command)->name, name) == 0) {
            return true;
        }
        nearest_offer(&nearest, (*command)->name, strlen((*command)->name));
    }
    return REFUSE(error, "unknown command '%.60s'; the nearest is '%s'", name, nearest.text);
}

static bool command_help(const Arguments *arguments, Error *error) {
    const char *topic = arguments->word_count > 1 ? arguments->words[1] : NULL;
    const Command *command = NULL;
    if (topic && strcmp(topic, "keys") == 0) {
        return show_keys(arguments, error);
    }
    if (topic && !find_command(topic, &command, error)) {
        return false;
    }
    print_help(commands, command);
    return true;
}

static bool check_usage(const Command *command, const Arguments *arguments, Error *error) {
    for (int flag = 0; flag < FLAG_COUNT; flag++) {
        if (arguments->flags[flag] && !(command->flags & BIT(flag))) {
            return REFUSE(error, "%s does not take --%s", command->name, flag_info[flag].name);
        }
    }
    if (!command->shares_work && ranks_count() > 1) {
        return REFUSE(error, "%s runs on one rank; start it without mpirun", command->name);
    }
    const int words = arguments->word_count - 1;
    return (words >= command->least_words && words <= command->most_words) ||
           REFUSE(error, "usage: machstem %s %s", command->name, command->usage);
}

static bool dispatch(int argc, char **argv, Error *error) {
    Arguments arguments;
    const Command *command = NULL;
    if (!arguments_parse(argc, argv, &arguments, error) ||
        (arguments.word_count > 0 && !find_command(arguments.words[0], &command, error))) {
        return false;
    }
    if (arguments.flags[FLAG_VERSION]) {
        print("machstem %s\n", MACHSTEM_VERSION);
        return true;
    }
    if (arguments.flags[FLAG_HELP]) {
        print_help(commands, command);
        return true;
    }
    if (!command) {
        return REFUSE(error,
                      "usage: machstem COMMAND ...; try `machstem run sod`, or `machstem --help`");
    }
    omp_set_num_threads(arguments.execution.threads);
    return check_usage(command, &arguments, error) && command->run(&arguments, error);
}

// Otherwise the next file would take a closed one's number, and receive what is printed. They are
// opened for reading, so that writes still fail.
static bool occupy_standard_descriptors(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) {
            return false;
        }
    }
    return true;
}

int main(int argc, char **argv) {
    if (!occupy_standard_descriptors()) {
        fprintf(stderr, "machstem: cannot open /dev/null for a closed standard stream: %s\n",
                strerror(errno));
        return STATUS_FAILED;
    }
    // A closed pipe or a file-size limit should fail the write, not end the process unexplained.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    process_follow_batch();
    Error error;
    const bool has_hdf5 = hdf5_start(&error);
    bool ok = ranks_start(&error) && ranks_agree(has_hdf5, &error) && dispatch(argc, argv, &error);
    // A reader that has seen enough, such as head, is no failure.
    if ((fflush(stdout) != 0 || ferror(stdout)) && ok && errno != EPIPE) {
        ok = FAIL(&error, "cannot write to standard output: %s", strerror(errno));
    }
    if (!ok) {
        tell("machstem: %s", error.message);
    }
    ranks_finish();
    return ok ? STATUS_FINISHED : (int)error.status;
}
