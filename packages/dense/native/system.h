// What the addon asks of the operating system: threads, advice on pages, and the limit on address space.
#include <stdint.h>

typedef enum {
  CLAIM,    // before use
  DISCARD,  // what the pages hold is no longer needed
  POPULATE, // fault them in now
} Advice;

typedef void *Work(void *data);

#ifdef _WIN32
#include <windows.h>

typedef HANDLE Thread;

// 64-bit Windows has one calling convention, and nobody reads the result.
static int start_thread(Thread *thread, Work *work, void *data) {
  *thread = CreateThread(0, 0, (LPTHREAD_START_ROUTINE)(void (*)(void))work, data, 0, 0);
  return *thread != 0;
}

static void join_thread(Thread thread) {
  WaitForSingleObject(thread, INFINITE);
  CloseHandle(thread);
}

static uintptr_t page_bytes(void) { return 4096; }
static int has_address_limit(void) { return 0; }

// Unlocking pages that are not locked takes them out of the working set.
static int advise_pages(void *start, size_t bytes, Advice advice) {
  if (advice != DISCARD || !VirtualAlloc(start, bytes, MEM_RESET, PAGE_READWRITE)) return 0;
  VirtualUnlock(start, bytes);
  return 1;
}

#else
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

typedef pthread_t Thread;

static int start_thread(Thread *thread, Work *work, void *data) { return pthread_create(thread, 0, work, data) == 0; }
static void join_thread(Thread thread) { pthread_join(thread, 0); }
static uintptr_t page_bytes(void) { return sysconf(_SC_PAGESIZE); }

static int has_address_limit(void) {
  struct rlimit space;
  return getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY;
}

// Returns whether the system took the advice.
static int advise_pages(void *start, size_t bytes, Advice advice) {
#if defined(__linux__)
  // 23 is MADV_POPULATE_WRITE, since Linux 5.14: older headers lack it, and older kernels refuse it.
  const int code = advice == CLAIM ? MADV_HUGEPAGE : advice == DISCARD ? MADV_DONTNEED : 23;
#elif defined(MADV_FREE_REUSABLE)
  // On macOS MADV_DONTNEED frees nothing. Pages given back there count for the process again once they are claimed.
  const int code = advice == CLAIM ? MADV_FREE_REUSE : advice == DISCARD ? MADV_FREE_REUSABLE : -1;
#else
  const int code = advice == DISCARD ? MADV_DONTNEED : -1;
#endif
  return code >= 0 && madvise(start, bytes, code) == 0;
}
#endif
