// The Node-API face of the compiled loops.
#include "call-loops.h"

typedef struct {
  Caller caller;
  napi_env env;
  napi_value grow;
  Runner *run;
  Call call;
} LoopCall;

static int reach(Caller *caller, double bytes) {
  LoopCall *own = (LoopCall *)caller;
  napi_value argument;
  napi_create_double(own->env, bytes, &argument);
  return napi_call_function(own->env, own->grow, own->grow, 1, &argument, 0) == napi_ok;
}

static int run_kernel(Caller *caller, double *registers) {
  LoopCall *own = (LoopCall *)caller;
  own->call.registers = registers;
  return own->run && own->run(&own->call);
}

// Apart from its caller, whose variables a jump would otherwise spoil.
static __attribute__((noinline)) void run_entry(Caller *caller, Entry *entry) {
  if (!MARK_EXIT(caller->exit)) caller->frame[FRAME_ENTRY] = entry(caller, caller->frame + FRAME_ARGUMENTS);
}

// callLoop(frame, reach) returns why it ended, unless it simply returned. `runners` are by the number of their set.
static napi_value call_loop(napi_env env, napi_callback_info info) {
  napi_value values[2], ending;
  size_t count = 2, length = 0;
  double *frame;
  Runner **runners;
  napi_get_cb_info(env, info, &count, values, 0, (void **)&runners);
  napi_get_typedarray_info(env, values[0], 0, &length, (void **)&frame, 0, 0);
  if (length != FRAME || !(frame[FRAME_ENTRY] >= 0 && frame[FRAME_ENTRY] < ENTRY_COUNT)) {
    napi_throw_range_error(env, 0, "that is no frame of a loop");
    return 0;
  }
  LoopCall own;
  Caller *caller = &own.caller;
  caller->base = (char *)(intptr_t)frame[FRAME_BASE];
  caller->stack = (Stack *)(intptr_t)frame[FRAME_STACK];
  caller->own = (Stack *)(intptr_t)frame[FRAME_OWN];
  caller->frame = frame;
  caller->reach = reach;
  caller->dispatch = run_kernel;
  caller->ending = RETURNED;
  own.env = env;
  own.grow = values[1];
  own.run = frame[FRAME_SET] >= 0 ? runners[(int)frame[FRAME_SET]] : 0;
  own.call = (Call){.heap = {(double *)caller->base, frame[FRAME_LENGTH]}};
  run_entry(caller, ENTRIES[(int)frame[FRAME_ENTRY]]);
  frame[FRAME_STACK] = (intptr_t)caller->stack;
  frame[FRAME_OWN] = (intptr_t)caller->own;
  if (caller->ending == RETURNED || caller->ending == THROWN) return 0;
  napi_create_uint32(env, caller->ending, &ending);
  return ending;
}

// addressOf(array). It holds while the array is kept, and its buffer is not transferred.
static napi_value address_of(napi_env env, napi_callback_info info) {
  napi_value value;
  size_t count = 1;
  void *data = 0;
  napi_get_cb_info(env, info, &count, &value, 0, 0);
  napi_get_typedarray_info(env, value, 0, 0, &data, 0, 0);
  napi_create_double(env, (intptr_t)data, &value);
  return value;
}
