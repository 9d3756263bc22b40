#include "tests/core/support/scenes.h"

#include <gtest/gtest.h>

#include "core/filter/birth_cap.h"
#include "core/filter/path_gain.h"
#include "core/sensors/implied_values.h"
#include "hindsight/evaluate.h"

namespace hindsight::internal {

Model PapersModel() {
  Model model;
  model.motion.acceleration = 0.05;
  model.motion.speed = 1;
  model.all_sensors.noise = 0.3;
  model.all_sensors.miss_credibility = 0.1;
  model.all_sensors.false_alarm_credibility = 0.01;
  model.death_credibility = 0.01;
  model.birth_credibility = 1e-4;
  return model;
}

Simulation Simulated(Scene scene, std::uint64_t seed, double area) {
  return Simulate({.scene = scene, .seed = seed, .area = area}).value();
}

Result Smoothed(const Window& window, const Model& model) {
  return Smoothed(window, Options{.model = model});
}

Result Smoothed(const Window& window, const Options& options) {
  Options patient = options;
  patient.time_limit_seconds = options.time_limit_seconds.value_or(1e4);
  absl::StatusOr<Result> result = Smooth(window, patient);
  EXPECT_TRUE(result.ok()) << result.status();
  return std::move(result).value_or(Result());
}

IdLists IdsOf(const std::vector<Track>& tracks) {
  Options options;
  ResumeFrom({.tracks = tracks}, options);
  std::erase_if(options.initial_tracks, [](const auto& ids) { return ids.empty(); });
  std::sort(options.initial_tracks.begin(), options.initial_tracks.end());
  return options.initial_tracks;
}

double Idf1(const std::vector<Track>& truth, const Result& result) {
  return Evaluate(truth, result.tracks, {.frame = result.frame}).value().idf1;
}

bool Warns(const Result& result, const std::string& words) {
  return std::ranges::any_of(result.warnings, [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

Scan& Sketch::AddScan(double time, const std::string& sensor) {
  return window.scans.emplace_back(Scan{.time = time, .sensor = sensor});
}

Detection& Sketch::Add(int object, const Coordinates& values) {
  Scan& scan = window.scans.back();
  if (object >= 0) {
    truth_[object].id = object + 1;
    truth_[object].points.push_back({.time = scan.time, .detection = count_, .position = values});
  }
  return scan.detections.emplace_back(Detection{.id = count_++, .values = values});
}

std::vector<Track> Sketch::Truth() const {
  std::vector<Track> tracks;
  tracks.reserve(truth_.size());
  for (const auto& [object, track] : truth_) tracks.push_back(track);
  return tracks;
}

Window TinyWindow(std::uint64_t seed) {
  Sketch sketch;
  sketch.random = Random(seed);
  for (int scan = 0; scan < 4; ++scan) {
    sketch.AddScan(scan + 0.3 * (scan % 2));
    for (const double slope : {-0.7, 0.7}) {
      if (sketch.random.Chance(0.9))
        sketch.Add(-1, {sketch.Noisy(scan, 0.3), sketch.Noisy(slope * (scan - 1.5), 0.3)});
    }
    if (scan == 2) sketch.Add(-1, {sketch.Within(0, 3), sketch.Within(-2, 2)});
  }
  return sketch.window;
}

Model TinyWindowsModel() {
  Model model = PapersModel();
  model.motion.acceleration = 0.2;
  model.birth_credibility = 1e-3;
  return model;
}

void EnumerateAssociations(const Problem& problem,
                           const std::function<void(const Paths&, double)>& visit) {
  const Observations& observations = problem.observations;
  Paths paths;
  const std::function<void(Index)> place = [&](Index d) {
    if (d == observations.size()) {
      double gain = BirthCapCost(problem, CountFirstSeen(observations, paths));
      for (const Path& path : paths) gain += PathGain(problem, path);
      return visit(paths, gain);
    }
    place(d + 1);
    // By index, since the calls below grow the list.
    for (std::size_t p = paths.size(); p-- > 0;) {
      if (observations.scan_of[paths[p].back()] == observations.scan_of[d]) continue;
      paths[p].push_back(d);
      place(d + 1);
      paths[p].pop_back();
    }
    paths.push_back({d});
    place(d + 1);
    paths.pop_back();
  };
  place(0);
}

LinkChances EnumerateLinkChances(const Problem& problem) {
  LinkChances chances;
  double total = 0;
  EnumerateAssociations(problem, [&](const Paths& paths, double gain) {
    total += std::exp(gain);
    for (const Path& path : paths) {
      for (std::size_t i = 1; i < path.size(); ++i)
        chances[{path[i - 1], path[i]}] += std::exp(gain);
    }
  });
  for (auto& [link, chance] : chances) chance /= total;
  return chances;
}

Bound::Bound(Window window_to_keep, const Model& model)
    : window(std::move(window_to_keep)),
      observations(*Observe(window, [] { return false; })),
      problem(observations, WithImpliedValues(model, observations)) {}

}  // namespace hindsight::internal
