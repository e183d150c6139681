// One call of a compiled loop, as addon.c hands it to the C that packages/loops/compiler/lower-c.js writes.
#include <setjmp.h>
#include <stdint.h>

// A frame is a Float64Array, one for each way into a memory. packages/loops/src/native.ts is its other side.
enum {
  FRAME_ENTRY, // the loop's number; its result replaces that
  FRAME_ARGUMENTS,
  FRAME_BASE = 11, // the memory's address
  FRAME_LENGTH,    // for kernels: the memory's doubles, and the number of their instruction set
  FRAME_SET,
  FRAME_STACK, // the addresses of the stack in use, and of the thread's own
  FRAME_OWN,
  FRAME,
};

// Why a call ends. With STOPPED, the first two arguments hold what the loop gave to `stop`.
enum { RETURNED, STOPPED, THROWN, REFUSED, NO_ROOM };

// Windows's own would unwind the stack, which nothing needs.
#ifdef _WIN32
typedef void *Exit[5];
#define MARK_EXIT(exit) __builtin_setjmp(exit)
#define JUMP_TO(exit) __builtin_longjmp(exit, 1)
#else
typedef jmp_buf Exit;
#define MARK_EXIT(exit) _setjmp(exit)
#define JUMP_TO(exit) _longjmp(exit, 1)
#endif

typedef struct Stack Stack;

typedef struct Caller {
  char *base;
  Stack *stack, *own;
  double *frame;
  // Makes the memory at least so many bytes long; and runs the kernel in these registers. Each returns whether it did.
  int (*reach)(struct Caller *, double bytes);
  int (*dispatch)(struct Caller *, double *registers);
  volatile int ending;
  Exit exit;
} Caller;

typedef double Entry(Caller *, const double *arguments);
extern Entry *const ENTRIES[];
extern const int ENTRY_COUNT;
