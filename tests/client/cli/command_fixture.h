// Runs the real `hindsight` in a folder of its own.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <memory>
#include <set>
#include <string>

#include "tests/server/support/server_process.h"

namespace hindsight::testing {

using ::testing::HasSubstr;

class Command : public ::testing::Test {
 protected:
  // `arguments` go through the shell, so they may redirect.
  std::unique_ptr<Process> Start(const std::string& arguments) const {
    return std::make_unique<Process>(std::vector<std::string>{
        "/bin/sh", "-c", "cd '" + folder / "" + "' && exec '" HINDSIGHT_PROGRAM "' " + arguments});
  }

  // Each returns what the command wrote to standard output and standard error.
  std::string Succeed(const std::string& arguments) const { return Finish(arguments, true); }
  std::string Refuse(const std::string& arguments) const { return Finish(arguments, false); }

  std::string File(const std::string& name) const { return ReadFile(folder / name); }

  std::set<std::string> Files() const {
    std::set<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(folder / "")) {
      names.insert(entry.path().filename());
    }
    return names;
  }

  // Writes in.csv, truth.csv and model.json.
  void Simulate(const std::string& arguments) const {
    Succeed("simulate " + arguments + " -o in.csv --truth truth.csv --save-model model.json");
  }

  double Idf1(const std::string& tracks) const {
    const std::string scores = Succeed("evaluate " + tracks + " --truth truth.csv");
    return std::stod(scores.substr(scores.find("idf1") + 6));
  }

  // A chain on in.csv that only a signal or a cancellation ends.
  static constexpr char kEndless[] = "in.csv --model model.json --search hisp --time-limit 250 ";

  TemporaryDirectory folder;

 private:
  std::string Finish(const std::string& arguments, bool success) const {
    const std::unique_ptr<Process> process = Start(arguments);
    const int code = process->Wait();
    EXPECT_TRUE(success ? code == 0 : code == 1 || code == 2)
        << arguments << " ended with " << code << ": " << process->output();
    return process->output();
  }
};

}  // namespace hindsight::testing
