#pragma once

// Compiles a function for wide vectors too, and picks at run time. The thread sanitizer cannot run
// the resolver that does the picking.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define FOR_EACH_PROCESSOR __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define FOR_EACH_PROCESSOR
#endif
