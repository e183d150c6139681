// Reads or writes a stretch of a file on a thread of its own, so that a worker can go on computing. Any thread may end it.
#include <errno.h>

typedef struct {
  char *data;
  int64_t bytes, position;
  int file, writes, error, has_thread;
  Thread thread;
} Transfer;

// Of the whole process. A thread that ends waits for none to be left, since its memory may be what they use.
static int transfers_in_flight;

// GCC would call its own library for these sums, and that needs a symbol which musl lacks.
#if defined(__aarch64__) && __GNUC__ >= 10 && !defined(__clang__)
__attribute__((target("no-outline-atomics"), noinline))
#endif
static void count_transfers(int change) {
  __atomic_add_fetch(&transfers_in_flight, change, __ATOMIC_SEQ_CST);
}

static void *run_transfer(void *data) {
  Transfer *job = data;
  while (job->bytes > 0 && !job->error) {
    const ssize_t done = job->writes ? pwrite(job->file, job->data, job->bytes, job->position)
                                     : pread(job->file, job->data, job->bytes, job->position);
    if (done == 0 || (done < 0 && errno != EINTR)) job->error = done ? errno : ENODATA;
    if (done <= 0) continue;
    job->data += done;
    job->position += done;
    job->bytes -= done;
  }
  count_transfers(-1);
  return 0;
}

static void begin_transfer(Transfer *job) {
  count_transfers(1);
  job->has_thread = start_thread(&job->thread, run_transfer, job);
  if (!job->has_thread) run_transfer(job);
}

// Frees the job, and returns its errno or 0.
static int end_transfer(Transfer *job) {
  if (job->has_thread) join_thread(job->thread);
  const int error = job->error;
  free(job);
  return error;
}

static void await_transfers(void *unused) {
  while (__atomic_load_n(&transfers_in_flight, __ATOMIC_SEQ_CST) > 0) usleep(200);
}
