// One JSON object for each line of standard error.
#pragma once

#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

namespace hindsight::server {

enum class LogLevel { kDebug, kInfo, kWarning, kError };

// Values are escaped, so they may be a caller's own text. They must never be secrets.
struct LogField {
  LogField(std::string_view key, std::string_view text);
  LogField(std::string_view key, const absl::Status& status);
  template <typename Number>
  LogField(std::string_view key, Number number) requires std::is_arithmetic_v<Number>
      : name(key), json(absl::StrCat(number)) {}

  std::string_view name;
  std::string json;
};

// Also sends the messages of gRPC and Protocol Buffers through Log().
void StartLogging(LogLevel least_level);

// Does nothing before StartLogging().
void Log(LogLevel level, std::string_view message, std::initializer_list<LogField> fields = {});

}  // namespace hindsight::server
