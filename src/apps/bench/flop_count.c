/* The processor's trap flag raises a signal after each instruction, and the handler decodes the
 * next. The encodings are those of the Intel 64 manual, volume 2, chapter 2. */
#include "apps/bench/microbenchmarks.h"

#if defined(__x86_64__) && defined(__linux__)

#include <signal.h>
#include <stdint.h>
#include <ucontext.h>

enum { TRAP_FLAG = 0x100 };
enum { ESCAPE = 0x0F, REX = 0x40, EVEX = 0x62, LONG_VEX = 0xC4, SHORT_VEX = 0xC5 };
typedef enum { MAP_NONE, MAP_0F, MAP_0F38 } Map;
typedef enum { PREFIX_NONE, PREFIX_66, PREFIX_F3, PREFIX_F2 } Prefix;

typedef struct {
  Map map;
  Prefix prefix;
  int lanes; /* of floats, in its registers */
  bool doubles;
  uint8_t opcode;
} Instruction;

static Instruction instruction_decode(const uint8_t *code) {
  if (code[0] == EVEX) {
    return (Instruction){code[1] & 7, code[2] & 3, 4 << (code[3] >> 5 & 3), code[2] >> 7, code[4]};
  }
  if (code[0] == LONG_VEX) {
    return (Instruction){code[1] & 31, code[2] & 3, 4 << (code[2] >> 2 & 1), code[2] >> 7, code[3]};
  }
  if (code[0] == SHORT_VEX) {
    return (Instruction){MAP_0F, code[1] & 3, 4 << (code[1] >> 2 & 1), false, code[2]};
  }
  const Prefix prefix = code[0] == 0x66   ? PREFIX_66
                        : code[0] == 0xF3 ? PREFIX_F3
                        : code[0] == 0xF2 ? PREFIX_F2
                                          : PREFIX_NONE;
  code += prefix != PREFIX_NONE;
  code += (code[0] & 0xF0) == REX;
  return code[0] == ESCAPE ? (Instruction){MAP_0F, prefix, 4, false, code[1]} : (Instruction){0};
}

static int instruction_operations(Instruction it) {
  const int opcode = it.opcode, column = opcode & 15, row = opcode >> 4;
  if (it.map == MAP_0F) { /* sqrt, rsqrt, rcp; add, mul; sub, min, div, max */
    const bool arithmetic =
        row == 5 && ((column >= 1 && column <= 3) || column == 8 || column == 9 || column >= 12);
    return !arithmetic ? 0 : it.prefix == PREFIX_NONE ? it.lanes : it.prefix == PREFIX_F3;
  }
  if (it.map != MAP_0F38 || it.prefix != PREFIX_66 || it.doubles) {
    return 0;
  }
  const int lanes = opcode & 1 ? 1 : it.lanes; /* the odd opcodes are the scalar ones */
  const bool multiply_add = row >= 9 && row <= 11 && column >= 8;
  const bool rough = row == 4 && column >= 12; /* rcp14, rsqrt14 */
  return multiply_add ? 2 * lanes : rough ? lanes : 0;
}

/* Global, since a signal handler takes no context. */
static volatile sig_atomic_t counting, instructions, operations;
static struct sigaction usual_action;

/* The first trap and the last are raised, and set and clear the flag. */
static void trap_handle(int signal, siginfo_t *info, void *context) {
  (void)signal, (void)info;
  greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
  registers[REG_EFL] = counting ? registers[REG_EFL] | TRAP_FLAG : registers[REG_EFL] & ~TRAP_FLAG;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the register holds an address
  operations += instruction_operations(instruction_decode((const uint8_t *)registers[REG_RIP]));
  instructions++;
}

void flop_count_begin(void) {
  const struct sigaction action = {.sa_sigaction = trap_handle, .sa_flags = SA_SIGINFO};
  instructions = operations = 0;
  counting = sigaction(SIGTRAP, &action, &usual_action) == 0;
  if (counting) {
    raise(SIGTRAP);
  }
}

double flop_count_end(void) {
  if (!counting) {
    return NAN;
  }
  counting = false;
  raise(SIGTRAP); /* in case the flag was ignored, or its trap is late */
  sigaction(SIGTRAP, &usual_action, NULL);
  return instructions > 2 ? (double)operations : NAN;
}

#else

void flop_count_begin(void) {}

double flop_count_end(void) {
  return NAN;
}

#endif
