// What the words, the typed arrays and Math of the compiled loops mean in C. packages/loops/assembly has the same for
// WebAssembly, and describes the stacks.
#include <string.h>

#include "call-loops.h"

#define WORD static inline __attribute__((always_inline, unused))
#define APART static __attribute__((noinline, unused))

typedef int64_t whole;

APART __attribute__((noreturn, cold)) void leave(Caller *c, int ending) {
  c->ending = ending;
  JUMP_TO(c->exit);
}

typedef struct Region {
  struct Region *previous, *next;
  char *end;
} Region;

struct Stack {
  Region *region;
  char *top, *end;
};

enum { LINE = 64, HEADER = LINE * 1025, ALIGNMENT = 16, LEAST_REGION = 1 << 18 };
#define LIMIT 0xffff0000
#define FIXED ((Region *)1)

WORD whole aligned(whole bytes) { return (bytes + ALIGNMENT - 1) & -ALIGNMENT; }

// Memory changes its type only past one of these, so the compiler may take arrays of two types to lie apart.
WORD void barrier(void) { __asm__ volatile("" ::: "memory"); }

WORD void move_to(Stack *stack, Region *region, char *top) { *stack = (Stack){region, top, region->end}; }

WORD char *end_of_regions(Caller *c) { return c->base + HEADER + __atomic_load_n((uint32_t *)c->base, __ATOMIC_SEQ_CST); }

// Takes `bytes` at the end of all regions, if that end is at `expected`.
APART int claim(Caller *c, char *expected, whole bytes) {
  const whole end = expected - c->base + bytes;
  uint32_t taken = expected - c->base - HEADER;
  if (!c->reach(c, end > LIMIT ? __builtin_inf() : end)) leave(c, THROWN);
  return __atomic_compare_exchange_n((uint32_t *)c->base, &taken, end - HEADER, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
}

APART void make_room(Caller *c, whole bytes) {
  Stack *stack = c->stack;
  Region *present = stack->region;
  const whole size = bytes + LINE > LEAST_REGION ? bytes + LINE : LEAST_REGION;
  if (present == FIXED) leave(c, NO_ROOM);
  if (present && end_of_regions(c) == stack->end && claim(c, stack->end, size)) {
    present->end = stack->end += size;
    return;
  }
  Region *next = present ? present->next : 0;
  if (!next || next->end - (char *)next < bytes + LINE) {
    Region *after = next;
    do next = (Region *)end_of_regions(c);
    while (!claim(c, (char *)next, 2 * size));
    next->end = (char *)next + 2 * size;
    next->next = after;
    if (present) present->next = next;
  }
  next->previous = present;
  move_to(stack, next, (char *)next + LINE);
}

APART void *take(Caller *c, whole wanted) {
  // A negative length asks for more than there is, as in WebAssembly.
  const whole bytes = aligned(wanted < 0 ? LIMIT : wanted);
  barrier();
  if (c->stack->end - c->stack->top < bytes || !c->stack->region) make_room(c, bytes);
  c->stack->top += bytes;
  return c->stack->top - bytes;
}

#define NEW(Type) memset(take(c, sizeof(Type)), 0, sizeof(Type))

#define ARRAY(Array, Element, Value)                                                                                   \
  typedef struct {                                                                                                     \
    Element *at;                                                                                                       \
    whole length;                                                                                                      \
  } Array;                                                                                                             \
  APART Array fill_##Array(Array array, Value value, whole start, whole end) {                                         \
    const Element element = value, zero = 0;                                                                           \
    if (end < 0) end = array.length;                                                                                   \
    if (start < end && memcmp(&element, &zero, sizeof zero) == 0) memset(array.at + start, 0, (end - start) * sizeof zero); \
    else for (whole k = start; k < end; k++) array.at[k] = element;                                                    \
    return array;                                                                                                      \
  }                                                                                                                    \
  WORD void set_##Array(Array array, Array source, whole start) {                                                      \
    memmove(array.at + start, source.at, source.length * sizeof(Element));                                             \
  }                                                                                                                    \
  APART Array zeros_##Array(Caller *c, whole length) {                                                                 \
    return fill_##Array((Array){take(c, length * sizeof(Element)), length}, 0, 0, length);                             \
  }

ARRAY(Int32Array, int32_t, whole)
ARRAY(Int16Array, int16_t, whole)
ARRAY(Uint8Array, uint8_t, whole)
ARRAY(Float64Array, double, double)

WORD Int32Array word_scratch(Caller *c, whole length) { return (Int32Array){take(c, 4 * length), length}; }
WORD Int32Array word_reserve(Caller *c, whole length) { return word_scratch(c, length); }
WORD Float64Array word_realScratch(Caller *c, whole length) { return (Float64Array){take(c, 8 * length), length}; }
WORD Int32Array word_integersFrom(Caller *c, Int32Array x, whole k) { return (Int32Array){x.at + k, x.length - k}; }
WORD Float64Array word_realsFrom(Caller *c, Float64Array x, whole k) { return (Float64Array){x.at + k, x.length - k}; }

APART Int32Array word_shortened(Caller *c, Int32Array array, whole length) {
  char *start = (char *)array.at;
  if (start + aligned(4 * array.length) == c->stack->top) c->stack->top = start + aligned(4 * length);
  return (Int32Array){array.at, length};
}

APART whole word_mark(Caller *c) {
  if (!c->stack->region) make_room(c, 0);
  return c->stack->top - c->base;
}

APART void word_release(Caller *c, whole mark) {
  char *top = c->base + mark;
  Region *region = c->stack->region;
  barrier();
  if (region == FIXED) c->stack->top = top;
  else {
    while (top <= (char *)region || top > region->end) region = region->previous;
    move_to(c->stack, region, top);
  }
}

APART void word_borrow(Caller *c, Int32Array room, whole from, whole to) {
  char *start = (char *)(((intptr_t)(room.at + from) + LINE - 1) & -LINE);
  barrier();
  *(Region *)(start + LINE) = (Region){.end = (char *)(room.at + to)};
  c->stack = (Stack *)start;
  move_to(c->stack, (Region *)(start + LINE), start + 2 * LINE);
}

WORD void word_giveBack(Caller *c) { c->stack = c->own; }

APART __attribute__((noreturn)) void word_stop(Caller *c, whole reason, whole index) {
  c->frame[FRAME_ARGUMENTS] = reason;
  c->frame[FRAME_ARGUMENTS + 1] = index;
  leave(c, STOPPED);
}

WORD void dispatch(Caller *c, Float64Array registers) {
  if (!c->dispatch(c, registers.at)) leave(c, REFUSED);
}

typedef union {
  double value;
  int64_t bits;
} Bits;

WORD double word_real(Caller *c, double x) { return x; }
WORD whole word_integer(Caller *c, double x) { return x; }
WORD whole word_highWord(Caller *c, double x) { return (Bits){x}.bits >> 32; }
WORD double word_powerOfTwo(Caller *c, whole e) { return (Bits){.bits = (uint64_t)(e + 1023) << 52}.value; }
WORD whole word_Math_min_int(Caller *c, whole a, whole b) { return a < b ? a : b; }
WORD whole word_Math_max_int(Caller *c, whole a, whole b) { return a > b ? a : b; }
WORD whole word_Math_abs_int(Caller *c, whole a) { return a < 0 ? -a : a; }
WORD double word_Math_abs_real(Caller *c, double x) { return __builtin_fabs(x); }
WORD double word_Math_sqrt(Caller *c, double x) { return __builtin_sqrt(x); }
WORD whole word_Math_imul(Caller *c, uint32_t a, uint32_t b) { return (int32_t)(a * b); }
WORD whole word_Math_clz32(Caller *c, uint32_t a) { return a ? __builtin_clz(a) : 32; }
WORD whole word_Number_isFinite(Caller *c, double x) { return __builtin_fabs(x) < __builtin_inf(); }
WORD whole word_Number_isNaN(Caller *c, double x) { return x != x; }

// Without a branch. Of two zeros or with a NaN, each choice gives its second, and the bits of both give what JavaScript does.
WORD double word_Math_min_real(Caller *c, double a, double b) {
  return (Bits){.bits = (Bits){a < b ? a : b}.bits | (Bits){b < a ? b : a}.bits}.value;
}

WORD double word_Math_max_real(Caller *c, double a, double b) { return -word_Math_min_real(c, -a, -b); }

WORD double rounded(double x) {
  const double above = __builtin_ceil(x);
  return above - 0.5 > x ? above - 1 : above;
}

// Older processors divide 64 bits slowly.
WORD whole remainder_of(whole a, whole b) { return b == 0 ? 0 : (a | b) >> 32 ? a % b : (uint32_t)a % (uint32_t)b; }

WORD whole word_Atomics_load(Caller *c, Int32Array x, whole k) { return __atomic_load_n(x.at + k, __ATOMIC_SEQ_CST); }
WORD void word_Atomics_store(Caller *c, Int32Array x, whole k, whole value) { __atomic_store_n(x.at + k, value, __ATOMIC_SEQ_CST); }
WORD whole word_Atomics_add(Caller *c, Int32Array x, whole k, whole value) { return __atomic_fetch_add(x.at + k, value, __ATOMIC_SEQ_CST); }

WORD whole word_Atomics_compareExchange(Caller *c, Int32Array x, whole k, int32_t expected, whole value) {
  __atomic_compare_exchange_n(x.at + k, &expected, value, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
  return expected;
}

// The first three entries.
static double enter(Caller *c, const double *a) {
  c->stack = c->own = (Stack *)(c->base + LINE * ((whole)a[0] + 1));
  return 0;
}

static double enter_at(Caller *c, const double *a) {
  char *start = c->base + 8 * (whole)a[0];
  c->stack = (Stack *)start;
  *c->stack = (Stack){FIXED, start + aligned(sizeof(Stack)), start + 8 * (whole)a[1]};
  return 0;
}

static double allocate(Caller *c, const double *a) { return (char *)take(c, a[0]) - c->base; }
