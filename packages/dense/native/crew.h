// Runs a brief graph of calls of one loop, on the calling thread and on system threads that last for that call. They start in
// microseconds and run no JavaScript. Tasks are taken in the order that they become ready.

// The arguments of callTogether. All but the first two and the last are as in runtime/src/graph/task-graph.ts.
typedef struct {
  double *frames;         // one for each thread, with the loop's number and its first argument
  const int32_t *numbers; // by codelet: the loop's second argument
  const uint16_t *codelet;
  const int32_t *argStart;
  const double *args;
  const int32_t *successorStart, *successors, *predecessorCount, *roots;
  int32_t *state; // two zeros for each node
} CrewArrays;

enum { CREW_ARRAYS = sizeof(CrewArrays) / sizeof(void *), TASK_ARGUMENTS = 4, SPINS = 64 };

typedef struct {
  CrewArrays in;
  Runner **runners;
  int32_t tasks, nodes, *arrived;
  // Each place of the queue holds 1 + a node, once. A thread claims the next place, and waits until that is filled.
  int32_t *queue, head, tail, ending;
} Crew;

typedef struct {
  Crew *crew;
  int first, count;
} Hands;

#define LOAD(word) __atomic_load_n(word, __ATOMIC_ACQUIRE)
#define STORE(word, value) __atomic_store_n(word, value, __ATOMIC_RELEASE)
#define COUNT_UP(word) __atomic_fetch_add(word, 1, __ATOMIC_ACQ_REL)

static int run_task(Crew *crew, const double *given, int32_t task) {
  const CrewArrays *in = &crew->in;
  const int32_t first = in->argStart[task], count = in->argStart[task + 1] - first;
  double frame[FRAME];
  LoopCall own;
  memcpy(frame, given, sizeof frame);
  frame[FRAME_ARGUMENTS + 1] = in->numbers[in->codelet[task]];
  for (int k = 0; k < TASK_ARGUMENTS; k++) frame[FRAME_ARGUMENTS + 2 + k] = k < count ? in->args[first + k] : 0;
  return run_frame(&own, frame, crew->runners);
}

static void work(Crew *crew, const double *frame) {
  const CrewArrays *in = &crew->in;
  for (int32_t place; (place = COUNT_UP(&crew->head)) < crew->nodes;) {
    int32_t node;
    for (uint32_t spins = 1; (node = LOAD(crew->queue + place) - 1) < 0; spins++) {
      if (LOAD(&crew->ending) != RETURNED) return;
      if (spins % SPINS == 0) give_way();
    }
    const int ending = node < crew->tasks ? run_task(crew, frame, node) : RETURNED;
    if (ending != RETURNED) return (void)STORE(&crew->ending, ending);
    for (int32_t p = in->successorStart[node]; p < in->successorStart[node + 1]; p++) {
      const int32_t next = in->successors[p];
      if (COUNT_UP(crew->arrived + next) + 1 == in->predecessorCount[next]) STORE(crew->queue + COUNT_UP(&crew->tail), next + 1);
    }
  }
}

// As in stream.h. If a thread cannot start, the others do its share.
static void *run_hands(void *data) {
  const Hands *all = data;
  Hands own = {all->crew, all->first, all->count - all->count / 2}, others = {all->crew, own.first + own.count, all->count / 2};
  Thread helper;
  if (others.count && start_thread(&helper, run_hands, &others)) {
    run_hands(&own);
    join_thread(helper);
  } else {
    work(own.crew, own.crew->in.frames + FRAME * own.first);
  }
  return 0;
}

// Each frame must have a stack that never grows. It returns as callLoop does.
static napi_value call_together(napi_env env, napi_callback_info info) {
  napi_value values[CREW_ARRAYS];
  size_t count = CREW_ARRAYS, lengths[CREW_ARRAYS] = {0};
  void *arrays[CREW_ARRAYS];
  Crew crew = {0};
  napi_get_cb_info(env, info, &count, values, 0, (void **)&crew.runners);
  for (int k = 0; k < CREW_ARRAYS; k++) napi_get_typedarray_info(env, values[k], 0, lengths + k, arrays + k, 0, 0);
  memcpy(&crew.in, arrays, sizeof arrays);
#define LENGTH(name) lengths[offsetof(CrewArrays, name) / sizeof(void *)]
  if (LENGTH(frames) < FRAME || !is_entry(crew.in.frames[FRAME_ENTRY]) || LENGTH(state) != 2 * LENGTH(predecessorCount)) {
    napi_throw_range_error(env, 0, "those are no frames of a loop, with a graph");
    return 0;
  }
  crew.tasks = LENGTH(codelet);
  crew.nodes = LENGTH(predecessorCount);
  crew.arrived = crew.in.state;
  crew.queue = crew.in.state + crew.nodes;
  for (; crew.tail < (int32_t)LENGTH(roots); crew.tail++) crew.queue[crew.tail] = crew.in.roots[crew.tail] + 1;
  run_hands(&(Hands){&crew, 0, LENGTH(frames) / FRAME});
  return ending_of(env, crew.ending);
}
