#include "core/attributes/attributes.h"

#include <map>

namespace hindsight::internal {
namespace {

const Catalogue& CatalogueOf(const Observations& observations) {
  static const Catalogue kEmpty;
  return observations.catalogue ? *observations.catalogue : kEmpty;
}

RhythmEvidence RhythmOf(const Model& model) {
  if (model.reporting != Reporting::kAsynchronous || !model.rhythm_share) return {{}, 0};
  return {ReportClock(*model.silence_time, model.report_intervals), *model.rhythm_share};
}

}  // namespace

Attributes::Attributes(const Observations& observations, const Model& model)
    : observations_(observations),
      catalogue_(CatalogueOf(observations)),
      classes_(catalogue_.classes, model.class_error.value_or(1)),
      identities_(catalogue_.identities, model.identity_error.value_or(1),
                  model.identity_reuse.value_or(1)),
      sizes_(catalogue_.sizes, model.size_noise_share.value_or(1)),
      embeddings_(catalogue_.embeddings, model.embedding_noise_share.value_or(1)),
      rhythm_(RhythmOf(model)),
      highest_gain_((model.class_error.value_or(1) < 1 ? classes_.HighestGain() : 0) +
                    (model.identity_error.value_or(1) < 1 ? identities_.HighestGain() : 0) +
                    sizes_.HighestGain() + embeddings_.HighestGain()),
      lasting_(highest_gain_ > 0) {
  if (rhythm_.present()) highest_gain_ += RhythmEvidence::kHighestGain;
}

double Attributes::Extend(const State& from, Index last, Index next, State& to) const {
  const Details& details = observations_.DetailsOf(next);
  if (&to != &from) to = from;
  const double of_rhythm =
      rhythm_.present() && last != kNone
          ? rhythm_.Update(to.of_rhythm, observations_.TimeOf(next) - observations_.TimeOf(last))
          : 0;
  if (!lasting_) return of_rhythm;
  return of_rhythm + classes_.Update(to.of_class, details.class_code) +
         identities_.Update(to.of_identity, details.identity_code) +
         sizes_.Update(to.of_size, details.size_row) +
         embeddings_.Update(to.of_embedding, details.embedding_row);
}

double Attributes::Difference(const State& a, const State& b) const {
  return RhythmEvidence::Difference(a.of_rhythm, b.of_rhythm) +
         classes_.Difference(a.of_class, b.of_class) +
         identities_.Difference(a.of_identity, b.of_identity) +
         sizes_.Difference(a.of_size, b.of_size) +
         embeddings_.Difference(a.of_embedding, b.of_embedding);
}

double Attributes::Gain(std::span<const Index> path) const {
  if (!present()) return 0;
  State state;
  double gain = 0;
  Index last = kNone;
  for (const Index d : path) gain += Extend(state, std::exchange(last, d), d, state);
  return gain;
}

bool Attributes::TellsApart(const Path& a, const Path& b) const {
  constexpr double kRoundingError = 1e-3;
  if (!lasting_) return false;
  State together;
  State alone;
  for (const Index d : a) Extend(together, kNone, d, together);
  double gain = 0;
  for (const Index d : b)
    gain += Extend(together, kNone, d, together) - Extend(alone, kNone, d, alone);
  return gain < -kRoundingError;
}

std::vector<std::pair<int, int>> CountLabels(const Observations& observations, const Path& path,
                                             int Details::*code) {
  std::map<int, int> counts;
  for (const Index d : path) {
    if (const int own = observations.DetailsOf(d).*code; own != kNone) ++counts[own];
  }
  std::vector<std::pair<int, int>> labels(counts.begin(), counts.end());
  std::ranges::stable_sort(labels, std::greater(), &std::pair<int, int>::second);
  return labels;
}

}  // namespace hindsight::internal
