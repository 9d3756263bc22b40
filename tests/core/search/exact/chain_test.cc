#include <gtest/gtest.h>

#include "hindsight/smooth.h"
#include "tests/core/search/exact/enumeration.h"
#include "tests/core/search/exact/rig.h"

namespace hindsight::internal::exact {
namespace {

struct TinyCase {
  const char* name;
  Window window;
  Model model = MildModel();
  double rho = 1;
  int steps = 1'200'000;
};

std::vector<TinyCase> TinyCases() {
  const Window two_objects = {.scans = {ScanAt(0, {{0, 0}, {0.3, 0.8}}), ScanAt(1, {{0.5, 0.3}}),
                                        ScanAt(2, {{1, 0.1}, {0.6, 0.9}})}};
  TinyCase capped = {"BirthCap",
                     {.scans = {ScanAt(0, {}), ScanAt(1, {{0, 0}, {0.3, 0.8}}),
                                ScanAt(2, {{0.5, 0.1}, {0.4, 0.9}})}}};
  capped.model.max_births_per_scan = 1;
  capped.model.all_sensors.miss_credibility = 0.6;

  TinyCase sensors = {
      "TwoSensorsAndCold",
      {.scans = {ScanAt(0, {{0, 0}}, "a"), ScanAt(0, {{0.2, 0.4}}, "b"),
                 ScanAt(1.5, {{0.5, 0.3}, {0, 0.9}}, "a"), ScanAt(2, {{1, 0}}, "b")}}};
  sensors.model.sensors["b"] = {.noise = 0.8, .miss_credibility = 0.6};
  sensors.rho = 2;

  TinyCase reports = {"Asynchronous",
                      {.scans = {ScanAt(0, {{0, 0}}), ScanAt(0.2, {{0.3, 0.6}}),
                                 ScanAt(1.1, {{0.5, 0.3}}), ScanAt(2, {{0.6, 0.9}})}}};
  reports.model.all_sensors.miss_credibility.reset();
  reports.model.silence_time = 1;

  // Two particles score poorly enough for their target to be far from the Kalman filter's.
  TinyCase particles = {
      "Particles",
      {.scans = {ScanAt(0, {{0, 0}}), ScanAt(1, {{0.5, 0.3}}), ScanAt(2, {{0.6, 0.9}})}}};
  particles.model.likelihood = Likelihood::kParticle;
  particles.model.particles = 2;
  particles.steps = 400'000;
  return {{"TwoObjects", two_objects}, capped, sensors, reports, particles};
}

class TinyWindow : public testing::TestWithParam<std::tuple<Search, int>> {
 protected:
  Search search = std::get<0>(GetParam());
  TinyCase tiny = TinyCases()[std::get<1>(GetParam())];
};

TEST_P(TinyWindow, VisitsEachSetOfTracksAsOftenAsItIsCredible) {
  Rig rig(tiny.window, tiny.model);
  const auto log_credibilities = EnumerateTrackSets(rig.problem);
  const auto proposal = rig.ProposalOf(search);
  Chain chain = rig.StartChain();
  const int steps = tiny.steps * (search == Search::kHisp ? 1 : 3);  // MCMC-DA mixes more slowly.
  absl::flat_hash_map<StateKey, int> visits;
  int* present = &visits[KeyOf(chain.tracks())];
  for (int step = 0; step < steps; ++step) {
    if (chain.Advance(*proposal, tiny.rho)) present = &visits[KeyOf(chain.tracks())];
    ++*present;
  }
  for (const auto& [key, count] : visits) ASSERT_TRUE(log_credibilities.contains(key));

  double total = 0;
  for (const auto& [key, value] : log_credibilities) total += std::exp(tiny.rho * value);
  // Total variation. Sets of paths are fewer than sets of tracks, so they allow a tighter bound.
  double over_tracks = 0;
  double over_paths = 0;
  absl::flat_hash_map<std::uint64_t, double> errors_of_paths;
  for (const auto& [key, value] : log_credibilities) {
    const double error = std::exp(tiny.rho * value) / total - 1.0 * visits[key] / steps;
    over_tracks += std::abs(error) / 2;
    errors_of_paths[key.first] += error;
  }
  for (const auto& [key, error] : errors_of_paths) over_paths += std::abs(error) / 2;
  EXPECT_LT(over_tracks, 0.035);
  EXPECT_LT(over_paths, 0.02);
}

TEST_P(TinyWindow, FindsTheExactMaximumWhenAnnealed) {
  tiny.model.all_sensors.false_alarm_credibility = 0.2;
  double maximum = 0;
  for (const auto& [key, value] : EnumerateTrackSets(Rig(tiny.window, tiny.model).problem)) {
    maximum = std::max(maximum, value);
  }
  ASSERT_GT(maximum, 1);
  for (std::uint64_t seed = 1; seed <= 3; ++seed) {
    const Options options = {.model = tiny.model,
                             .search = search,
                             .chain = {.cooling = 0.0005},
                             .seed = seed,
                             .max_iterations = 10'000};
    EXPECT_NEAR(Smooth(tiny.window, options)->log_gain, maximum, 1e-9);
  }
}

INSTANTIATE_TEST_SUITE_P(ExactChains, TinyWindow,
                         testing::Combine(testing::Values(Search::kHisp, Search::kMcmcDa),
                                          testing::Range<int>(0, TinyCases().size())),
                         [](const auto& info) {
                           return std::string(NameOf(std::get<0>(info.param))) +
                                  TinyCases()[std::get<1>(info.param)].name;
                         });

}  // namespace
}  // namespace hindsight::internal::exact
