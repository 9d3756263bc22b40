#include "proto/convert.h"
#include "proto/fields.h"

// clang-format off
#define HINDSIGHT_PROGRESS_FIELDS(X) \
  X(fraction_done) X(iterations) X(temperature) X(acceptance_rate) X(best_log_gain) X(seconds)
#define HINDSIGHT_SWAP_FIELDS(X) X(first_track) X(second_track) X(time) X(time_label) X(credibility)
#define HINDSIGHT_DOUBT_FIELDS(X) X(time) X(time_label) X(probability)
// clang-format on

namespace hindsight::proto {
namespace {

void WriteLink(const Link& from, v1::Link& to) {
  HINDSIGHT_WRITE(rival_credibility)
  HINDSIGHT_WRITE(confidence)
  HINDSIGHT_WRITE_IF_SET(rival_detection)
}

void ReadLink(const v1::Link& from, Link& to) {
  HINDSIGHT_READ(rival_credibility)
  HINDSIGHT_READ(confidence)
  HINDSIGHT_READ_IF_SET(rival_detection)
}

void ReadPoint(const v1::TrackPoint& from, TrackPoint& to) {
  HINDSIGHT_READ(time)
  HINDSIGHT_READ(time_label)
  HINDSIGHT_READ_IF_SET(detection)
  HINDSIGHT_READ_LIST(position)
  HINDSIGHT_READ_LIST(velocity)
  HINDSIGHT_READ_LIST(covariance)
  HINDSIGHT_READ_LIST(other_detections)
  if (from.has_link()) ReadLink(from.link(), to.link.emplace());
}

void ReadDoubt(const v1::IdentityDoubt& from, IdentityDoubt& to) {
  HINDSIGHT_DOUBT_FIELDS(HINDSIGHT_READ)
  HINDSIGHT_READ_LIST(position)
  HINDSIGHT_READ_IF_SET(other_track)
}

void AppendTrack(const v1::Track& from, Track& to) {
  HINDSIGHT_READ(id)
  HINDSIGHT_READ(log_gain)
  HINDSIGHT_READ_IF_SET(rival_credibility)
  HINDSIGHT_READ_IF_SET(confidence)
  HINDSIGHT_READ_IF_SET(identity_confidence)
  HINDSIGHT_READ(class_label)
  HINDSIGHT_READ(identity)
  HINDSIGHT_READ_IF_SET(extent)
  for (const auto& doubt : from.identity_doubts()) {
    ReadDoubt(doubt, to.identity_doubts.emplace_back());
  }
  if (to.points.empty()) to.points.reserve(from.points_size());
  for (const v1::TrackPoint& point : from.points()) ReadPoint(point, to.points.emplace_back());
}

void ReadSwap(const v1::PossibleSwap& from,
              PossibleSwap& to){HINDSIGHT_SWAP_FIELDS(HINDSIGHT_READ) HINDSIGHT_READ_LIST(position)}

absl::Status ReadSummary(const v1::Summary& from, Summary& to) {
  HINDSIGHT_READ(iterations)
  HINDSIGHT_READ(seconds)
  for (const v1::GainSample& sample : from.history()) {
    to.history.push_back({.seconds = sample.seconds(), .log_gain = sample.log_gain()});
  }
  return ReadEnum(from.stop_reason(), "result.summary.stop_reason", to.stop_reason);
}

}  // namespace

void Write(const Progress& from, v1::Progress& to) {
  HINDSIGHT_PROGRESS_FIELDS(HINDSIGHT_WRITE)
  to.set_phase(WriteEnum<v1::Phase>(from.phase));
}

Progress Read(const v1::Progress& from) {
  Progress to;
  HINDSIGHT_PROGRESS_FIELDS(HINDSIGHT_READ)
  // A phase of a newer server is no reason to fail a call.
  ReadEnum(from.phase(), "progress.phase", to.phase).IgnoreError();
  return to;
}

void Write(const TrackPoint& from, v1::TrackPoint& to) {
  HINDSIGHT_WRITE(time)
  HINDSIGHT_WRITE(time_label)
  HINDSIGHT_WRITE_IF_SET(detection)
  HINDSIGHT_WRITE_LIST(position)
  HINDSIGHT_WRITE_LIST(velocity)
  HINDSIGHT_WRITE_LIST(covariance)
  HINDSIGHT_WRITE_LIST(other_detections)
  if (from.link) WriteLink(*from.link, *to.mutable_link());
}

void WriteHeading(const Track& from, v1::Track& to) {
  HINDSIGHT_WRITE(id)
  HINDSIGHT_WRITE(log_gain)
  HINDSIGHT_WRITE_IF_SET(rival_credibility)
  HINDSIGHT_WRITE_IF_SET(confidence)
  HINDSIGHT_WRITE_IF_SET(identity_confidence)
  HINDSIGHT_WRITE_TEXT(class_label)
  HINDSIGHT_WRITE_TEXT(identity)
  HINDSIGHT_WRITE_IF_SET(extent)
}

void Write(const IdentityDoubt& from, v1::IdentityDoubt& to) {
  HINDSIGHT_DOUBT_FIELDS(HINDSIGHT_WRITE)
  HINDSIGHT_WRITE_LIST(position)
  HINDSIGHT_WRITE_IF_SET(other_track)
}

void Write(const PossibleSwap& from, v1::PossibleSwap& to) {
  HINDSIGHT_SWAP_FIELDS(HINDSIGHT_WRITE)
  HINDSIGHT_WRITE_LIST(position)
}

void Write(const Summary& from, v1::Summary& to) {
  to.set_stop_reason(WriteEnum<v1::StopReason>(from.stop_reason));
  HINDSIGHT_WRITE(iterations)
  HINDSIGHT_WRITE(seconds)
  for (const GainSample& sample : from.history) {
    v1::GainSample& message = *to.add_history();
    message.set_seconds(sample.seconds);
    message.set_log_gain(sample.log_gain);
  }
}

absl::Status Append(const v1::Result& page, Result& to) {
  to.dimensions = page.dimensions();
  to.log_gain = page.log_gain();
  to.provisional = page.provisional();
  bool first = true;
  for (const v1::Track& track : page.tracks()) {
    const bool goes_on = first && !to.tracks.empty() && to.tracks.back().id == track.id();
    AppendTrack(track, goes_on ? to.tracks.back() : to.tracks.emplace_back());
    first = false;
  }
  to.false_alarms.insert(to.false_alarms.end(), page.false_alarms().begin(),
                         page.false_alarms().end());
  to.warnings.insert(to.warnings.end(), page.warnings().begin(), page.warnings().end());
  for (const auto& swap : page.possible_swaps()) ReadSwap(swap, to.possible_swaps.emplace_back());
  if (page.has_summary()) HINDSIGHT_RETURN_IF_ERROR(ReadSummary(page.summary(), to.summary));
  HINDSIGHT_RETURN_IF_ERROR(Read(page.model(), "result.model", to.model));
  return ReadEnum(page.frame(), "result.frame", to.frame);
}

}  // namespace hindsight::proto
