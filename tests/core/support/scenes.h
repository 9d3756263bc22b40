// Small windows whose truth is known, and ways to run them.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "core/base/random.h"
#include "core/filter/problem.h"
#include "hindsight/simulate.h"
#include "hindsight/smooth.h"

namespace hindsight::internal {

using IdLists = std::vector<std::vector<std::int64_t>>;

// The seven values of the paper's simple scene.
Model PapersModel();

Simulation Simulated(Scene scene, std::uint64_t seed = 1, double area = 1);

// Fails the test if the input is refused.
Result Smoothed(const Window& window, const Model& model = {});
Result Smoothed(const Window& window, const Options& options);

// The detections of each track, with the tracks sorted.
IdLists IdsOf(const std::vector<Track>& tracks);

double Idf1(const std::vector<Track>& truth, const Result& result);

bool Warns(const Result& result, const std::string& words);

// Builds a window a detection at a time, and its truth with it.
class Sketch {
 public:
  explicit Sketch(Frame frame = Frame::kCartesian) { window.frame = frame; }

  Scan& AddScan(double time, const std::string& sensor = "");

  // Into the last scan. A negative object is a false alarm.
  Detection& Add(int object, const Coordinates& values);

  double Noisy(double value, double sigma) { return value + sigma * random.Normal(); }
  double Within(double low, double high) { return low + (high - low) * random.Uniform(); }
  std::vector<Track> Truth() const;

  Window window;
  Random random{7};

 private:
  std::map<int, Track> truth_;
  std::int64_t count_ = 0;
};

// A few detections around two crossing lines: few enough to enumerate every association.
Window TinyWindow(std::uint64_t seed);
Model TinyWindowsModel();

// Calls `visit` with every feasible association and its log gain.
void EnumerateAssociations(const Problem& problem,
                           const std::function<void(const Paths&, double)>& visit);

// Of each link, over all of those.
using LinkChances = std::map<std::pair<Index, Index>, double>;
LinkChances EnumerateLinkChances(const Problem& problem);

// Holds a problem together with what it points into.
struct Bound {
  Bound(Window window_to_keep, const Model& model);

  Window window;
  Observations observations;
  Problem problem;
};

}  // namespace hindsight::internal
