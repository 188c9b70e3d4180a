// With the trap flag set, an x86 CPU raises SIGTRAP after every instruction. The handler looks at
// the next one.
#include "workbench/operations.h"

#include <signal.h>
#include <stdlib.h>

static const Operations unknown = {{NAN, NAN, NAN}};

#if defined(__x86_64__) && defined(__linux__)

enum { TRAP_FLAG = 0x100, NO_OPERATION = OPERATION_COUNT };

// The handler finds the tally from its own stack.
typedef struct {
    char stack[1 << 16];
    int64_t counts[OPERATION_COUNT + 1];
} Tally;

// Intel's manual, volume 2, sections 2.3 and A.3. A VEX prefix has two bytes or three, and its last
// has the bit for 256-bit operands.
static int operation_at(const unsigned char *code) {
    const int prefix = code[0] == 0xc5 ? 2 : code[0] == 0xc4 ? 3 : 0;
    if (prefix == 0 || !(code[prefix - 1] & 4)) {
        return NO_OPERATION;
    }
    switch ((prefix == 2 ? 1 : code[1] & 0x1f) << 8 | code[prefix]) {
    case 0x151:
        return OPERATION_ROOT;
    case 0x15e:
        return OPERATION_DIVIDE;
    case 0x154 ... 0x159: // and, and-not, or, xor, add, multiply
    case 0x15c ... 0x15d: // subtract, min
    case 0x15f:           // max
    case 0x1c2:           // compare
    case 0x1db:           // and, and-not, or and xor of integers
    case 0x1df:
    case 0x1eb:
    case 0x1ef:
    case 0x34a ... 0x34c: // blend
        return OPERATION_SIMPLE;
    default:
        return NO_OPERATION;
    }
}

static void on_trap(int number, siginfo_t *info, void *context) {
    const ucontext_t *interrupted = context;
    Tally *tally = interrupted->uc_stack.ss_sp;
    (void)number;
    tally->counts[operation_at(info->si_addr)]++;
}

// The flags pass through the stack, below the 128 bytes that the compiler may be using.
static void change_flags(uint64_t set, uint64_t keep) {
    __asm__ volatile("lea -128(%%rsp), %%rsp; pushfq; orq %0, (%%rsp); andq %1, (%%rsp); popfq;"
                     "lea 128(%%rsp), %%rsp"
                     :
                     : "r"(set), "r"(keep)
                     : "memory", "cc");
}

static bool step_through(void (*work)(void *context), void *context) {
    struct sigaction action = {.sa_sigaction = on_trap, .sa_flags = SA_SIGINFO | SA_ONSTACK},
                     before;
    sigset_t blocked;
    if (pthread_sigmask(SIG_BLOCK, NULL, &blocked) != 0 || sigismember(&blocked, SIGTRAP) ||
        sigaction(SIGTRAP, &action, &before) != 0) {
        return false;
    }
    change_flags(TRAP_FLAG, UINT64_MAX);
    work(context);
    change_flags(0, ~(uint64_t)TRAP_FLAG);
    return sigaction(SIGTRAP, &before, NULL) == 0;
}

Operations count_operations(void (*work)(void *context), void *context) {
    Tally *tally = calloc(1, sizeof *tally);
    Operations operations = unknown;
    stack_t before;
    if (tally &&
        sigaltstack(&(stack_t){.ss_sp = tally, .ss_size = sizeof tally->stack}, &before) == 0) {
        const bool has_stepped = step_through(work, context) && tally->counts[NO_OPERATION] > 0;
        (void)sigaltstack(&before, NULL); // that stack was in use before
        for (Operation operation = 0; has_stepped && operation < OPERATION_COUNT; operation++) {
            operations.of[operation] = (double)tally->counts[operation];
        }
    }
    free(tally);
    return operations;
}

#else

Operations count_operations(void (*work)(void *context), void *context) {
    (void)work, (void)context;
    return unknown;
}

#endif
