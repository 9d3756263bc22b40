#include "proto/convert.h"
#include "proto/fields.h"

// The plain fields of each message, so that a new one is named once for both directions.
// clang-format off
#define HINDSIGHT_CUSTOM_FIELDS(X) X(transition) X(process_noise) X(observation) X(observation_noise)
#define HINDSIGHT_BEHAVIOUR_FIELDS(X) \
  X(share) X(acceleration_scale) X(speed_scale) X(noise_scale) X(diffusion_scale)
#define HINDSIGHT_SCORE_BIN_FIELDS(X) X(false_alarm_scale) X(real_share)
#define HINDSIGHT_MOTION_FIELDS(X) \
  X(acceleration) X(speed) X(vertical_acceleration) X(vertical_speed) X(turn_rate_deg) \
  X(initial_acceleration) X(turn_rate_change_deg) X(size_change) X(behaviour_time) \
  X(degrees_of_freedom) X(diffusion) X(vertical_diffusion) X(abrupt_change_time) \
  X(abrupt_change_speed) X(abrupt_change_size) X(box_size) X(common_motion) X(velocity_time) \
  X(box_anchor) X(height_scale) X(common_rotation)
#define HINDSIGHT_REGION_FIELDS(X) X(min_first) X(max_first) X(min_second) X(max_second)
#define HINDSIGHT_COVERAGE_FIELDS(X) X(min_range) X(max_range) X(from_azimuth_deg) X(to_azimuth_deg)
#define HINDSIGHT_OFFSET_FIELDS(X) X(x) X(y) X(range) X(azimuth_deg) X(time)
#define HINDSIGHT_SENSOR_FIELDS(X) \
  X(noise) X(vertical_noise) X(size_noise) X(range_noise) X(azimuth_noise_deg) \
  X(elevation_noise_deg) X(range_rate_noise) X(miss_credibility) X(false_alarm_credibility) \
  X(false_alarm_density) X(stale_share) X(object_extent) X(velocity_noise) \
  X(persistent_clutter_fit) X(cluster_radius) X(weak_track_share)
#define HINDSIGHT_DIVISION_FIELDS(X) X(chance) X(drift) X(separation)
#define HINDSIGHT_MODEL_FIELDS(X) \
  X(death_credibility) X(birth_credibility) X(birth_density) X(max_births_per_scan) \
  X(occlusion_credibility) X(occlusion_time) X(silence_time) X(reference_sensor) \
  X(life_interval) X(initial_density) X(class_error) X(identity_error) X(size_noise_share) \
  X(embedding_noise_share) X(rhythm_share) X(identity_reuse)
// clang-format on

namespace hindsight::proto {
namespace {

void WriteCustom(const CustomModel& from, v1::CustomModel& to) {
  HINDSIGHT_CUSTOM_FIELDS(HINDSIGHT_WRITE_LIST)
}

void ReadCustom(const v1::CustomModel& from, CustomModel& to) {
  HINDSIGHT_CUSTOM_FIELDS(HINDSIGHT_READ_LIST)
}

void WriteBehaviour(const Behaviour& from, v1::Behaviour& to) {
  HINDSIGHT_BEHAVIOUR_FIELDS(HINDSIGHT_WRITE)
}

void ReadBehaviour(const v1::Behaviour& from, Behaviour& to) {
  HINDSIGHT_BEHAVIOUR_FIELDS(HINDSIGHT_READ_IF_SET)
}

void WriteMotion(const MotionModel& from, v1::MotionModel& to) {
  HINDSIGHT_MOTION_FIELDS(HINDSIGHT_WRITE_IF_SET)
  to.set_kind(WriteEnum<v1::Motion>(from.kind));
  if (from.process_noise) to.set_process_noise(WriteEnum<v1::ProcessNoise>(*from.process_noise));
  for (const auto& behaviour : from.behaviours) WriteBehaviour(behaviour, *to.add_behaviours());
  if (from.custom != CustomModel{}) WriteCustom(from.custom, *to.mutable_custom());
}

absl::Status ReadMotion(const v1::MotionModel& from, const std::string& path, MotionModel& to) {
  HINDSIGHT_MOTION_FIELDS(HINDSIGHT_READ_IF_SET)
  for (const auto& each : from.behaviours()) ReadBehaviour(each, to.behaviours.emplace_back());
  ReadCustom(from.custom(), to.custom);
  HINDSIGHT_RETURN_IF_ERROR(ReadEnum(from.kind(), path + ".kind", to.kind));
  return ReadEnum(from.process_noise(), path + ".process_noise", to.process_noise);
}

void WriteRegion(const Region& from, v1::Region& to) { HINDSIGHT_REGION_FIELDS(HINDSIGHT_WRITE) }

void ReadRegion(const v1::Region& from, Region& to) { HINDSIGHT_REGION_FIELDS(HINDSIGHT_READ) }

void WriteCoverage(const Coverage& from, v1::Coverage& to) {
  HINDSIGHT_COVERAGE_FIELDS(HINDSIGHT_WRITE_IF_SET)
  if (from.region) WriteRegion(*from.region, *to.mutable_region());
}

void ReadCoverage(const v1::Coverage& from, Coverage& to) {
  HINDSIGHT_COVERAGE_FIELDS(HINDSIGHT_READ_IF_SET)
  if (from.has_region()) ReadRegion(from.region(), to.region.emplace());
}

void WriteOffset(const SensorOffset& from, v1::SensorOffset& to) {
  HINDSIGHT_OFFSET_FIELDS(HINDSIGHT_WRITE)
}

void ReadOffset(const v1::SensorOffset& from, SensorOffset& to) {
  HINDSIGHT_OFFSET_FIELDS(HINDSIGHT_READ)
}

void WriteDivision(const Division& from, v1::Division& to) {
  HINDSIGHT_DIVISION_FIELDS(HINDSIGHT_WRITE)
}

void ReadDivision(const v1::Division& from, Division& to) {
  HINDSIGHT_DIVISION_FIELDS(HINDSIGHT_READ)
}

void WriteCell(const ClutterCell& from, v1::ClutterCell& to) {
  WriteRegion(from.region, *to.mutable_region());
  to.set_density_scale(from.density_scale);
}

void ReadCell(const v1::ClutterCell& from, ClutterCell& to) {
  ReadRegion(from.region(), to.region);
  HINDSIGHT_READ_IF_SET(density_scale)
}

void WriteScoreBin(const ScoreBin& from, v1::ScoreBin& to) {
  to.set_up_to(from.up_to);
  HINDSIGHT_SCORE_BIN_FIELDS(HINDSIGHT_WRITE)
}

void ReadScoreBin(const v1::ScoreBin& from, ScoreBin& to) {
  to.up_to = from.up_to();
  HINDSIGHT_SCORE_BIN_FIELDS(HINDSIGHT_READ_IF_SET)
}

void ReadSensor(const v1::SensorModel& from, SensorModel& to) {
  HINDSIGHT_SENSOR_FIELDS(HINDSIGHT_READ_IF_SET)
  if (from.has_coverage()) ReadCoverage(from.coverage(), to.coverage.emplace());
  if (from.has_offset()) ReadOffset(from.offset(), to.offset.emplace());
  if (from.has_offset_uncertainty()) {
    ReadOffset(from.offset_uncertainty(), to.offset_uncertainty.emplace());
  }
  for (const auto& cell : from.clutter_map()) ReadCell(cell, to.clutter_map.emplace_back());
  for (const auto& bin : from.score_bins()) ReadScoreBin(bin, to.score_bins.emplace_back());
}

}  // namespace

void Write(const SensorModel& from, v1::SensorModel& to) {
  HINDSIGHT_SENSOR_FIELDS(HINDSIGHT_WRITE_IF_SET)
  if (from.coverage) WriteCoverage(*from.coverage, *to.mutable_coverage());
  if (from.offset) WriteOffset(*from.offset, *to.mutable_offset());
  if (from.offset_uncertainty) {
    WriteOffset(*from.offset_uncertainty, *to.mutable_offset_uncertainty());
  }
  for (const ClutterCell& cell : from.clutter_map) WriteCell(cell, *to.add_clutter_map());
  for (const ScoreBin& bin : from.score_bins) WriteScoreBin(bin, *to.add_score_bins());
}

void Write(const Model& from, v1::Model& to) {
  HINDSIGHT_MODEL_FIELDS(HINDSIGHT_WRITE_IF_SET)
  WriteMotion(from.motion, *to.mutable_motion());
  if (from.all_sensors != SensorModel{}) Write(from.all_sensors, *to.mutable_all_sensors());
  for (const auto& [name, sensor] : from.sensors) Write(sensor, (*to.mutable_sensors())[name]);
  if (from.reporting) to.set_reporting(WriteEnum<v1::Reporting>(*from.reporting));
  HINDSIGHT_WRITE_LIST(overlap_miss_scales)
  for (const ReportInterval& interval : from.report_intervals) {
    v1::ReportInterval& message = *to.add_report_intervals();
    message.set_up_to(interval.up_to);
    message.set_share(interval.share);
  }
  for (const ClutterCell& cell : from.birth_map) WriteCell(cell, *to.add_birth_map());
  for (const ClutterCell& cell : from.death_map) WriteCell(cell, *to.add_death_map());
  if (from.border) WriteRegion(*from.border, *to.mutable_border());
  if (from.division) WriteDivision(*from.division, *to.mutable_division());
  to.set_likelihood(WriteEnum<v1::Likelihood>(from.likelihood));
  if (from.particles != Model{}.particles) to.set_particles(from.particles);
}

absl::Status Read(const v1::Model& from, const std::string& path, Model& to) {
  HINDSIGHT_MODEL_FIELDS(HINDSIGHT_READ_IF_SET)
  HINDSIGHT_READ_IF_SET(particles)
  ReadSensor(from.all_sensors(), to.all_sensors);
  for (const auto& [name, sensor] : from.sensors()) ReadSensor(sensor, to.sensors[name]);
  to.overlap_miss_scales.insert(to.overlap_miss_scales.end(), from.overlap_miss_scales().begin(),
                                from.overlap_miss_scales().end());
  for (const v1::ReportInterval& interval : from.report_intervals()) {
    to.report_intervals.push_back({.up_to = interval.up_to(), .share = interval.share()});
  }
  for (const auto& cell : from.birth_map()) ReadCell(cell, to.birth_map.emplace_back());
  for (const auto& cell : from.death_map()) ReadCell(cell, to.death_map.emplace_back());
  if (from.has_border()) ReadRegion(from.border(), to.border.emplace());
  if (from.has_division()) ReadDivision(from.division(), to.division.emplace());
  if (from.has_motion()) {
    HINDSIGHT_RETURN_IF_ERROR(ReadMotion(from.motion(), path + ".motion", to.motion));
  }
  HINDSIGHT_RETURN_IF_ERROR(ReadEnum(from.reporting(), path + ".reporting", to.reporting));
  return ReadEnum(from.likelihood(), path + ".likelihood", to.likelihood);
}

}  // namespace hindsight::proto
