#include "core/filter/particle_filter.h"

#include <gtest/gtest.h>

#include "core/filter/path_gain.h"
#include "tests/core/search/exact/model_cases.h"
#include "tests/core/search/exact/rig.h"

namespace hindsight::internal::exact {
namespace {

// Of the detections with ids below kSecondObjectsFirstId. No particles means the Kalman filter.
double GainWith(int particles, const Window& window, Model model) {
  if (particles > 0) model.likelihood = Likelihood::kParticle;
  model.particles = particles;
  const Rig rig(window, model);
  Path path;
  for (Index d = 0; d < rig.observations.size(); ++d) {
    if (rig.observations.id[d] < kSecondObjectsFirstId) path.push_back(d);
  }
  return PathGain(rig.problem, path);
}

TEST(ParticleFilter, ApproachesTheKalmanScoreFromBelowOnLinearModels) {
  for (const auto& [name, window, model] : ModelCases()) {
    SCOPED_TRACE(name);
    if (!model.motion.behaviours.empty()) continue;
    const double kalman = GainWith(0, window, model);
    const auto shortfall = [&, &window = window, &model = model](int particles) {
      return kalman - GainWith(particles, window, model);
    };
    if (model.motion.kind == Motion::kCoordinatedTurn || model.all_sensors.range_noise) {
      EXPECT_NEAR(shortfall(1000), 0, 0.5) << "These are nearly linear";
      continue;
    }
    EXPECT_GT(shortfall(4), shortfall(50));
    EXPECT_GT(shortfall(50), shortfall(1000));
    EXPECT_GT(shortfall(1000), -1e-9);
    EXPECT_LT(shortfall(1000), 0.01);
  }
}

TEST(ParticleFilter, IsAFixedFunctionOfThePath) {
  const ModelCase plain = ModelCases().front();
  EXPECT_EQ(GainWith(20, plain.window, plain.model), GainWith(20, plain.window, plain.model));
}

// A still object is best placed between the two azimuths, at the range of both. The Kalman filter
// sees two thin ellipses that meet far beyond that range.
TEST(ParticleFilter, UsesTheTruePolarMeasurement) {
  Window window = {.scans = {ScanAt(0, {{100, 350}}), ScanAt(1, {{100, 10}})}};
  for (Scan& scan : window.scans) scan.measurement = Measurement::kPolar;
  Model model = MildModel();
  model.motion = {.acceleration = 0, .speed = 0};
  model.all_sensors.noise = 0;
  model.all_sensors.range_noise = 1;
  model.all_sensors.azimuth_noise_deg = 10;
  const double exact = std::log(0.3 / 0.4 / 0.4) - 1;
  EXPECT_GT(std::abs(GainWith(0, window, model) - exact), 0.01);
  EXPECT_NEAR(GainWith(10'000, window, model), exact, 0.002);
}

// The object flies a perfect circle, so only the priors on its speed and turn rate cost anything.
// The extended filter, which starts at rest, also pays for its errors of linearisation.
TEST(ParticleFilter, UsesTheTrueTurn) {
  constexpr double kRate = 30 * kRadiansPerDegree;
  Window window;
  for (int step = 0; step < 8; ++step) {
    window.scans.push_back(
        ScanAt(step, {{std::sin(kRate * step) / kRate, -std::cos(kRate * step) / kRate}}));
  }
  Model model = MildModel();
  model.motion = {.kind = Motion::kCoordinatedTurn,
                  .acceleration = 0.01,
                  .speed = 1,
                  .turn_rate_deg = 30,
                  .turn_rate_change_deg = 0.1};
  model.all_sensors.noise = 0.01;
  const double exact = std::log(0.3) - 8 * std::log(0.4) - 1;
  EXPECT_GT(std::abs(GainWith(0, window, model) - exact), 0.1);
  EXPECT_NEAR(GainWith(5000, window, model), exact, 0.02);
}

TEST(ParticleFilter, GivesUpWhenInterrupted) {
  const ModelCase plain = ModelCases().front();
  const Rig rig(plain.window, plain.model);
  int polls = 0;
  EXPECT_FALSE(ParticleCorrection(rig.problem, Path{0, 2, 4}, [&] { return ++polls > 7; }));
}

}  // namespace
}  // namespace hindsight::internal::exact
