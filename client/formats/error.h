// How the file formats and the command fail.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

namespace hindsight::formats {

// The message is for the user: it names the cause and, where there is one, the remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A fault of one row or message, after which the next can still be read.
class Unusable : public Error {
 public:
  using Error::Error;
};

template <typename... Parts>
[[noreturn]] void Fail(const Parts&... parts) {
  throw Error(absl::StrCat(parts...));
}

template <typename... Parts>
[[noreturn]] void FailAtLine(std::int64_t line, const Parts&... parts) {
  Fail("line ", line, ": ", parts...);
}

inline void Check(const absl::Status& status) {
  if (!status.ok()) Fail(status.message());
}

template <typename T>
T Unwrap(absl::StatusOr<T> value) {
  Check(value.status());
  return *std::move(value);
}

}  // namespace hindsight::formats
