#include "core/sensors/arrivals.h"

namespace hindsight::internal {
namespace {

// Of the objects born during this time, per unit of birth density, those that outlive it.
double SurvivingBirths(const Model& model, double elapsed) {
  const double hazard = DeathRate(model);
  const double unit = model.reporting == Reporting::kAsynchronous ? 1 : *model.life_interval;
  // The density counts those that live to be seen at the usual interval.
  return std::expm1(-hazard * elapsed) / std::expm1(-hazard * *model.life_interval) *
         *model.life_interval / unit;
}

}  // namespace

std::vector<Arrivals> ListArrivals(const Observations& observations, const Model& model,
                                   const std::vector<SensorModel>& sensors,
                                   const DetectionProbability& detection) {
  std::vector<Arrivals> arrivals(observations.scan_count());
  if (!model.life_interval) return arrivals;
  const double start = observations.scans.front().time;
  struct Unseen {
    double time;
    Arrivals objects;
  };
  // A first scan holds new objects too, so that it needs no initial density.
  std::vector<Unseen> unseen(sensors.size(), {start, {1, 1}});
  for (int scan = 0; scan < observations.scan_count(); ++scan) {
    const ScanInfo& info = observations.scans[scan];
    if (detection.asynchronous()) {
      arrivals[scan].initial =
          std::exp(detection.clock().AtLeast(info.time - start)) / *model.life_interval;
      continue;
    }
    Unseen& own = unseen[info.sensor];
    const double elapsed = info.time - own.time;
    const double survival = std::exp(-DeathRate(model) * elapsed);
    const Arrivals waiting = {own.objects.initial * survival,
                              own.objects.born * survival + SurvivingBirths(model, elapsed)};
    const double seen = ChanceOfDetection(sensors[info.sensor]);
    arrivals[scan] = {waiting.initial * seen, waiting.born * seen};
    own = {info.time, {waiting.initial * (1 - seen), waiting.born * (1 - seen)}};
  }
  return arrivals;
}

double BirthExposure(const Observations& observations, const Model& model) {
  const Timeline& timeline = observations.timeline;
  if (model.reporting == Reporting::kAsynchronous)
    return timeline.duration() > 0 ? timeline.duration() : 1;
  if (!model.life_interval) return observations.scan_count();
  if (timeline.even_step() > 0)
    return 1 + (timeline.size() - 1) * SurvivingBirths(model, timeline.even_step());
  double exposure = 1;
  for (int step = 1; step < timeline.size(); ++step)
    exposure += SurvivingBirths(model, timeline.Elapsed(step - 1, step));
  return exposure;
}

}  // namespace hindsight::internal
