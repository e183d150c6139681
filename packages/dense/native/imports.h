// Node-API, as the program that loads the addon provides it.
#define NAPI_VERSION 8

#ifndef _WIN32
#include <node_api.h>

static int find_imports(void) { return 1; }

#else
// An import library would name node.exe, and the program may be Bun, Deno or a renamed Node.js. So the addon defines the
// pointers that imported calls go through, and fills them itself.
#define NAPI_EXTERN __declspec(dllimport)
#include <node_api.h>
#include <windows.h>

#define IMPORTS(X)                                                                                                     \
  X(add_env_cleanup_hook) X(create_array) X(create_async_work) X(create_reference) X(create_string_utf8)               \
  X(create_uint32) X(define_properties) X(delete_async_work) X(delete_reference) X(get_boolean) X(get_cb_info)         \
  X(get_typedarray_info) X(get_value_bool) X(get_value_string_utf8) X(get_value_uint32) X(queue_async_work)            \
  X(set_element) X(throw_range_error) X(call_function) X(create_double)

#define DEFINE(name) FARPROC __imp_napi_##name;
#define FIND(name) && (__imp_napi_##name = GetProcAddress(program, "napi_" #name))
IMPORTS(DEFINE)

static int find_imports(void) {
  const HMODULE program = GetModuleHandleW(0);
  return program IMPORTS(FIND);
}
#endif
