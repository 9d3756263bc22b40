// Repeats the paper's experiments, and writes their traces as CSV for report.py.
#include <array>
#include <cstdio>
#include <string>

#include "hindsight/simulate.h"
#include "hindsight/smooth.h"
#include "tests/benchmarks/paper/cpu_trace.h"

namespace hindsight {
namespace {

constexpr int kWindowsPerScene = 5;
constexpr int kSweepRepeats = 20;

struct Stage {
  const char* name;
  Scene scene;
  double comparison_seconds, sweep_seconds;
};

constexpr Stage kSimple = {"simple", Scene::kSimple, 0.5, 0.05};
constexpr Stage kClutter = {"clutter", Scene::kClutter, 3, 0.4};
constexpr Stage kSparse = {"sparse", Scene::kSparse, 1.5, 0};

void Print(const char* experiment, const Stage& stage, const std::string& setting, int repeat,
           const std::vector<GainSample>& trace) {
  for (const auto [seconds, log_gain] : trace) {
    std::printf("%s,%s,%s,%d,%.6f,%.6f\n", experiment, stage.name, setting.c_str(), repeat, seconds,
                log_gain);
  }
}

Simulation WindowOf(const Stage& stage, int seed) {
  return Simulate({.scene = stage.scene, .seed = static_cast<std::uint64_t>(seed)}).value();
}

// A chain with no moves scores the tracks that it starts from.
std::vector<GainSample> ScoreTruth(const Simulation& simulation, const Model& model) {
  Options options = {.search = Search::kHisp, .max_iterations = 0};
  ResumeFrom({.tracks = simulation.truth, .model = model}, options);
  return {TraceInCpuTime(simulation.window, options, 1e6).back()};
}

void CompareSearches(const Stage& stage) {
  for (int seed = 1; seed <= kWindowsPerScene; ++seed) {
    const Simulation simulation = WindowOf(stage, seed);
    Print("searches", stage, "truth", seed, ScoreTruth(simulation, simulation.model));
    for (const auto& [name, search] :
         {std::pair("auto", Search::kAuto), {"hisp", Search::kHisp}, {"mcmcda", Search::kMcmcDa}}) {
      Print("searches", stage, name, seed,
            TraceInCpuTime(simulation.window, {.model = simulation.model, .search = search},
                           stage.comparison_seconds));
    }
  }
}

// As in the paper, the repeats are chains on one window.
void Sweep(const char* experiment, const Stage& stage, const std::string& setting,
           const ChainOptions& chain) {
  const Simulation simulation = WindowOf(stage, 1);
  Options options = {.model = simulation.model, .search = Search::kHisp, .chain = chain};
  for (int repeat = 1; repeat <= kSweepRepeats; ++repeat) {
    options.seed = repeat;
    Print(experiment, stage, setting, repeat,
          TraceInCpuTime(simulation.window, options, stage.sweep_seconds));
  }
}

void SweepChainOptions() {
  for (const Stage& stage : {kSimple, kClutter}) {
    for (const char* cooling : {"0", "0.00002", "0.0005", "0.001", "0.005"}) {
      Sweep("cooling", stage, cooling, {.cooling = std::stod(cooling)});
    }
  }
  for (const char* rate : {"0.5", "1", "1.5"}) {
    Sweep("reassignment", kClutter, rate, {.reassignment_rate = std::stod(rate)});
  }
  using Odds = std::pair<const char*, std::array<double, 3>>;
  for (const auto& [name, odds] : {Odds("uniform", {1, 1, 1}), Odds("fewer", {2, 1, 1}),
                                   Odds("same", {1, 2, 1}), Odds("more", {1, 1, 2})}) {
    Sweep("paths", kClutter, name,
          {.fewer_paths_weight = odds[0],
           .same_paths_weight = odds[1],
           .more_paths_weight = odds[2]});
  }
}

void CompareLikelihoods() {
  const Simulation simulation = WindowOf(kClutter, 1);
  Model model = simulation.model;
  Print("particles", kClutter, "kalman", 1, ScoreTruth(simulation, model));
  model.likelihood = Likelihood::kParticle;
  for (const int particles : {10, 100, 1000, 10'000}) {
    model.particles = particles;
    Print("particles", kClutter, std::to_string(particles), 1, ScoreTruth(simulation, model));
  }
}

}  // namespace
}  // namespace hindsight

int main() {
  using hindsight::kClutter, hindsight::kSimple, hindsight::kSparse;
  std::puts("experiment,scene,setting,repeat,seconds,log_gain");
  for (const auto& stage : {kSimple, kClutter, kSparse}) hindsight::CompareSearches(stage);
  hindsight::SweepChainOptions();
  hindsight::CompareLikelihoods();
}
