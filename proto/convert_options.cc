#include "proto/convert.h"
#include "proto/fields.h"

// clang-format off
#define HINDSIGHT_CHAIN_FIELDS(X) \
  X(reassignment_rate) X(fewer_paths_weight) X(same_paths_weight) X(more_paths_weight) \
  X(consistency_threshold)
// clang-format on

namespace hindsight::proto {
namespace {

void WriteChain(const ChainOptions& from, v1::ChainOptions& to) {
  HINDSIGHT_CHAIN_FIELDS(HINDSIGHT_WRITE)
  HINDSIGHT_WRITE_IF_SET(cooling)
}

void ReadChain(const v1::ChainOptions& from, ChainOptions& to) {
  HINDSIGHT_CHAIN_FIELDS(HINDSIGHT_READ_IF_SET)
  HINDSIGHT_READ_IF_SET(cooling)
}

}  // namespace

void Write(const Options& from, v1::Options& to) {
  Write(from.model, *to.mutable_model());
  to.set_search(WriteEnum<v1::Search>(from.search));
  WriteChain(from.chain, *to.mutable_chain());
  HINDSIGHT_WRITE(seed)
  HINDSIGHT_WRITE(threads)
  HINDSIGHT_WRITE_IF_SET(time_limit_seconds)
  HINDSIGHT_WRITE_IF_SET(max_iterations)
  HINDSIGHT_WRITE(min_confidence)
  HINDSIGHT_WRITE_IF_SET(min_score)
  HINDSIGHT_WRITE(min_link_confidence)
  if (from.assess_from != Options().assess_from) HINDSIGHT_WRITE(assess_from)
  if (from.assess_until != Options().assess_until) HINDSIGHT_WRITE(assess_until)
  if (from.warm_start) Write(*from.warm_start, *to.mutable_warm_start());
  for (const auto& track : from.initial_tracks) {
    to.add_initial_tracks()->mutable_detections()->Add(track.begin(), track.end());
  }
}

absl::Status Read(const v1::Options& from, Options& to) {
  ReadChain(from.chain(), to.chain);
  HINDSIGHT_READ_IF_SET(seed)
  HINDSIGHT_READ(threads)
  HINDSIGHT_READ_IF_SET(time_limit_seconds)
  HINDSIGHT_READ_IF_SET(max_iterations)
  HINDSIGHT_READ(min_confidence)
  HINDSIGHT_READ_IF_SET(min_score)
  HINDSIGHT_READ(min_link_confidence)
  HINDSIGHT_READ_IF_SET(assess_from)
  HINDSIGHT_READ_IF_SET(assess_until)
  if (from.has_warm_start()) {
    HINDSIGHT_RETURN_IF_ERROR(
        Read(from.warm_start(), "options.warm_start", to.warm_start.emplace()));
  }
  for (const v1::InitialTrack& track : from.initial_tracks()) {
    to.initial_tracks.emplace_back(track.detections().begin(), track.detections().end());
  }
  HINDSIGHT_RETURN_IF_ERROR(ReadEnum(from.search(), "options.search", to.search));
  return Read(from.model(), "options.model", to.model);
}

}  // namespace hindsight::proto
