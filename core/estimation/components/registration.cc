// Each sensor's offsets.
#include "core/estimation/components/components.h"
#include "core/estimation/offset_fit.h"

namespace hindsight::internal {
namespace {

bool HasEstimatedOffsets(const Setting& setting, const Model& model) {
  return std::ranges::any_of(model.sensors, [&](const auto& sensor) {
    return sensor.second.offset && !setting.given.sensors.at(sensor.first).offset;
  });
}

// Widens a sensor's noise by this factor, and expects it to see what the others do.
void MakeRoom(const Setting& setting, const SensorInfo& info, double factor, Model& model) {
  constexpr double kHopefulMiss = 0.3;
  const SensorModel& given = setting.given.sensors.at(info.name);
  SensorModel& sensor = model.sensors.at(info.name);
  // One that reports a single object at a time misses the rest however well it is aligned.
  constexpr double kSeldom = 0.05;
  if (sensor.miss_credibility && !given.miss_credibility &&
      (1 - *sensor.miss_credibility > kSeldom || factor > 2))
    sensor.miss_credibility = std::min(*sensor.miss_credibility, kHopefulMiss);
  for (const auto field :
       {&SensorModel::noise, &SensorModel::range_noise, &SensorModel::azimuth_noise_deg}) {
    if (sensor.*field && !(given.*field)) *(sensor.*field) *= std::max(factor, 1.0);
  }
}

class RegistrationFit : public Component {
 public:
  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    return HasEstimatedOffsets(setting, model)
               ? -FitOffsets(setting, estimate, Pairing::kOnTracks, model).price
               : 0;
  }

  // Sensors that disagree by more than their noise each have a track of their own, and each misses
  // the others'. So the offsets are found between tracks, and the search starts again.
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    constexpr double kFused = 0.9;
    constexpr double kLeftOut = 0.2;
    const Observations& observations = estimate.observations();
    if (observations.sensors.size() < 2 || observations.frame == Frame::kImage ||
        setting.given.motion.kind == Motion::kCustom) {
      return {};
    }
    std::vector<Alternative> alternatives;
    Model other = estimate.model;
    const OffsetFit fit = FitOffsets(setting, estimate, Pairing::kNearest, other);
    if (fit.pairs > 0 && fit.share_on_tracks < kFused) {
      // What the offsets leave must fit within the noise.
      for (const SensorInfo& info : observations.sensors)
        MakeRoom(setting, info, fit.residual_sigmas, other);
      alternatives.push_back({other, Alternative::Tracks::kReplaced});
    } else if (other != estimate.model && !HasEstimatedOffsets(setting, estimate.model)) {
      alternatives.push_back({other});
    }
    // Or one sensor has no tracks at all, its errors being beyond a noise that suits the others.
    other = estimate.model;
    std::vector<std::array<double, 2>> counts(observations.sensors.size());
    for (Index d = 0; d < observations.size(); ++d) {
      counts[observations.SensorOf(d)][0] += estimate.of_object[d];
      ++counts[observations.SensorOf(d)][1];
    }
    for (std::size_t i = 0; i < counts.size(); ++i) {
      if (counts[i][0] < kLeftOut * counts[i][1] &&
          estimate.problem->sensors[i].miss_credibility > 1 - kLeftOut)
        MakeRoom(setting, observations.sensors[i], 1 / kLeftOut, other);
    }
    if (other != estimate.model) alternatives.push_back({other, Alternative::Tracks::kReplaced});
    return alternatives;
  }
};

}  // namespace

const Component& RegistrationComponent() {
  static const RegistrationFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
