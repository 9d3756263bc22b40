// What the smoother returns, and what its snapshots hold.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hindsight/model.h"
#include "hindsight/window.h"

namespace hindsight {

// How sure it is that a detection and the track's previous one came from the same object.
struct Link {
  // Of the best association found that parts the two, relative to the result: 0 if none was found.
  double rival_credibility = 0;

  // The probability that the two are of one object, counting all rivals.
  double confidence = 1;

  // What follows the previous detection in that rival. Unset if nothing does.
  std::optional<std::int64_t> rival_detection;

  bool operator==(const Link&) const = default;
};

// The smoothed state of an object at one scan.
struct TrackPoint {
  double time = 0;
  std::string time_label;

  // Unset where the object went unseen.
  std::optional<std::int64_t> detection;

  // In the window's frame. For a custom model, H times the state.
  Coordinates position;

  // Along x, y[, z]; east, north[, up] in metres; or of a box's centre. Empty for a random walk.
  // For a custom model, the whole state.
  Coordinates velocity;

  // Row-major, of position then velocity. Geodetic positions count as east, north[, up] in metres.
  std::vector<double> covariance;

  // Set in a final result on every detection of a track but its first, if time allowed.
  std::optional<Link> link;

  // The object's further returns in the scan of `detection`, such as the rest of a point cloud or a
  // second box, in rising order. They are on no other track, and are not false alarms.
  std::vector<std::int64_t> other_detections;

  bool operator==(const TrackPoint&) const = default;
};

// A place where a track may have passed from one object to another.
struct IdentityDoubt {
  double time = 0;
  std::string time_label;
  Coordinates position;

  // The track that the object may have gone on as. Unset if it may have ended here.
  std::optional<std::int64_t> other_track;

  // That the track's detections before and after this place are of different objects.
  double probability = 0;

  bool operator==(const IdentityDoubt&) const = default;
};

struct Track {
  // From 1, in order of appearance. In a feed, it lasts from window to window.
  std::int64_t id = 0;

  // What the track adds to Result::log_gain.
  double log_gain = 0;

  // The credibility of the best association found without this track, relative to the result; and
  // the probability that the track is of a real object. Set in a final result, if time allowed.
  std::optional<double> rival_credibility;
  std::optional<double> confidence;

  // In time order: one for each scan while the object exists or, without scans, each report.
  // An unseen box is left out unless it is probably right.
  std::vector<TrackPoint> points;

  // The probability that the first and last detections are of one object, and the places that cast
  // most doubt on it, the worst first. Set together with `confidence`.
  std::optional<double> identity_confidence;
  std::vector<IdentityDoubt> identity_doubts;

  // The most likely of those that its detections carry. Empty if they carry none.
  std::string class_label;
  std::string identity;

  // Of an object with several returns in a scan: their root-mean-square distance from its centre.
  std::optional<double> extent;

  bool operator==(const Track&) const = default;
};

// A place where two objects may have been mistaken for each other.
struct PossibleSwap {
  std::int64_t first_track = 0;
  std::int64_t second_track = 0;
  double time = 0;
  std::string time_label;
  Coordinates position;

  // Of the association in which they trade identities here, relative to the result.
  double credibility = 0;

  bool operator==(const PossibleSwap&) const = default;
};

enum class StopReason {
  kRunning,  // A snapshot.
  kConverged,
  kIterationLimit,
  kTimeLimit,
  kCancelled,
};

struct GainSample {
  double seconds = 0;
  double log_gain = 0;

  bool operator==(const GainSample&) const = default;
};

struct Summary {
  StopReason stop_reason = StopReason::kRunning;
  std::int64_t iterations = 0;
  double seconds = 0;

  // The best log gain against time under the result's model, thinned to a few hundred samples.
  std::vector<GainSample> history;

  bool operator==(const Summary&) const = default;
};

// The most points that a result has for times at which an object went unseen. Beyond that it has
// none of them, and a warning.
constexpr std::int64_t MostUnseenPoints(std::int64_t detections) {
  return 100'000 + 8 * detections;
}

struct Result {
  Frame frame = Frame::kCartesian;

  // The number of values in each TrackPoint::position.
  int dimensions = 2;

  std::vector<Track> tracks;

  // The ids of the detections that are on no track, in rising order.
  std::vector<std::int64_t> false_alarms;

  // log Π(tracks) − log Π(no tracks), under `model`.
  double log_gain = 0;

  // The model used, with nothing left to estimate. As Options::model, it repeats the run.
  Model model;

  // True while the model is still being estimated. Log gains compare only once this is false.
  bool provisional = false;

  // Values that the data could not settle, or that it contradicts.
  std::vector<std::string> warnings;

  // The most credible first.
  std::vector<PossibleSwap> possible_swaps;

  Summary summary;

  bool operator==(const Result&) const = default;
};

}  // namespace hindsight
