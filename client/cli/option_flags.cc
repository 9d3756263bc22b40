#include "client/cli/option_flags.h"

#include <set>

#include "absl/strings/ascii.h"
#include "client/cli/input.h"
#include "core/base/cores.h"
#include "proto/json.h"

namespace hindsight::cli {

void OptionFlags::AddTo(CLI::App& command) {
  command_ = &command;
  StartSection(command, "Search");
  AddSearchFlags();
  StartSection(command, "Objects (whatever is left out is estimated)");
  AddText(command, "--model", "FILE", "A whole model as JSON, which flags override", model_path_);
  AddText(command, "--warm-start", "FILE", "A model as JSON to begin estimating from",
          warm_start_path_);
  AddMotionFlags();
  AddLifeFlags();
  StartSection(command, "Sensors (VALUE is for all, and SENSOR=VALUE for one; repeat as needed)");
  AddSensorFlags();
  AddOffsetFlags();
  AddCoverageFlags();
  StartSection(command, "Exact chains (--search hisp and mcmcda)");
  AddChainFlags();
}

void OptionFlags::Add(const Flag& flag, const Setter& set) {
  AddFlag(*command_, flag.name, flag.value_name, flag.help, [=, this](const std::string& text) {
    Options trial;  // So that a bad value fails now, under the flag's name.
    set(trial, text);
    edits_.emplace_back([=](Options& options) { set(options, text); });
    given_.push_back(flag);
  });
}

void OptionFlags::AddForSensors(Flag flag, const SensorSetter& set) {
  flag.value_name.insert(0, "[SENSOR=]");
  AddFlag(*command_, flag.name, flag.value_name, flag.help, [=, this](const std::string& text) {
    const std::size_t equals = text.rfind('=');
    const std::string value = text.substr(equals + 1);
    SensorModel trial;
    set(trial, value);
    given_.push_back(flag);
    if (equals == std::string::npos) {
      edits_.emplace_back([=](Options& options) {
        set(options.model.all_sensors, value);
        for (auto& [name, sensor] : options.model.sensors) set(sensor, value);
      });
      return;
    }
    const std::string name = text.substr(0, equals);
    named_sensors_.emplace_back(name, flag.name);
    named_sensor_edits_.emplace_back([=](Options& options) {
      SensorModel& sensor = options.model.sensors[name];
      // One limit of its own must not lift the limits that all sensors have.
      if (!sensor.coverage) sensor.coverage = options.model.all_sensors.coverage;
      if (!sensor.offset) sensor.offset = options.model.all_sensors.offset;
      set(sensor, value);
    });
  });
}

Options OptionFlags::Apply(Options base) const {
  const auto read_model = [](const std::string& path) {
    return Reading(path, [&] { return Unwrap(proto::ModelFromJson(OpenLines(path, {}).Rest())); });
  };
  if (!model_path_.empty()) base.model = read_model(model_path_);
  if (!warm_start_path_.empty()) base.warm_start = read_model(warm_start_path_);
  for (const auto& edit : edits_) edit(base);
  for (const auto& edit : named_sensor_edits_) edit(base);
  return base;
}

int OptionFlags::CountThreads() const {
  Options given;
  for (const auto& edit : edits_) edit(given);
  return given.threads > 0 ? given.threads : internal::CountCores();
}

std::string OptionFlags::FindUnknownSensor(const WindowContents& contents) const {
  const std::set<std::string>& present = contents.sensors;
  if (present.empty()) return "";
  for (const auto& [name, flag] : named_sensors_) {
    if (present.contains(name)) continue;
    if (present.size() == 1 && present.begin()->empty())
      return absl::StrCat(flag, ": there is no sensor ", Quoted(name), "; the input names none");
    return absl::StrCat(flag, ": there is no sensor ", Quoted(name), " among ",
                        formats::QuotedList({present.begin(), present.end()}));
  }
  return "";
}

std::vector<std::string> OptionFlags::FindIdleFlags(const Options& options,
                                                    const WindowContents& contents) const {
  std::set<std::string> names;
  for (const Flag& flag : given_) names.insert(flag.name);
  return ExplainIdleFlags(names, options, contents);
}

std::string OptionFlags::FlagFor(const std::string& message) const {
  if (!message.starts_with("options.")) return "";
  if (message.starts_with("options.warm_start"))
    return warm_start_path_.empty() ? "" : "--warm-start";
  const std::string path = message.substr(0, message.find(": "));
  // The innermost field wins: "cooling" before "chain".
  std::pair<std::size_t, std::string> innermost;
  for (const Flag& flag : given_) {
    const std::size_t at = path.rfind("." + flag.field);
    if (at == std::string::npos) continue;
    const std::size_t end = at + 1 + flag.field.size();
    if (absl::ascii_isalnum(path[end]) || path[end] == '_') continue;
    innermost = std::max(innermost, {end, flag.name});
  }
  return innermost.second;
}

}  // namespace hindsight::cli
