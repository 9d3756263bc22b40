// What classes, identities, sizes and embeddings are worth.
#include "core/estimation/components/components.h"

namespace hindsight::internal {
namespace {

struct AttributeValue {
  std::optional<double> Model::*field;
  bool present;
};

std::array<AttributeValue, 4> ListAttributeValues(const Observations& observations) {
  const Catalogue none;
  const Catalogue& catalogue = observations.catalogue ? *observations.catalogue : none;
  return {{{&Model::class_error, catalogue.classes.names.size() > 1},
           {&Model::identity_error, catalogue.identities.names.size() > 1},
           {&Model::size_noise_share, catalogue.sizes.length() > 0},
           {&Model::embedding_noise_share, catalogue.embeddings.length() > 0}}};
}

// A swap between two tracks changes their identities for good, and an error only once. So this is
// the share of identities that differ from the two either side, where those agree.
double ShareOfStrayIdentities(const Estimate& estimate) {
  // Tracks that swap and swap back look like errors too, so a handful of codes must not decide it.
  constexpr double kUsualShare = 0.01;
  constexpr double kPriorCount = 100;
  double strays = kUsualShare * kPriorCount;
  double count = kPriorCount;
  for (const Path& path : estimate.paths) {
    std::array<int, 2> before = {kNone, kNone};
    for (const Index d : path) {
      const int code = estimate.observations().DetailsOf(d).identity_code;
      if (code == kNone) continue;
      count += code == before[0] ? 1 : 0;
      strays += code == before[0] && code != before[1] ? 1 : 0;
      before = {before[1], code};
    }
  }
  return strays / count;
}

// How often a false alarm has an identity, over how often a detection on a track has.
double ShareOfNamedClutter(const Estimate& estimate) {
  std::array<double, 2> all = {1, 1};
  std::array<double, 2> named = {1, 1};
  for (Index d = 0; d < estimate.observations().size(); ++d) {
    const int tracked = estimate.of_object[d] < 1 ? 0 : 1;
    ++all[tracked];
    named[tracked] += estimate.observations().DetailsOf(d).identity_code == kNone ? 0 : 1;
  }
  return named[0] / all[0] / (named[1] / all[1]);
}

class AttributesFit : public Component {
 public:
  // They count for nothing until tracks found without them show what they are worth.
  void Start(const Setting& /*setting*/, Estimate& estimate) const override {
    for (const auto& [field, present] : ListAttributeValues(estimate.observations())) {
      if (present && !(estimate.model.*field)) estimate.model.*field = 1;
    }
  }

  double Update(const Setting& setting, const Estimate& estimate, Model& model) const override {
    double price = 0;
    for (const auto& [field, present] : ListAttributeValues(estimate.observations())) {
      if (!present || setting.given.*field) continue;
      const double each = PriceOfRate(estimate.observations().size());
      model.*field = BestShare(estimate, field, each);
      price += model.*field < 1 ? each : 0;
    }
    return -price;
  }

  // Tracks found without them hold swaps, which make them look worse than they are.
  std::vector<Alternative> Offer(const Setting& setting, const Estimate& estimate,
                                 std::span<const Estimate> /*rivals*/) const override {
    constexpr double kTrusted = 0.03;
    Model other = estimate.model;
    const Observations& observations = estimate.observations();
    for (const auto& [field, present] : ListAttributeValues(observations)) {
      const bool label = field == &Model::class_error || field == &Model::identity_error;
      if (present && label && !(setting.given.*field) && other.*field > 2 * kTrusted)
        other.*field = kTrusted;
    }
    if (other == estimate.model) return {};
    return {{other, Alternative::Tracks::kAnnealed, 0}};
  }

  // Codes that hold along tracks are taken to be their objects' own.
  bool Calibrate(const Setting& setting, const Estimate& estimate, Model& model) const override {
    constexpr double kMostError = 0.5;
    constexpr double kUsualReuse = 0.03;
    if (setting.given.identity_error || !(model.identity_error.value_or(1) < kMostError))
      return false;
    model.identity_error = std::min(*model.identity_error, ShareOfStrayIdentities(estimate));
    // A low reuse also draws named detections onto tracks, so false alarms must seldom be named.
    if (!setting.given.identity_reuse)
      model.identity_reuse = std::clamp(ShareOfNamedClutter(estimate), kUsualReuse, 1.0);
    return false;  // Another fit would undo it.
  }

 private:
  // The likelihood has one peak, so this steps down a ladder until it falls.
  static double BestShare(const Estimate& estimate, std::optional<double> Model::*field,
                          double price) {
    constexpr std::array kLadder = {0.85, 0.65, 0.45, 0.3, 0.18, 0.1, 0.05, 0.02, 0.007, 0.002};
    constexpr std::size_t kEnough = 3000;
    double best = 1;
    double highest = 0;
    for (const double share : kLadder) {
      Model trial;
      trial.*field = share;
      const Attributes attributes(estimate.observations(), trial);
      double gain = 0;
      std::size_t count = 0;
      for (std::size_t p = 0; p < estimate.paths.size() && count < kEnough; ++p) {
        gain += attributes.Gain(estimate.paths[p]);
        count += estimate.paths[p].size();
      }
      if (!(gain > highest)) break;
      std::tie(highest, best) = std::pair(gain, share);
    }
    return highest > price ? best : 1;
  }
};

}  // namespace

const Component& AttributesComponent() {
  static const AttributesFit kComponent;
  return kComponent;
}

}  // namespace hindsight::internal
