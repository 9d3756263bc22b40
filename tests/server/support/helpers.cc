#include "tests/server/support/helpers.h"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <thread>

namespace hindsight::testing {

void Await(const std::string& what, const std::function<bool()>& happened) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!happened()) {
    if (std::chrono::steady_clock::now() > deadline) throw std::runtime_error("never saw " + what);
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
}

TemporaryDirectory::TemporaryDirectory() {
  std::string pattern = std::filesystem::temp_directory_path() / "hindsight-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot create " + pattern);
  path_ = pattern;
}

TemporaryDirectory::~TemporaryDirectory() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryDirectory::Write(const std::string& name, const std::string& content) const {
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

std::string ReadFile(const std::string& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

Window StraightLine(int scans, int first_time) {
  Window window;
  for (int step = 0; step < scans; ++step) {
    const double time = first_time + step;
    window.scans.push_back({.time = time, .detections = {{.values = {time, 0}}}});
  }
  return window;
}

Options GivenModel() {
  return {
      .model = {
          .motion = {.acceleration = 0.05, .speed = 1},
          .all_sensors = {.noise = 0.2, .miss_credibility = 0.1, .false_alarm_credibility = 0.01},
          .death_credibility = 0.01,
          .birth_credibility = 1e-4}};
}

Result OneTrack(double log_gain, int points) {
  Track track{.id = 1, .log_gain = log_gain};
  for (int step = 0; step < points; ++step) {
    const double time = step;
    track.points.push_back({.time = time,
                            .detection = step,
                            .position = {time, 0},
                            .velocity = {1, 0},
                            .covariance = std::vector<double>(16, log_gain)});
  }
  return {.tracks = {track}, .log_gain = log_gain, .model = GivenModel().model};
}

Result Timeless(Result result) {
  result.summary.seconds = 0;
  result.summary.history.clear();
  return result;
}

}  // namespace hindsight::testing
