#include <gmock/gmock.h>

#include "tests/core/support/scenes.h"

namespace hindsight::internal {
namespace {

using Spoil = std::function<void(Window&, Options&)>;

TEST(ValidateTest, NamesTheFieldAtFault) {
  const auto first = [](Window& window) -> Detection& { return window.scans[1].detections[0]; };
  const std::vector<std::pair<const char*, Spoil>> cases = {
      {"window.scans[1].time", [](Window& w, Options&) { w.scans[1].time = kInfinity; }},
      {"window.scans[1].detections[0].values[1]",
       [&](Window& w, Options&) { first(w).values[1] = std::nan(""); }},
      {"window.scans[1].detections[0].values[0]",
       [&](Window& w, Options&) { first(w).values[0] = 1e308; }},
      {"window.scans[1].detections[0].values:",
       [&](Window& w, Options&) { first(w).values = {1}; }},
      {"window.scans[1].detections[0].id", [&](Window& w, Options&) { first(w).id = 0; }},
      {"window.scans[1].detections[0].id", [&](Window& w, Options&) { first(w).id.reset(); }},
      {"window.scans[1].detections[0].range_rate",
       [&](Window& w, Options&) { first(w).range_rate = std::nan(""); }},
      {"window.scans[1].detections[0].covariance: must be positive",
       [&](Window& w, Options&) {
         first(w).covariance = {1, 2, 2, 1};
       }},
      {"window.scans[1].detections[0].covariance: must be symmetric",
       [&](Window& w, Options&) {
         first(w).covariance = {1, 0.5, 0, 1};
       }},
      {"window.scans[1].detections[0].values[0]: must be a latitude",
       [&](Window& w, Options&) {
         w.frame = Frame::kGeodetic;
         first(w).values[0] = 91;
       }},
      {"window.scans[1].measurement: sensor \"a\\n\" gives bearings here, but positions in",
       [](Window& w, Options&) {
         w.scans[0].sensor = w.scans[1].sensor = "a\n";
         w.scans[1].measurement = Measurement::kBearing;
         for (Detection& detection : w.scans[1].detections) detection.values = {30};
       }},
      {"options.model.all_sensors.noise",
       [](Window&, Options& o) { o.model.all_sensors.noise = -1; }},
      {"options.model.sensors[\"a\\n\"].miss_credibility",
       [](Window&, Options& o) { o.model.sensors["a\n"].miss_credibility = 1.5; }},
      {"options.model.all_sensors.false_alarm_credibility",
       [](Window&, Options& o) { o.model.all_sensors.false_alarm_credibility = 1; }},
      {"options.model.birth_credibility",
       [](Window&, Options& o) { o.model.birth_credibility = 0; }},
      {"options.model.motion.box_anchor",
       [](Window&, Options& o) { o.model.motion.box_anchor = 2; }},
      {"options.model.motion.height_scale",
       [](Window&, Options& o) { o.model.motion.height_scale = 0; }},
      {"options.model.rhythm_share", [](Window&, Options& o) { o.model.rhythm_share = 1; }},
      {"options.model.identity_reuse", [](Window&, Options& o) { o.model.identity_reuse = 0; }},
      {"options.model.death_map[0]",
       [](Window&, Options& o) {
         o.model.death_map = {{{0, 1, 0, 1}, 0}};
       }},
      {"options.model.border",
       [](Window&, Options& o) {
         o.model.border = {1, 0, 0, 1};
       }},
      {"options.model.overlap_miss_scales[1]",
       [](Window&, Options& o) {
         o.model.overlap_miss_scales = {1, 0};
       }},
      {"options.model.division: needs a chance, a drift",
       [](Window&, Options& o) { o.model.division = {.chance = 0.1}; }},
      {"options.model.occlusion_time",
       [](Window&, Options& o) { o.model.occlusion_credibility = 0.1; }},
      {"options.model.motion.custom.transition",
       [](Window&, Options& o) { o.model.motion.kind = Motion::kCustom; }},
      {"options.model.motion.custom.observation:",
       [](Window&, Options& o) {
         o.model.motion = {.kind = Motion::kCustom,
                           .custom = {{1, 0, 0, 1}, {0, 0, 0, 0}, {1, 1, 2, 2}, {1, 0, 0, 1}}};
       }},
      {"options.time_limit_seconds", [](Window&, Options& o) { o.time_limit_seconds = 0; }},
      {"options.chain.cooling", [](Window&, Options& o) { o.chain.cooling = 1; }},
      {"options.initial_tracks[1]",
       [](Window&, Options& o) {
         o.initial_tracks = {{0}, {999}};
       }},
      {"options.initial_tracks[0]",
       [](Window&, Options& o) {
         o.initial_tracks = {{0, 1}};
       }},
  };
  ASSERT_TRUE(Validate(TinyWindow(1), {}).ok());
  for (const auto& [field, spoil] : cases) {
    Window window = TinyWindow(1);
    Options options;
    spoil(window, options);
    const absl::Status status = Smooth(window, options).status();
    EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument) << field;
    EXPECT_THAT(std::string(status.message()), testing::StartsWith(field));
  }
}

// Whatever passes must give finite tracks, and a model that passes too.
TEST(ValidateTest, ExtremeButValidInputIsHandled) {
  Random random(5);
  const auto magnitude = [&](int lowest, int highest) {
    return std::pow(10.0, lowest + random.Below(highest - lowest + 1));
  };
  for (int trial = 0; trial < 150; ++trial) {
    Window window = TinyWindow(trial);
    const double length = trial % 10 == 0 ? 1e-300 : magnitude(-30, 14);
    const double time = trial % 7 == 0 ? 1e-300 : magnitude(-30, 18);
    for (Scan& scan : window.scans) {
      scan.time *= time;
      for (Detection& detection : scan.detections)
        detection.values = {detection.values[0] * length, detection.values[1] * length};
    }
    Model model = trial % 2 == 0 ? PapersModel() : Model();
    model.motion.kind = static_cast<Motion>(random.Below(4));
    if (random.Chance(0.5)) model.all_sensors.noise = magnitude(-39, 39);
    if (random.Chance(0.5)) model.motion.acceleration = random.Chance(0.2) ? 0 : magnitude(-39, 39);
    if (random.Chance(0.5)) model.motion.speed = random.Chance(0.2) ? 0 : magnitude(-39, 39);
    if (random.Chance(0.2)) model.all_sensors.miss_credibility = 1;
    const absl::StatusOr<Result> result = Smooth(window, {.model = model});
    if (!result.ok()) {
      EXPECT_THAT(std::string(result.status().message()), testing::StartsWith("window.scans"));
      continue;
    }
    EXPECT_TRUE(std::isfinite(result->log_gain)) << "trial " << trial;
    EXPECT_EQ(Validate(window, {.model = result->model}), absl::OkStatus()) << "trial " << trial;
    for (const Track& track : result->tracks) {
      for (const TrackPoint& point : track.points)
        EXPECT_TRUE(std::isfinite(point.position[0] + point.covariance[0])) << "trial " << trial;
    }
  }
}

}  // namespace
}  // namespace hindsight::internal
