// Simulated windows with their truth, for tests, benchmarks and trying things out.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "hindsight/model.h"
#include "hindsight/result.h"
#include "hindsight/window.h"

namespace hindsight {

// The first three are the paper's, with 50 scans of a square 120 wide.
enum class Scene {
  kSimple,    // Few objects, and 10 false alarms a scan.
  kClutter,   // 100 false alarms a scan.
  kSparse,    // Half of the detections are missed.
  kCrossing,  // 81 scans of six objects that meet, after Xia, García-Fernández and Svensson.
};

struct SimulationOptions {
  Scene scene = Scene::kClutter;
  std::uint64_t seed = 1;

  // Scales the area and keeps the densities. Scene::kCrossing gets more meeting places.
  double area = 1;

  // Unset means the scene's own number. Scene::kCrossing has a meeting every 81 scans.
  std::optional<int> scans;
};

struct Simulation {
  // Cartesian and 2-D, with scans at times 1, 2, … and detection ids from 0 in order.
  Window window;

  // The true position, velocity and detection of each object at each scan of its life. An object
  // may never have been detected.
  std::vector<Track> truth;

  // The scene's true motion, noise, misses and deaths, with the paper's α_fa and α₊. It selects
  // the paper's objective, and leaves nothing to estimate.
  Model model;

  // The same with the true densities of false alarms and births in place of α_fa and α₊.
  Model density_model;

  // The distance at which a position counts as wrong, for EvaluationOptions::cutoff.
  double cutoff = 0;
};

// Returns INVALID_ARGUMENT unless the size is positive and within about 50 million detections.
absl::StatusOr<Simulation> Simulate(const SimulationOptions& options = {});

}  // namespace hindsight
