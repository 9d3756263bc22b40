// Invariants, checked in every build: a wrong track served as right is worse than a stop.
#pragma once

#include <cstdio>
#include <cstdlib>

namespace hindsight::internal {

[[noreturn]] inline void FailCheck(const char* condition, const char* file, int line) {
  std::fprintf(stderr, "%s:%d: check failed: %s\n", file, line, condition);
  std::abort();
}

}  // namespace hindsight::internal

#define HINDSIGHT_CHECK(condition) \
  ((condition) ? void() : ::hindsight::internal::FailCheck(#condition, __FILE__, __LINE__))
