// The part of OptionFlags that is about objects and sensors.
#include "client/cli/option_flags.h"

namespace hindsight::cli {
namespace {

// Of two ways to give a value, the credibility is the one that counts. So a flag for the density
// must clear a credibility that came from a file, and is applied before the credibility's own flag.
void SetDensity(std::optional<double>& density, std::optional<double>& credibility,
                const std::string& text) {
  density = ToNumber(text);
  credibility.reset();
}

Coverage& CoverageOf(SensorModel& sensor) {
  return sensor.coverage ? *sensor.coverage : sensor.coverage.emplace();
}

// An offset that is given is no estimate, so it has no uncertainty.
SensorOffset& GivenOffsetOf(SensorModel& sensor) {
  sensor.offset_uncertainty.reset();
  return sensor.offset ? *sensor.offset : sensor.offset.emplace();
}

}  // namespace

void OptionFlags::AddMotionFlags() {
  static constexpr char kKinds[] =
      "constant-velocity|random-walk|constant-acceleration|coordinated-turn";
  Add({"--motion", "kind", "KIND",
       "constant-velocity, random-walk, constant-acceleration or coordinated-turn (default: "
       "constant velocity with as much random walk as the data shows)"},
      [](Options& o, auto& text) {
        o.model.motion.kind = static_cast<Motion>(ToChoice(text, kKinds));
        // Left unset, a random walk would be looked for on top.
        if (o.model.motion.kind == Motion::kConstantVelocity && !o.model.motion.diffusion) {
          o.model.motion.diffusion = 0;
        }
      });
  static constexpr char kNoises[] = "per-step|continuous";
  Add({"--process-noise", "process_noise", kNoises, "As in the paper, or white in time"},
      [](Options& o, auto& text) {
        o.model.motion.process_noise = static_cast<ProcessNoise>(ToChoice(text, kNoises));
      });

  const auto add = [&](const char* name, const char* field, auto member, const char* help) {
    Add({name, field, "NUMBER", help},
        [member](Options& o, const std::string& text) { o.model.motion.*member = ToNumber(text); });
  };
  using M = MotionModel;
  add("--acceleration", "acceleration", &M::acceleration,
      "σ_a: of the noise that drives the motion");
  add("--speed", "speed", &M::speed, "σ_v: of a new object's velocity on each axis");
  add("--diffusion", "diffusion", &M::diffusion, "σ of a random walk of the position in unit time");
  add("--vertical-acceleration", "vertical_acceleration", &M::vertical_acceleration,
      "σ_a in height");
  add("--vertical-speed", "vertical_speed", &M::vertical_speed, "σ_v in height");
  add("--initial-acceleration", "initial_acceleration", &M::initial_acceleration,
      "σ of a new object's acceleration");
  add("--turn-rate", "turn_rate_deg", &M::turn_rate_deg,
      "σ of the turn rate, in degrees per unit time");
  add("--turn-rate-change", "turn_rate_change_deg", &M::turn_rate_change_deg,
      "σ of its drift in unit time");
  add("--size-change", "size_change", &M::size_change,
      "σ of the drift of a box's size in unit time");
}

void OptionFlags::AddLifeFlags() {
  Add({"--birth-density", "birth_density", "NUMBER", "New objects per scan and unit area"},
      [](Options& o, auto& text) {
        SetDensity(o.model.birth_density, o.model.birth_credibility, text);
      });
  Add({"--birth", "birth_credibility", "NUMBER", "α₊: the credibility that an object appears"},
      [](Options& o, auto& text) { o.model.birth_credibility = ToNumber(text); });
  Add({"--death", "death_credibility", "NUMBER", "α_ns: the credibility that it ends after a scan"},
      [](Options& o, auto& text) { o.model.death_credibility = ToNumber(text); });
  Add({"--max-births", "max_births_per_scan", "N", "The most objects that appear at one scan"},
      [](Options& o, auto& text) { o.model.max_births_per_scan = ToInteger<int>(text); });
  static constexpr char kReportings[] = "scans|asynchronous";
  Add({"--reporting", "reporting", kReportings, "Whether objects report on their own clocks"},
      [](Options& o, auto& text) {
        o.model.reporting = static_cast<Reporting>(ToChoice(text, kReportings));
      });
  Add({"--silence-time", "silence_time", "NUMBER",
       "Without scans: a silence t has credibility exp(−t / this)"},
      [](Options& o, auto& text) { o.model.silence_time = ToNumber(text); });
}

void OptionFlags::AddSensorFlags() {
  const auto add = [&](const char* name, const char* field, auto member, const char* help) {
    AddForSensors({name, field, "NUMBER", help}, [member](SensorModel& s, const std::string& text) {
      s.*member = ToNumber(text);
    });
  };
  using S = SensorModel;
  add("--noise", "noise", &S::noise, "σ of a position on each axis");
  add("--vertical-noise", "vertical_noise", &S::vertical_noise, "σ of a height");
  add("--size-noise", "size_noise", &S::size_noise, "σ of a box's width and height");
  add("--range-noise", "range_noise", &S::range_noise, "σ of a range");
  add("--azimuth-noise", "azimuth_noise_deg", &S::azimuth_noise_deg, "σ of an azimuth, in degrees");
  add("--elevation-noise", "elevation_noise_deg", &S::elevation_noise_deg,
      "σ of an elevation, in degrees");
  add("--range-rate-noise", "range_rate_noise", &S::range_rate_noise, "σ of a range rate");
  add("--miss", "miss_credibility", &S::miss_credibility,
      "α_nd: the credibility that a scan misses an object");
  AddForSensors(
      {"--false-alarm-density", "false_alarm_density", "NUMBER",
       "False alarms per scan and unit area"},
      [](S& s, auto& text) { SetDensity(s.false_alarm_density, s.false_alarm_credibility, text); });
  add("--false-alarm", "false_alarm_credibility", &S::false_alarm_credibility,
      "α_fa: the credibility that a detection is false; selects the paper's objective");
  add("--stale-share", "stale_share", &S::stale_share, "Of reports that repeat the last position");
  add("--object-extent", "object_extent", &S::object_extent,
      "How far apart several detections of one large object can lie");
}

void OptionFlags::AddOffsetFlags() {
  AddForSensors({"--position-offset", "offset", "X,Y",
                 "What it adds to positions: x and y, or metres east and north"},
                [](SensorModel& s, auto& text) {
                  const std::vector<double> shift = ToNumbers(text, 2);
                  GivenOffsetOf(s).x = shift[0];
                  GivenOffsetOf(s).y = shift[1];
                });
  const auto add = [&](const char* name, const char* field, auto member, const char* help) {
    AddForSensors({name, field, "NUMBER", help}, [member](SensorModel& s, const std::string& text) {
      GivenOffsetOf(s).*member = ToNumber(text);
    });
  };
  add("--range-offset", "offset.range", &SensorOffset::range, "What it adds to ranges");
  add("--azimuth-offset", "offset.azimuth_deg", &SensorOffset::azimuth_deg,
      "How far it is turned, in degrees clockwise");
  add("--time-offset", "offset.time", &SensorOffset::time, "How far its clock is ahead");
  const Flag reference = {"--reference-sensor", "reference_sensor", "SENSOR",
                          "The sensor that is taken to have no offset"};
  AddFlag(*command_, reference.name, reference.value_name, reference.help,
          [=, this](const std::string& name) {
            edits_.emplace_back([=](Options& o) { o.model.reference_sensor = name; });
            named_sensors_.emplace_back(name, reference.name);
            given_.push_back(reference);
          });
}

void OptionFlags::AddCoverageFlags() {
  AddForSensors({"--min-range", "min_range", "NUMBER", "The sensor sees nothing nearer"},
                [](SensorModel& s, auto& text) { CoverageOf(s).min_range = ToNumber(text); });
  AddForSensors({"--max-range", "max_range", "NUMBER", "The sensor sees nothing further"},
                [](SensorModel& s, auto& text) { CoverageOf(s).max_range = ToNumber(text); });
  AddForSensors(
      {"--sector", "coverage", "FROM,TO", "The azimuths that it sees, in degrees, clockwise"},
      [](SensorModel& s, auto& text) {
        const std::vector<double> azimuths = ToNumbers(text, 2);
        CoverageOf(s).from_azimuth_deg = azimuths[0];
        CoverageOf(s).to_azimuth_deg = azimuths[1];
      });
  AddForSensors({"--region", "region", "MIN,MAX,MIN,MAX",
                 "The x and y, or latitudes and longitudes, that it sees"},
                [](SensorModel& s, auto& text) {
                  const std::vector<double> limits = ToNumbers(text, 4);
                  CoverageOf(s).region = {limits[0], limits[1], limits[2], limits[3]};
                });
}

}  // namespace hindsight::cli
