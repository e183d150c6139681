// Copies or compares two arrays on several threads. The caller's arrays are not shared, so no worker can reach them.
#include <string.h>

typedef struct {
  char *target;
  const char *source;
  size_t bytes;
  uint32_t threads;
  int compares;
  int differs;
} Stream;

// Each thread starts another for half of its share, so that no one starts them all.
static void *run_stream(void *data) {
  Stream *whole = data, first = *whole, second = *whole;
  first.threads = whole->threads / 2;
  first.bytes = first.threads ? whole->bytes / whole->threads * first.threads : 0;
  second.threads -= first.threads;
  second.bytes -= first.bytes;
  second.target += first.bytes;
  second.source += first.bytes;
  Thread helper;
  if (first.threads && start_thread(&helper, run_stream, &first)) {
    run_stream(&second);
    join_thread(helper);
    whole->differs = first.differs || second.differs;
  } else if (whole->compares) {
    whole->differs = memcmp(whole->target, whole->source, whole->bytes) != 0;
  } else {
    memcpy(whole->target, whole->source, whole->bytes);
  }
  return 0;
}
