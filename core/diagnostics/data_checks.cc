#include "core/diagnostics/data_checks.h"

#include <map>
#include <set>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/estimation/component.h"
#include "core/search/echoes.h"
#include "core/sensors/implied_values.h"

namespace hindsight::internal {
namespace {

void NoteCompanions(const Problem& problem, const Paths& paths, RunControl& run,
                    std::vector<std::string>& warnings) {
  // The start of each track shows it as well as the whole.
  constexpr std::size_t kEnough = 20'000;
  const std::size_t most = std::max<std::size_t>(kEnough / (paths.size() + 1), 40);
  Paths starts;
  for (const Path& path : paths)
    starts.emplace_back(path.begin(), path.begin() + std::min(path.size(), most));
  const auto count =
      std::ranges::count_if(ListCompanions(problem, starts, run), [](const Companion& companion) {
        return companion.detections.size() >= 10 && companion.travelled >= 25 * companion.distance;
      });
  if (count == 0 || 5 * count < 2 * std::ssize(paths)) return;
  warnings.push_back(
      absl::StrFormat("%d of the %d tracks run right beside another. Unless objects travel in "
                      "formation, each is reported several times in a scan: look for repeated rows "
                      "or rounded time stamps, or give cluster_radius.",
                      count, paths.size()));
}

void NoteCoverage(const Problem& problem, int sensor, std::vector<std::string>& warnings) {
  const Observations& observations = problem.observations;
  int count = 0;
  int outside = 0;
  for (Index d = 0; d < observations.size(); d += 1 + observations.size() / 5000) {
    if (observations.SensorOf(d) != sensor || observations.IsBearing(d)) continue;
    const Point& place = observations.position[d];
    ++count;
    outside += problem.detection.Covers({place[0], place[1], 0, 0}, observations.scan_of[d],
                                        observations.scan_of[d])
                   ? 0
                   : 1;
  }
  if (4 * outside <= count) return;
  warnings.push_back(absl::StrFormat("%s leaves out %d%% of that sensor's own detections.",
                                     SensorField(observations.sensors[sensor].name, "coverage"),
                                     100 * outside / count));
}

// In clutter, the nearest detection is no nearer in the next scan than in one long after.
void NoteDiscardedStructure(const Problem& problem, const Paths& paths,
                            std::vector<std::string>& warnings) {
  constexpr Index kSamples = 400;
  constexpr double kTellingShare = 0.7;
  constexpr double kLeastSigmas = 4;
  const Observations& observations = problem.observations;
  if (problem.detection.asynchronous() || observations.sensors.size() > 1 ||
      observations.sensors[0].bearing() || problem.sensors[0].persistent_clutter_fit) {
    return;
  }
  std::vector<bool> tracked(observations.size());
  for (const Path& path : paths) {
    for (const Index d : path) tracked[d] = true;
  }
  const auto discarded = static_cast<Index>(std::ranges::count(tracked, false));
  if (2 * discarded < observations.size()) return;
  const auto nearest = [&](Index d, int scan) {
    double least = kInfinity;
    for (Index other = observations.scans[scan].begin; other < observations.scans[scan].end;
         ++other) {
      if (!tracked[other]) least = std::min(least, observations.HorizontalDistance(d, other));
    }
    return least;
  };
  double trials = 0;
  double nearer_soon = 0;
  for (Index d = 0; d < observations.size(); d += 1 + observations.size() / kSamples) {
    const int scan = observations.scan_of[d];
    if (tracked[d] || scan + 1 == observations.scan_count() || observations.scan_count() < 6)
      continue;
    const double soon = nearest(d, scan + 1);
    const double late =
        nearest(d, (scan + observations.scan_count() / 2) % observations.scan_count());
    if (soon == late || soon == kInfinity || late == kInfinity) continue;
    ++trials;
    nearer_soon += soon < late ? 1 : 0;
  }
  if (nearer_soon < kTellingShare * trials ||
      nearer_soon - trials / 2 <= kLeastSigmas * std::sqrt(trials) / 2)
    return;
  warnings.push_back(absl::StrFormat(
      "%d%% of the detections are called false alarms, although they recur from scan to scan as "
      "clutter does not. If they are objects, give a lower false_alarm_density or the motion's "
      "sizes.",
      100 * static_cast<std::int64_t>(discarded) / observations.size()));
}

std::string Quoted(const std::string& text) {
  return absl::StrCat("\"", absl::Utf8SafeCEscape(text), "\"");
}

// A label or two may be garbled. More than that is a conflict.
void NoteIdentityConflicts(const Observations& observations, const Paths& paths,
                           std::vector<std::string>& warnings) {
  constexpr int kLeastLabels = 3;
  if (!observations.catalogue) return;
  const std::vector<std::string>& names = observations.catalogue->identities.names;
  std::map<int, int> latest_with;
  std::vector<std::string> conflicts;
  for (int p = 0; p < std::ssize(paths); ++p) {
    const auto labels = CountLabels(observations, paths[p], &Details::identity_code);
    if (labels.empty() || labels[0].second < kLeastLabels) continue;
    if (labels.size() > 1 && labels[1].second >= std::max(kLeastLabels, labels[0].second / 10)) {
      conflicts.push_back(absl::StrCat("track ", p + 1, " carries both ",
                                       Quoted(names[labels[0].first]), " and ",
                                       Quoted(names[labels[1].first])));
    }
    int& other = latest_with.try_emplace(labels[0].first, p).first->second;
    if (other != p && paths[other].back() > paths[p].front())
      conflicts.push_back(absl::StrCat("tracks ", other + 1, " and ", p + 1, " both carry ",
                                       Quoted(names[labels[0].first]), " at once"));
    if (paths[p].back() > paths[other].back()) other = p;
  }
  if (conflicts.empty()) return;
  warnings.push_back(absl::StrCat("Identities conflict in ", conflicts.size(),
                                  conflicts.size() == 1 ? " place: " : " places, first: ",
                                  conflicts.front(), ". A code may be shared or spoofed."));
}

}  // namespace

std::vector<std::string> CheckSensorNames(const Observations& observations, const Model& model) {
  std::vector<std::string> warnings;
  std::set<std::string> names;
  for (const auto& [name, sensor] : model.sensors) names.insert(name);
  if (model.reference_sensor) names.insert(*model.reference_sensor);
  for (const std::string& name : names) {
    if (std::ranges::count(observations.sensors, name, &SensorInfo::name) == 0)
      warnings.push_back(absl::StrCat("The model names the sensor ", Quoted(name),
                                      ", which the window does not have."));
  }
  return warnings;
}

std::vector<std::string> CheckData(const Problem& problem, const Paths& found, const Paths& paths,
                                   const Model& callers_model, RunControl& run) {
  std::vector<std::string> warnings;
  NoteCompanions(problem, paths, run, warnings);
  NoteDiscardedStructure(problem, found, warnings);
  NoteIdentityConflicts(problem.observations, paths, warnings);
  for (int i = 0; i < std::ssize(problem.sensors); ++i) {
    const SensorInfo& info = problem.observations.sensors[i];
    const SensorModel given = ModelOfSensor(callers_model, info.name);
    if (given.coverage) NoteCoverage(problem, i, warnings);
    if (given.miss_credibility && problem.detection.asynchronous()) {
      warnings.push_back(
          absl::StrFormat("%s has no effect, because objects report on their own clocks and there "
                          "are no scans to miss. Set reporting to scans to overrule that.",
                          SensorField(info.name, "miss_credibility")));
    }
    const MotionModel& motion = problem.model.motion;
    if (!paths.empty() && !given.range_rate_noise && motion.speed &&
        problem.sensors[i].range_rate_noise > 2 * *motion.speed) {
      warnings.emplace_back(
          "The range rates do not fit the tracks. They should be positive where the range grows, "
          "and in length per unit of time.");
    }
  }
  return warnings;
}

}  // namespace hindsight::internal
