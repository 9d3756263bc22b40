#include "server/telemetry/log.h"

#include <array>

#include "google/protobuf/stubs/common.h"
#include "google/protobuf/stubs/logging.h"
#include "grpc/support/log.h"
#include "spdlog/logger.h"
#include "spdlog/sinks/stdout_sinks.h"

namespace hindsight::server {
namespace {

// Never destroyed, because gRPC's threads may log while the process exits.
spdlog::logger* logger = nullptr;

spdlog::level::level_enum SpdlogLevel(LogLevel level) {
  constexpr std::array kLevels = {spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                                  spdlog::level::err};
  return kLevels[static_cast<int>(level)];
}

std::string JsonString(std::string_view text) {
  const bool utf8 = google::protobuf::internal::IsStructurallyValidUTF8(text.data(), text.size());
  std::string json = "\"";
  for (const unsigned char byte : text) {
    if (byte < 0x20 || byte == 0x7f || (byte >= 0x80 && !utf8)) {
      absl::StrAppend(&json, "\\u", absl::Hex(byte, absl::kZeroPad4));
      continue;
    }
    if (byte == '"' || byte == '\\') json += '\\';
    json += static_cast<char>(byte);
  }
  return json + '"';
}

}  // namespace

LogField::LogField(std::string_view key, std::string_view text)
    : name(key), json(JsonString(text)) {}

LogField::LogField(std::string_view key, const absl::Status& status)
    : LogField(key, absl::StrCat(status.message())) {}

void StartLogging(LogLevel least_level) {
  logger = new spdlog::logger("", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger->set_level(SpdlogLevel(least_level));
  logger->set_pattern(R"({"time":"%Y-%m-%dT%H:%M:%S.%eZ","level":"%l",%v})",
                      spdlog::pattern_time_type::utc);
  gpr_set_log_function([](gpr_log_func_args* entry) {
    Log(entry->severity == GPR_LOG_SEVERITY_ERROR ? LogLevel::kWarning : LogLevel::kDebug,
        entry->message, {{"source", "grpc"}});
  });
  google::protobuf::SetLogHandler(
      [](google::protobuf::LogLevel, const char*, int, const std::string& message) {
        Log(LogLevel::kWarning, message, {{"source", "protobuf"}});
      });
}

void Log(LogLevel level, std::string_view message, std::initializer_list<LogField> fields) {
  if (logger == nullptr || !logger->should_log(SpdlogLevel(level))) return;
  std::string members = "\"message\":" + JsonString(message);
  for (const LogField& field : fields) members += "," + JsonString(field.name) + ":" + field.json;
  logger->log(SpdlogLevel(level), spdlog::string_view_t(members));
}

}  // namespace hindsight::server
