// The flags for the model and the search.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "client/cli/flag.h"
#include "client/cli/idle_flags.h"
#include "hindsight/options.h"

namespace hindsight::cli {

// Flags are kept as edits, so that they override a request's options and --model alike.
class OptionFlags {
 public:
  void AddTo(CLI::App& command);

  Options Apply(Options base) const;

  // As --threads allows. Known before any input is read, so a request cannot yet lower it.
  int CountThreads() const;

  // A complaint if a flag names a sensor that the windows lack, or else "".
  std::string FindUnknownSensor(const WindowContents& contents) const;

  // A warning for each flag that was given and can do nothing with these options and windows.
  std::vector<std::string> FindIdleFlags(const Options& options,
                                         const WindowContents& contents) const;

  // The flag that was given for the field with which a validation message starts, or "".
  std::string FlagFor(const std::string& message) const;

 private:
  using Setter = std::function<void(Options&, const std::string&)>;
  using SensorSetter = std::function<void(SensorModel&, const std::string&)>;

  struct Flag {
    std::string name;
    std::string field;  // The end of its path in Options.
    std::string value_name;
    std::string help;
  };

  void AddSearchFlags();
  void AddChainFlags();
  void AddMotionFlags();
  void AddLifeFlags();
  void AddSensorFlags();
  void AddOffsetFlags();
  void AddCoverageFlags();

  void Add(const Flag& flag, const Setter& set);
  void AddForSensors(Flag flag, const SensorSetter& set);

  CLI::App* command_ = nullptr;
  std::string model_path_;
  std::string warm_start_path_;
  std::vector<std::function<void(Options&)>> edits_;
  std::vector<std::function<void(Options&)>> named_sensor_edits_;
  std::vector<Flag> given_;
  std::vector<std::pair<std::string, std::string>> named_sensors_;  // With the flag of each.
};

}  // namespace hindsight::cli
