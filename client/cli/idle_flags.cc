#include "client/cli/idle_flags.h"

#include "absl/strings/str_cat.h"
#include "client/formats/text.h"

namespace hindsight::cli {

void WindowContents::Add(const Window& window) {
  boxes |= window.frame == Frame::kImage;
  for (const Scan& scan : window.scans) {
    sensors.insert(scan.sensor);
    const bool angles = scan.measurement != Measurement::kPosition;
    const std::size_t planar = scan.measurement == Measurement::kBearing ? 1 : 2;
    for (const Detection& detection : scan.detections) {
      const bool solid = !boxes && detection.values.size() > planar;
      detections = true;
      ranges |= scan.measurement == Measurement::kPolar;
      azimuths |= angles;
      elevations |= angles && solid;
      heights |= solid || detection.altitude.has_value();
      range_rates |= detection.range_rate.has_value();
      scores |= detection.score.has_value();
    }
  }
}

std::vector<std::string> ExplainIdleFlags(const std::set<std::string>& given,
                                          const Options& options, const WindowContents& contents) {
  std::vector<std::string> sentences;
  std::set<std::string> unexplained = given;
  const auto need = [&](bool met, const char* flags, const char* reason) {
    std::erase_if(unexplained, [&](const std::string& flag) {
      if (met || !formats::HasWord(flags, flag)) return false;
      sentences.push_back(absl::StrCat(flag, " has no effect: ", reason));
      return true;
    });
  };
  const Model& model = options.model;
  const Motion motion = model.motion.kind;
  need(options.search != Search::kAuto,
       "--reassignment-rate --path-weights --cooling --consistency-threshold",
       "it is for --search hisp or mcmcda");
  need(options.search == Search::kHisp, "--reassignment-rate --path-weights",
       "it is for --search hisp");
  need(model.likelihood == Likelihood::kParticle, "--particles", "it is for --likelihood particle");
  need(motion == Motion::kCoordinatedTurn, "--turn-rate --turn-rate-change",
       "it is for --motion coordinated-turn");
  need(motion == Motion::kConstantAcceleration, "--initial-acceleration",
       "it is for --motion constant-acceleration");
  need(motion != Motion::kRandomWalk, "--speed --vertical-speed", "a random walk has no velocity");
  need(motion != Motion::kCustom,
       "--acceleration --vertical-acceleration --process-noise --noise --vertical-noise "
       "--size-noise --size-change",
       "a custom model has its own matrices");
  need(model.reporting != Reporting::kScans, "--silence-time", "it is for asynchronous reporting");
  need(!model.birth_credibility, "--birth-density", "--birth takes its place");
  need(!model.all_sensors.false_alarm_credibility, "--false-alarm-density",
       "--false-alarm takes its place");
  if (!contents.detections) return sentences;

  need(contents.boxes, "--size-noise --size-change", "there are no boxes");
  need(contents.ranges, "--range-noise --range-offset", "there are no ranges");
  need(contents.azimuths, "--azimuth-noise", "there are no azimuths");
  need(contents.elevations, "--elevation-noise", "there are no elevations");
  need(contents.heights, "--vertical-noise --vertical-acceleration --vertical-speed",
       "there are no heights");
  need(contents.range_rates, "--range-rate-noise", "there are no range rates");
  need(contents.scores, "--min-score", "there are no scores");
  need(contents.sensors.size() > 1, "--reference-sensor", "there is only one sensor");
  return sentences;
}

}  // namespace hindsight::cli
