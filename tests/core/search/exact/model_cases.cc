#include "tests/core/search/exact/model_cases.h"

#include <functional>

#include "core/base/random.h"
#include "core/base/types.h"

namespace hindsight::internal::exact {
namespace {

// Is given an object's motion, with noise on its position, and fills in a detection.
using Sense = std::function<void(const Kinematics&, Detection&)>;

ModelCase Passing(
    const char* name, const Sense& sense = [](const Kinematics& k, Detection& detection) {
      detection.values = {k.x, k.y};
    }) {
  ModelCase made = {
      name,
      {},
      {.motion = {.acceleration = 0.1, .speed = 1},
       .all_sensors = {.noise = 0.2, .miss_credibility = 0.1, .false_alarm_credibility = 0.01},
       .death_credibility = 0.01,
       .birth_credibility = 1e-4}};
  Random random(3);
  for (int step = 0; step < kCaseScans; ++step) {
    Scan& scan = made.window.scans.emplace_back(Scan{.time = 1.0 * step});
    for (const int object : {0, 1}) {
      const double vx = object == 0 ? 1 : -1;
      Detection& detection = scan.detections.emplace_back();
      detection.id = object * kSecondObjectsFirstId + step;
      sense({vx * (step - 5.5) + 0.15 * random.Normal(), 40 + 3 * object + 0.15 * random.Normal(),
             vx, 0},
            detection);
    }
  }
  return made;
}

ModelCase Moving(const char* name, const MotionModel& motion) {
  ModelCase made = Passing(name);
  made.model.motion = motion;
  return made;
}

// The objects cross north, where the azimuth wraps.
ModelCase SeenByRadar() {
  ModelCase made = Passing("Radar", [](const Kinematics& k, Detection& detection) {
    const double level = std::hypot(k.x, k.y);
    const double range = std::hypot(level, 10);
    detection.values = {range, std::fmod(std::atan2(k.x, k.y) / kRadiansPerDegree + 360, 360),
                        std::atan2(10, level) / kRadiansPerDegree};
    detection.range_rate = k.x * k.vx / range;
  });
  for (Scan& scan : made.window.scans) scan.measurement = Measurement::kPolar;
  SensorModel& sensor = made.model.all_sensors;
  sensor.noise = 0.01;
  sensor.range_noise = sensor.range_rate_noise = 0.2;
  sensor.azimuth_noise_deg = sensor.elevation_noise_deg = 0.3;
  return made;
}

ModelCase OnTheGlobe() {
  ModelCase made = Passing("Geodetic", [](const Kinematics& k, Detection& detection) {
    constexpr double kMetresPerDegree = 111e3;
    detection.values = {k.y / kMetresPerDegree, std::remainder(180 + k.x / kMetresPerDegree, 360)};
  });
  made.window.frame = Frame::kGeodetic;
  return made;
}

ModelCase AsBoxes() {
  ModelCase made = Passing("Boxes", [](const Kinematics& k, Detection& detection) {
    detection.values = {k.x, k.y, 2, k.y / 10};
  });
  made.window.frame = Frame::kImage;
  made.model.motion.size_change = 0.05;
  return made;
}

ModelCase WithDensities() {
  ModelCase made = Passing("Densities");
  made.model.all_sensors.false_alarm_credibility.reset();
  made.model.all_sensors.false_alarm_density = 1e-3;
  made.model.all_sensors.stale_share = 0;
  made.model.birth_credibility.reset();
  made.model.birth_density = 1e-5;
  return made;
}

// A sensor that never sees the objects scans between the other's scans, and must cost nothing.
ModelCase WithCoverage() {
  ModelCase made = Passing("Coverage");
  made.model.sensors["near"] = {.miss_credibility = 1e-9, .coverage = Coverage{.max_range = 5}};
  made.model.motion.process_noise = ProcessNoise::kContinuous;
  for (int step = 0; step < kCaseScans; ++step) {
    made.window.scans.push_back({.time = step + 0.5, .sensor = "near"});
  }
  return made;
}

ModelCase OnOwnClocks() {
  ModelCase made = Passing("Asynchronous");
  made.model.all_sensors.miss_credibility.reset();
  made.model.silence_time = 1;
  for (int step = 0; step < kCaseScans; ++step) {
    const Detection second = made.window.scans[step].detections.back();
    made.window.scans[step].detections.pop_back();
    made.window.scans.push_back({.time = step + 0.3, .detections = {second}});
  }
  return made;
}

ModelCase WithStaleReports() {
  ModelCase made = WithDensities();
  made.name = "Stale";
  made.model.all_sensors.stale_share = 0.2;
  std::vector<Scan>& scans = made.window.scans;
  for (const int step : {4, 5, 9}) {
    scans[step].detections[0].values = scans[step - 1].detections[0].values;
  }
  return made;
}

}  // namespace

std::vector<ModelCase> ModelCases() {
  const CustomModel custom = {
      .transition = {1, 0, 1, 0, 0, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1},
      .process_noise = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.01, 0, 0, 0, 0, 0.01},
      .observation = {1, 0, 0, 0, 0, 1, 0, 0},
      .observation_noise = {0.04, 0.01, 0.01, 0.05}};
  return {Passing("Plain"),
          Moving("RandomWalk", {.kind = Motion::kRandomWalk, .acceleration = 0.8}),
          Moving("NoProcessNoise", {.acceleration = 0, .speed = 1}),
          Moving("Acceleration", {.kind = Motion::kConstantAcceleration,
                                  .acceleration = 0.02,
                                  .speed = 1,
                                  .initial_acceleration = 0.1}),
          Moving("Turn", {.kind = Motion::kCoordinatedTurn,
                          .acceleration = 0.1,
                          .speed = 1,
                          .turn_rate_deg = 2,
                          .turn_rate_change_deg = 0.5}),
          Moving("Custom", {.kind = Motion::kCustom, .speed = 1, .custom = custom}),
          Moving("Behaviours", {.acceleration = 0.1,
                                .speed = 1,
                                .behaviours = {{}, {.acceleration_scale = 4}},
                                .behaviour_time = 10}),
          SeenByRadar(),
          OnTheGlobe(),
          AsBoxes(),
          WithDensities(),
          WithCoverage(),
          OnOwnClocks(),
          WithStaleReports()};
}

}  // namespace hindsight::internal::exact
