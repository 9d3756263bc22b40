#include "core/estimation/parameter_fit.h"

#include <mutex>
#include <numeric>

#include "core/base/statistics.h"
#include "core/estimation/scoring_ascent.h"
#include "core/filter/choose_filter.h"
#include "core/search/divisions.h"
#include "core/sensors/implied_values.h"
#include "core/sensors/selection.h"

namespace hindsight::internal {
namespace {

// A stale report measures nothing, and the jump from a whole to its half is no motion.
Paths MeasuringMotion(const Problem& problem, const Paths& whole) {
  Paths paths = CutAtDivisions(ChancesOfDividing(problem, whole), whole);
  const Observations& observations = problem.observations;
  for (Path& path : paths) {
    const auto stale = [&](Index kept, Index d) {
      return observations.SamePlace(kept, d) &&
             problem.sensors[observations.SensorOf(d)].stale_share > 0;
    };
    path.erase(std::unique(path.begin(), path.end(), stale), path.end());
  }
  std::erase_if(paths, [](const Path& path) { return path.size() < 2; });
  return paths;
}

// Of each detection, path by path. That of a first one is of its velocity alone, if it reports any.
void WriteLogLikelihoods(std::span<const Path> paths, const StateSpace& space, double* terms) {
  WithFilterType(space, [&]<class F>(std::type_identity<F>) {
    const F filter(space);
    std::array<Walk<typename F::State>, kMostWalks> walks;
    std::array<const Index*, kMostWalks> ends;
    std::size_t count = 0;
    double* fit = terms;
    for (auto path = paths.begin(); path != paths.end() || count > 0;) {
      for (; count < kMostWalks && path != paths.end(); fit += path++->size()) {
        *fit = filter.Start(path->front(), walks[count].state);
        walks[count].last = path->data();
        walks[count].fit = fit;
        ends[count++] = &path->back();
      }
      std::ptrdiff_t steps = ends[0] - walks[0].last;
      for (std::size_t i = 1; i < count; ++i) steps = std::min(steps, ends[i] - walks[i].last);
      for (; steps > 0; --steps) filter.Advance({walks.data(), count});
      for (std::size_t i = count; i-- > 0;) {
        if (walks[i].last != ends[i]) continue;
        walks[i] = walks[--count];
        ends[i] = ends[count];
      }
    }
  });
  for (const Path& path : paths) {
    *terms++ -= space.noise[path.front()].log_velocity_volume;
    for (const Index d : std::span(path).subspan(1)) *terms++ -= space.noise[d].log_volume;
  }
}

std::vector<double> LogLikelihoods(const Paths& paths, const StateSpace& space, RunControl& run) {
  constexpr std::size_t kLeastDetectionsEach = 200;
  std::vector<std::size_t> before = {0};
  for (const Path& path : paths) before.push_back(before.back() + path.size());
  std::vector<double> terms(before.back());
  const std::size_t parts =
      std::clamp<std::size_t>(terms.size() / kLeastDetectionsEach, 1, run.max_threads());
  const auto first_of = [&](std::size_t part) {
    return std::ranges::lower_bound(before, terms.size() * part / parts) - before.begin();
  };
  run.ForEach(static_cast<int>(parts), 1, [&](int part, int) {
    WriteLogLikelihoods({paths.begin() + first_of(part), paths.begin() + first_of(part + 1)}, space,
                        terms.data() + before[first_of(part)]);
  });
  return terms;
}

// Rare manoeuvres and glitches weigh heavily on a fit, and an even sample would mostly miss them.
// So pieces of paths are drawn by how unusual they are, and each counts for as many as it stands
// for. Returns the weight of each detection of those that are kept.
std::vector<double> DrawPieces(const StateSpace& space, Index wanted, RunControl& run,
                               Paths& pieces) {
  std::vector<double> terms = LogLikelihoods(pieces, space, run);
  if (std::ssize(terms) <= wanted) return std::vector<double>(terms.size(), 1);
  std::vector<double> sorted = terms;
  const double usual = Median(sorted);
  std::vector<double> interest;
  auto term = terms.begin();
  for (const Path& piece : pieces) {
    double squares = 0;
    for (std::size_t i = 0; i < piece.size(); ++i, ++term)
      squares += i > 0 ? Min(Square(*term - usual), 1e4) : 0;
    interest.push_back(1 + std::sqrt(squares / piece.size()));
  }
  double rate = wanted / static_cast<double>(terms.size()) / 2;
  for (int round = 0; round < 4; ++round) {
    double expected = 0;
    for (std::size_t p = 0; p < pieces.size(); ++p)
      expected += std::min(rate * interest[p], 1.0) * pieces[p].size();
    rate *= wanted / expected;
  }
  Paths drawn;
  std::vector<double> weights;
  double owed = 0.5;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    const double chance = std::min(rate * interest[p], 1.0);
    if ((owed += chance) < 1) continue;
    --owed;
    weights.insert(weights.end(), pieces[p].size(), 1 / chance);
    drawn.push_back(std::move(pieces[p]));
  }
  pieces = std::move(drawn);
  return weights;
}

}  // namespace

std::vector<Parameter> DeclareParameters(const Setting& setting, const Observations& observations,
                                         const Scales& scales, Model& model) {
  Parameters parameters;
  for (const Component* component : AllComponents())
    component->Declare(setting, observations, scales, model, parameters);
  return std::move(parameters.all);
}

ParameterFit FitParameters(const Setting& setting, const Estimate& estimate, int most_steps,
                           Model& model) {
  constexpr Index kSampledPerParameter = 50;
  constexpr Index kLeastSampled = 400;
  constexpr Index kMostDrawnFrom = 6000;
  constexpr int kLongPiece = 240;
  constexpr int kShortPiece = 30;
  constexpr double kWarmSpread = 0.5;
  constexpr double kUnsettled = 0.5;  // A standard error of the log.
  const std::vector<Parameter> parameters =
      DeclareParameters(setting, estimate.observations(), estimate.scales, model);
  if (parameters.empty()) return {};
  const PathSample all = SelectPaths(
      estimate.observations(), CutIntoPieces(MeasuringMotion(*estimate.problem, estimate.paths),
                                             kLongPiece, kMostDrawnFrom));
  Paths pieces = CutIntoPieces(all.paths, kShortPiece, kMostDrawnFrom * 2);
  const std::size_t count = pieces.size();
  const StateSpace present(all.observations, estimate.model, &setting.run);
  const std::vector<double> weights =
      DrawPieces(present, std::max<Index>(kLeastSampled, kSampledPerParameter * parameters.size()),
                 setting.run, pieces);
  const bool sampled = pieces.size() < count;
  const PathSample sample = SelectPaths(all.observations, std::move(pieces));
  std::vector<Prior> priors;
  std::vector<double> logs;
  for (const Parameter& parameter : parameters) {
    const auto warm = estimate.warm_sizes.find(parameter.name);
    const bool is_warm = warm != estimate.warm_sizes.end();
    priors.push_back({std::log(is_warm ? warm->second : parameter.median),
                      is_warm ? kWarmSpread : parameter.spread, std::log(parameter.least) + 1e-9,
                      std::log(std::max(parameter.most, 2 * parameter.least)) - 1e-9});
    logs.push_back(std::log(*parameter.value));
  }
  // Each trial is written into the one model, and copied out to be scored on its own thread.
  Model scored = model;
  scored.birth_map.clear();
  scored.death_map.clear();
  for (auto& [name, sensor] : scored.sensors) sensor.clutter_map.clear();
  const std::vector<Parameter> places =
      DeclareParameters(setting, estimate.observations(), estimate.scales, scored);
  std::mutex mutex;
  std::vector<StateSpace> made;  // Most trials can share a table of noise with one of these.
  const auto terms = [&](const std::vector<double>& trial) {
    std::unique_lock lock(mutex);
    for (std::size_t i = 0; i < trial.size(); ++i) *places[i].value = std::exp(trial[i]);
    const std::vector<SensorModel> sensors = ModelsOfSensors(scored, sample.observations);
    const auto alike = std::find_if(made.rbegin(), made.rend(), [&](const StateSpace& each) {
      return each.sensors == sensors &&
             each.dynamics.height_scale == scored.motion.height_scale.value_or(1);
    });
    if (alike != made.rend()) {
      const StateSpace space(*alike, scored.motion);
      lock.unlock();
      return LogLikelihoods(sample.paths, space, setting.run);
    }
    const Model own = scored;
    lock.unlock();
    const StateSpace space(sample.observations, own);
    lock.lock();
    made.push_back(space);
    lock.unlock();
    return LogLikelihoods(sample.paths, space, setting.run);
  };
  const std::vector<double> before = logs;
  const AscentResult ascent = Ascend(terms, weights, priors, most_steps, setting.run, logs);
  // A sample can mislead, so the step is shortened until all of the paths bear it out.
  const auto on_all = [&](const StateSpace& space) {
    const std::vector<double> each = LogLikelihoods(all.paths, space, setting.run);
    return std::reduce(each.begin(), each.end());
  };
  const auto reached = [&] {
    for (std::size_t i = 0; i < logs.size(); ++i) *places[i].value = std::exp(logs[i]);
    return on_all(StateSpace(all.observations, scored, &setting.run));
  };
  if (sampled && logs != before) {
    const double least = on_all(present) - 2;
    for (int halving = 0; halving < 3 && reached() < least; ++halving) {
      for (std::size_t i = 0; i < logs.size(); ++i)
        logs[i] = std::clamp(halving < 2 ? (logs[i] + before[i]) / 2 : before[i], priors[i].least,
                             priors[i].most);
    }
  }
  ParameterFit fit{.price = ascent.ockham_price, .at_peak = ascent.at_peak};
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    *parameters[i].value = std::exp(logs[i]);
    if (parameters[i].matters && ascent.standard_errors[i] > kUnsettled)
      fit.unsettled.push_back(parameters[i].name);
  }
  return fit;
}

}  // namespace hindsight::internal
