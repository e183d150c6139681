// Empty tasks with three handles each under StarPU: starpu TASKS HANDLES REPEATS. Prints the best microseconds a task.
#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>

static void empty(void *buffers[], void *argument) {
  (void)buffers;
  (void)argument;
}

static struct starpu_codelet codelet = {.cpu_funcs = {empty}, .nbuffers = 3, .modes = {STARPU_R, STARPU_R, STARPU_RW}};

int main(int argc, char **argv) {
  if (argc != 4 || starpu_init(NULL) != 0) return 1;
  int tasks = atoi(argv[1]), count = atoi(argv[2]), repeats = atoi(argv[3]);
  double *values = calloc(count, sizeof *values), best = 1e300;
  starpu_data_handle_t *handles = calloc(count, sizeof *handles);
  for (int k = 0; k < count; k++) {
    starpu_vector_data_register(&handles[k], STARPU_MAIN_RAM, (uintptr_t)&values[k], 1, sizeof *values);
  }
  for (int repeat = 0; repeat < repeats; repeat++) {
    double start = starpu_timing_now();
    for (int k = 0; k < tasks; k++) {
      // The same graph as in task-flow/empty-tasks.ts.
      struct starpu_task *task = starpu_task_create();
      task->cl = &codelet;
      task->handles[0] = handles[(7 * k + 1) % count];
      task->handles[1] = handles[(13 * k + 6) % count];
      task->handles[2] = handles[k % count];
      if (starpu_task_submit(task) != 0) return 1;
    }
    starpu_task_wait_for_all();
    double each = (starpu_timing_now() - start) / tasks;
    if (each < best) best = each;
  }
  for (int k = 0; k < count; k++) starpu_data_unregister(handles[k]);
  starpu_shutdown();
  printf("%.4f\n", best);
  return 0;
}
