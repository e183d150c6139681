// The Node-API face of the kernels. Arguments travel in a Float64Array, which costs a fraction of reading them one by
// one through Node-API. src/node/native-kernels.ts keeps the selected heap and that array alive during every call.
#include <stdlib.h>
#include <string.h>

#include "call.h"
#include "checksum.h"
#include "columns.h"
#include "imports.h"
#include "system.h"

#include "run-loops.h"
#include "stream.h"
#ifdef __linux__
#include "transfer.h"
#endif

#define QUOTED(word) #word
#define TEXT_OF(macro) QUOTED(macro)

typedef struct {
  const char *name;
  Runner *run;
  int supported;
} InstructionSet;

#ifdef __x86_64__
Runner run_avx512, run_avx2;
#define INSTRUCTION_SETS                                                                                               \
  {{"avx512", run_avx512, __builtin_cpu_supports("avx512f")},                                                          \
   {"avx2", run_avx2, __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")},                                \
   {0}}
#define MIXES_VECTORS __builtin_cpu_supports("avx2")
#else
Runner run_neon;
#define INSTRUCTION_SETS {{"neon", run_neon, 1}, {0}}
#define MIXES_VECTORS 1
#endif

// One for each thread that loads the addon.
typedef struct {
  Call call;
  Runner *run;
  Runner *supported[2];
} State;

static napi_value refuse(napi_env env, const char *message) {
  napi_throw_range_error(env, 0, message);
  return 0;
}

static State *arguments(napi_env env, napi_callback_info info, size_t n, napi_value *values) {
  void *state;
  napi_get_cb_info(env, info, n ? &n : 0, values, 0, &state);
  return state;
}

static int span_of(napi_env env, napi_value value, Span *span) {
  napi_typedarray_type type;
  size_t length;
  void *data;
  if (napi_get_typedarray_info(env, value, &type, &length, &data, 0, 0) != napi_ok) return 0;
  *span = (Span){data, (int64_t)length};
  return type == napi_float64_array;
}

// select(instructionSet, heap, registers)
static napi_value select_heap(napi_env env, napi_callback_info info) {
  napi_value values[3];
  State *state = arguments(env, info, 3, values);
  char name[16] = "";
  Span registers;
  state->run = 0;
  napi_get_value_string_utf8(env, values[0], name, sizeof name, 0);
  if (!span_of(env, values[1], &state->call.heap) || !span_of(env, values[2], &registers) || registers.length <= ARGUMENTS) {
    return refuse(env, "the heap and the registers must be Float64Arrays");
  }
  state->call.registers = registers.data;
  const InstructionSet sets[] = INSTRUCTION_SETS;
  for (const InstructionSet *set = sets; set->name; set++) {
    if (set->supported && strcmp(set->name, name) == 0) state->run = set->run;
  }
  return state->run ? 0 : refuse(env, "this processor lacks that instruction set");
}

static napi_value dispatch(napi_env env, State *state) {
  const int done = state->run && state->run(&state->call);
  state->call.tile.length = 0;
  return done ? 0 : refuse(env, "a kernel's operand lies outside its memory");
}

static napi_value run(napi_env env, napi_callback_info info) { return dispatch(env, arguments(env, info, 0, 0)); }

static napi_value run_with_tile(napi_env env, napi_callback_info info) {
  napi_value value;
  Span tile;
  State *state = arguments(env, info, 1, &value);
  if (!span_of(env, value, &tile)) return refuse(env, "a tile must be a Float64Array");
  state->call.tile = tile;
  return dispatch(env, state);
}

// attach(number, tile). The caller holds the tile for as long as it uses its addresses.
static napi_value attach(napi_env env, napi_callback_info info) {
  napi_value values[2];
  Span tile;
  uint32_t number = ATTACHED;
  State *state = arguments(env, info, 2, values);
  napi_get_value_uint32(env, values[0], &number);
  if (number >= ATTACHED || !span_of(env, values[1], &tile)) return refuse(env, "a tile must be a Float64Array");
  state->call.attached[number] = tile;
  return 0;
}

// The length of an Int32Array or a Float64Array, in bytes; or -1.
static int64_t bytes_of(napi_env env, napi_value value, void *data) {
  napi_typedarray_type type;
  size_t length;
  if (napi_get_typedarray_info(env, value, &type, &length, data, 0, 0) != napi_ok) return -1;
  return type == napi_int32_array ? 4 * (int64_t)length : type == napi_float64_array ? 8 * (int64_t)length : -1;
}

// stream(target, source, threads, compares) returns whether they differ.
static napi_value stream(napi_env env, napi_callback_info info) {
  napi_value values[4];
  Stream job = {0};
  bool compares = true;
  arguments(env, info, 4, values);
  const int64_t bytes = bytes_of(env, values[0], &job.target);
  if (bytes < 0 || bytes != bytes_of(env, values[1], &job.source)) return refuse(env, "the arrays must be equally long");
  napi_get_value_uint32(env, values[2], &job.threads);
  napi_get_value_bool(env, values[3], &compares);
  job.bytes = bytes;
  job.compares = compares;
  run_stream(&job);
  napi_get_boolean(env, job.differs, values);
  return values[0];
}

// checksum(words, seed)
static napi_value checksum(napi_env env, napi_callback_info info) {
  napi_value values[2];
  uint32_t *words, seed = 0;
  arguments(env, info, 2, values);
  const int64_t bytes = bytes_of(env, values[0], &words);
  if (bytes < 0) return refuse(env, "the words must be an Int32Array");
  napi_get_value_uint32(env, values[1], &seed);
  napi_create_uint32(env, checksum_of(words, bytes / 4, seed), values);
  return values[0];
}

// haveChecksums(words, seed), which is also false where it cannot tell.
static napi_value checksums(napi_env env, napi_callback_info info) {
  napi_value values[2];
  uint32_t *words, seed = 0;
  arguments(env, info, 2, values);
  const int64_t block = bytes_of(env, values[0], &words) / 4 / AT_ONCE;
  napi_get_value_uint32(env, values[1], &seed);
  napi_get_boolean(env, MIXES_VECTORS && block >= 4 + TRAILER && have_checksums(words, block, seed), values);
  return values[0];
}

// Matrices, each as its pointers, rows and values.
static int columns_of(napi_env env, const napi_value *values, int count, Columns *matrices) {
  for (Columns *A = matrices; A < matrices + count; A++, values += 3) {
    const int64_t rows = bytes_of(env, values[1], &A->rows) / 4, entries = bytes_of(env, values[2], &A->values) / 8;
    A->cols = bytes_of(env, values[0], &A->starts) / 4 - 1;
    A->room = rows < entries ? rows : entries;
    if (A->cols < 0) return 0;
  }
  return 1;
}

static napi_value column_reached(napi_env env, int64_t column) {
  napi_value value;
  if (column == DAMAGED) return refuse(env, "an index of the matrix is out of range");
  napi_create_uint32(env, column, &value);
  return value;
}

// add(…A, …B, …C, [alpha, beta])
static napi_value add(napi_env env, napi_callback_info info) {
  napi_value values[10];
  Columns M[3];
  Span factors;
  arguments(env, info, 10, values);
  const int fits = columns_of(env, values, 3, M) && span_of(env, values[9], &factors) && factors.length == 2;
  return column_reached(env, fits ? add_columns(M[0], M[1], M[2], factors.data[0], factors.data[1]) : DAMAGED);
}

// multiply(…A, …B, …C, met, from, lower)
static napi_value multiply(napi_env env, napi_callback_info info) {
  napi_value values[12];
  Columns M[3];
  int32_t *met;
  uint32_t from = 0;
  bool lower = false;
  arguments(env, info, 12, values);
  napi_get_value_uint32(env, values[10], &from);
  napi_get_value_bool(env, values[11], &lower);
  const int64_t height = bytes_of(env, values[9], &met) / 4;
  const int fits = columns_of(env, values, 3, M);
  return column_reached(env, fits ? multiply_columns(M[0], M[1], M[2], met, height, from, lower) : DAMAGED);
}

// addTransposed(…A, v, base, out, [sign])
static napi_value transposed(napi_env env, napi_callback_info info) {
  napi_value values[7];
  Columns A;
  Span v, base, out, number;
  arguments(env, info, 7, values);
  const int fits = columns_of(env, values, 1, &A) && span_of(env, values[3], &v) && span_of(env, values[4], &base) &&
                   span_of(env, values[5], &out) && span_of(env, values[6], &number) && base.length >= A.cols &&
                   out.length >= A.cols && number.length == 1;
  return column_reached(env, fits ? add_transposed(A, v, base.data, out.data, number.data) : DAMAGED);
}

// refillGram(…A, …byRows, …C, places, weights, sums)
static napi_value gram(napi_env env, napi_callback_info info) {
  napi_value values[12];
  Columns M[3];
  int32_t *places;
  Span weights, sums;
  arguments(env, info, 12, values);
  const int fits = columns_of(env, values, 3, M) && bytes_of(env, values[9], &places) / 4 >= M[1].room &&
                   span_of(env, values[10], &weights) && weights.length >= M[0].cols && span_of(env, values[11], &sums);
  return column_reached(env, fits ? refill_gram(M[0], M[1], M[2], places, weights.data, sums) : DAMAGED);
}

// Advises on the whole pages inside an array.
static int advise_span(Span span, Advice advice) {
  const uintptr_t page = page_bytes(), start = (uintptr_t)span.data;
  const uintptr_t from = (start + page - 1) / page * page, to = (start + 8 * span.length) / page * page;
  return from >= to || advise_pages((void *)from, to - from, advice);
}

// Returns how many doubles lie before the array's first boundary of 4 KiB.
static napi_value advise(napi_env env, napi_callback_info info, Advice advice) {
  napi_value value;
  Span span;
  arguments(env, info, 1, &value);
  if (!span_of(env, value, &span)) return refuse(env, "memory must be a Float64Array");
  advise_span(span, advice);
  napi_create_uint32(env, -(uintptr_t)span.data % 4096 / 8, &value);
  return value;
}

// The reference keeps the array alive until its pages are in.
typedef struct {
  Span span;
  napi_ref array;
  napi_async_work work;
} Population;

// Doubles for one call. The system holds a lock on the address space meanwhile, which other threads may need.
enum { POPULATE_STEP = 1 << 18 };

static void populate_pages(napi_env env, void *data) {
  const Span span = ((Population *)data)->span;
  for (int64_t at = 0; at < span.length; at += POPULATE_STEP) {
    const int64_t left = span.length - at;
    if (!advise_span((Span){span.data + at, left < POPULATE_STEP ? left : POPULATE_STEP}, POPULATE)) return;
  }
}

static void end_population(napi_env env, napi_status status, void *data) {
  Population *population = data;
  if (population->array) napi_delete_reference(env, population->array);
  if (population->work) napi_delete_async_work(env, population->work);
  free(population);
}

static napi_value populate(napi_env env, napi_callback_info info) {
  napi_value value, name;
  Span span;
  arguments(env, info, 1, &value);
  if (!span_of(env, value, &span)) return refuse(env, "memory must be a Float64Array");
  Population *job = calloc(1, sizeof *job);
  if (!job) return 0;
  job->span = span;
  const int queued = napi_create_reference(env, value, 1, &job->array) == napi_ok &&
                     napi_create_string_utf8(env, "taskfront:pages", NAPI_AUTO_LENGTH, &name) == napi_ok &&
                     napi_create_async_work(env, 0, name, populate_pages, end_population, job, &job->work) == napi_ok &&
                     napi_queue_async_work(env, job->work) == napi_ok;
  if (!queued) end_population(env, napi_ok, job);
  return 0;
}

static napi_value prepare(napi_env env, napi_callback_info info) { return advise(env, info, CLAIM); }
static napi_value discard(napi_env env, napi_callback_info info) { return advise(env, info, DISCARD); }

#ifdef __linux__
// beginTransfer(data, [file, position, writes]) replaces the first of those by a ticket. The caller holds `data` till the end.
static napi_value begin(napi_env env, napi_callback_info info) {
  napi_value values[2];
  Span data, numbers;
  arguments(env, info, 2, values);
  if (!span_of(env, values[0], &data) || !span_of(env, values[1], &numbers) || numbers.length != 3) {
    return refuse(env, "a transfer takes two Float64Arrays");
  }
  Transfer *job = malloc(sizeof *job);
  if (!job) return refuse(env, "out of memory");
  *job = (Transfer){(char *)data.data, 8 * data.length, numbers.data[1], numbers.data[0], numbers.data[2]};
  numbers.data[0] = (uintptr_t)job;
  begin_transfer(job);
  return 0;
}

// endTransfer(ticket) waits for it, once, and returns its errno or 0.
static napi_value end(napi_env env, napi_callback_info info) {
  napi_value value;
  int64_t ticket = 0;
  arguments(env, info, 1, &value);
  if (napi_get_value_int64(env, value, &ticket) != napi_ok || !ticket) return refuse(env, "that is no ticket");
  napi_create_uint32(env, end_transfer((Transfer *)ticket), &value);
  return value;
}
#endif

NAPI_MODULE_INIT() {
  if (!find_imports()) return 0;
  State *state = calloc(1, sizeof(State));
  if (!state) return refuse(env, "out of memory");
  napi_add_env_cleanup_hook(env, free, state);
#ifdef __linux__
  napi_add_env_cleanup_hook(env, await_transfers, state);
#endif
  napi_value names, name;
  napi_create_array(env, &names);
  const InstructionSet sets[] = INSTRUCTION_SETS;
  uint32_t found = 0;
  for (const InstructionSet *set = sets; set->name; set++) {
    napi_create_string_utf8(env, set->name, NAPI_AUTO_LENGTH, &name);
    if (!set->supported) continue;
    state->supported[found] = set->run;
    napi_set_element(env, names, found++, name);
  }
  napi_value limited, sources;
  napi_get_boolean(env, has_address_limit(), &limited);
  napi_create_string_utf8(env, TEXT_OF(SOURCES), NAPI_AUTO_LENGTH, &sources);
  const napi_property_descriptor members[] = {
      {.utf8name = "sources", .value = sources},
      {.utf8name = "hasAddressLimit", .value = limited},
      {.utf8name = "instructionSets", .value = names},
      {.utf8name = "select", .method = select_heap, .data = state},
      {.utf8name = "run", .method = run, .data = state},
      {.utf8name = "runWithTile", .method = run_with_tile, .data = state},
      {.utf8name = "attach", .method = attach, .data = state},
      {.utf8name = "callLoop", .method = call_loop, .data = state->supported},
      {.utf8name = "addressOf", .method = address_of},
      {.utf8name = "stream", .method = stream},
      {.utf8name = "checksum", .method = checksum},
      {.utf8name = "haveChecksums", .method = checksums},
      {.utf8name = "add", .method = add},
      {.utf8name = "multiply", .method = multiply},
      {.utf8name = "addTransposed", .method = transposed},
      {.utf8name = "refillGram", .method = gram},
      {.utf8name = "prepare", .method = prepare},
      {.utf8name = "discard", .method = discard},
      {.utf8name = "populate", .method = populate},
#ifdef __linux__
      {.utf8name = "beginTransfer", .method = begin},
      {.utf8name = "endTransfer", .method = end},
#endif
  };
  napi_define_properties(env, exports, sizeof members / sizeof *members, members);
  return exports;
}
