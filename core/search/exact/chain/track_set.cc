#include "core/search/exact/chain/track_set.h"

#include <utility>

namespace hindsight::internal::exact {

TrackId TrackSet::Hold() {
  if (free_.empty()) {
    records_.emplace_back();
    return static_cast<TrackId>(records_.size()) - 1;
  }
  const TrackId id = free_.back();
  free_.pop_back();
  return id;
}

void TrackSet::Link(TrackId id) {
  Record& record = records_[id];
  record.place = size();
  linked_.push_back(id);
  for (const Index d : record.track.path) owner_[d] = id;
  ++births_[record.track.birth.scan];
  detections_ += static_cast<int>(record.track.path.size());
  NoteChange(id);
}

void TrackSet::Unlink(TrackId id) {
  Record& record = records_[id];
  records_[linked_.back()].place = record.place;
  linked_[record.place] = linked_.back();
  linked_.pop_back();
  record.place = kNone;
  for (const Index d : record.track.path) owner_[d] = kNone;
  --births_[record.track.birth.scan];
  detections_ -= static_cast<int>(record.track.path.size());
  NoteChange(id);
}

void TrackSet::NoteChange(TrackId id) {
  if (!std::exchange(records_[id].changed, true)) changed_.push_back(id);
}

void TrackSet::KeepAsBest() {
  for (const TrackId id : changed_) {
    Record& record = records_[id];
    record.changed = false;
    record.best.clear();
    if (record.place != kNone) record.best = record.track.path;
  }
  changed_.clear();
  best_detections_ = detections_;
}

Paths TrackSet::Best() const {
  Paths paths;
  for (const Record& record : records_) {
    if (!record.best.empty()) paths.push_back(record.best);
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace hindsight::internal::exact
