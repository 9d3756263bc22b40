// Passes errors up, which this release of Abseil has no macros for.
#pragma once

#include <utility>

#include "absl/status/statusor.h"

#define HINDSIGHT_RETURN_IF_ERROR(call)                               \
  do {                                                                \
    if (absl::Status failure = (call); !failure.ok()) return failure; \
  } while (false)

#define HINDSIGHT_JOIN_EXPANDED(first, second) first##second
#define HINDSIGHT_JOIN(first, second) HINDSIGHT_JOIN_EXPANDED(first, second)

// `target` may be a declaration, and so cannot stand in parentheses.
// NOLINTBEGIN(bugprone-macro-parentheses)
#define HINDSIGHT_ASSIGN_THROUGH(outcome, target, call) \
  auto outcome = (call);                                \
  if (!outcome.ok()) return outcome.status();           \
  target = *std::move(outcome)
// NOLINTEND(bugprone-macro-parentheses)

#define HINDSIGHT_ASSIGN_OR_RETURN(target, call) \
  HINDSIGHT_ASSIGN_THROUGH(HINDSIGHT_JOIN(outcome_, __LINE__), target, call)
