// The state of a chain, and the best state that it has been in.
#pragma once

#include <span>
#include <vector>

#include "core/base/random.h"
#include "core/sensors/observations.h"

namespace hindsight::internal::exact {

// One end of an interval of existence.
struct Bound {
  int scan = 0;
  double log_credibility = 0;  // Of going unseen from there to the path, and of any death.
};

struct Hypothesis {
  Path path;
  double gain = 0;        // From the first detection to the last, by the Kalman filter.
  double correction = 0;  // What particles add to that.
  Kinematics motion{};    // At the last detection.
  Bound birth, end;
};

// Names a track for as long as it is held.
using TrackId = int;
using TrackIds = std::span<const TrackId>;

// A track is held from Hold() to Release(), and is part of the state from Link() to Unlink(). Its
// storage is used again, so a chain soon stops allocating.
class TrackSet {
 public:
  explicit TrackSet(const Observations& observations)
      : owner_(observations.size(), kNone), births_(observations.scan_count()) {}

  Hypothesis& operator[](TrackId id) { return records_[id].track; }
  const Hypothesis& operator[](TrackId id) const { return records_[id].track; }

  TrackIds linked() const { return linked_; }
  int size() const { return static_cast<int>(linked_.size()); }
  int detections() const { return detections_; }
  TrackId Pick(Random& random) const { return linked_[random.Below(size())]; }
  TrackId OwnerOf(Index detection) const { return owner_[detection]; }
  int BirthsAt(int scan) const { return births_[scan]; }

  // Whether no track has the detection, once those of `leaving` have gone.
  bool IsFree(Index detection, TrackIds leaving) const {
    const TrackId owner = owner_[detection];
    return owner == kNone || std::ranges::find(leaving, owner) != leaving.end();
  }

  TrackId Hold();
  void Release(TrackId id) { free_.push_back(id); }
  void Link(TrackId id);
  void Unlink(TrackId id);

  // Copies only the tracks that have changed since the last time.
  void KeepAsBest();
  Paths Best() const;
  int best_detections() const { return best_detections_; }

 private:
  struct Record {
    Hypothesis track;
    int place = kNone;  // In `linked_`.
    Path best;          // What this id stood for in the best state, if anything.
    bool changed = false;
  };

  void NoteChange(TrackId id);

  std::vector<Record> records_;
  std::vector<TrackId> linked_, free_, changed_;
  std::vector<TrackId> owner_;
  std::vector<int> births_;
  int detections_ = 0;
  int best_detections_ = 0;
};

}  // namespace hindsight::internal::exact
