#include "core/posterior/link_doubts.h"

#include <algorithm>

namespace hindsight::internal {
namespace {

struct SampledShare {
  int row;
  double broken;
  double swapped;
  double independent;  // The number of independent samples that it is worth.
};

bool Breaks(const Samples& samples, Index first, int sample) {
  const Index to = samples.best[first].next;
  Index d = first;
  while (d >= 0 && d < to) d = samples.Next(d, sample);
  return d != to;
}

bool GoesToAnotherTrack(const Samples& samples, Index first, int sample) {
  const Index instead = samples.Next(first, sample);
  if (instead < 0 || samples.best[instead].alone()) return false;
  Index own = first;
  while (own != kNone && own < instead) own = samples.best[own].next;
  return own != instead;
}

// The link is taken to break and mend as a Markov chain does.
SampledShare CountBreaks(const Samples& samples, Index first) {
  double broken = 0;
  double swapped = 0;
  double changes = 0;
  bool was_broken = false;
  for (int sample = 0; sample < samples.count; ++sample) {
    const bool breaks = Breaks(samples, first, sample);
    broken += breaks ? 1 : 0;
    swapped += breaks && GoesToAnotherTrack(samples, first, sample) ? 1 : 0;
    changes += std::exchange(was_broken, breaks) != breaks ? 1 : 0;
  }
  const double share = broken / samples.count;
  const double renewal = std::min((changes + 1) / (2 * broken * (1 - share) + 1), 1.0);
  return {samples.row_of[first], share, swapped / std::max(broken, 1.0),
          std::max(samples.count * renewal / (2 - renewal), 1.0)};
}

}  // namespace

std::vector<LinkDoubt> EstimateLinkDoubts(const Samples& samples) {
  constexpr double kMostPriorSamples = 10;
  std::vector<SampledShare> shares;
  for (Index d = 0; d < std::ssize(samples.best); ++d) {
    if (!samples.InDoubt(d) || samples.best[d].next == kNone) continue;
    if (const SampledShare share = CountBreaks(samples, d); share.broken > 0)
      shares.push_back(share);
  }
  const auto count = static_cast<double>(shares.size());
  double mean = 0;
  for (const SampledShare& share : shares) mean += share.broken / count;
  double spread = 0;
  for (const SampledShare& share : shares) {
    const double noise = share.broken * (1 - share.broken) / std::max(share.independent - 1, 1.0);
    spread += (Square(share.broken - mean) - noise) / count;
  }
  const double prior_samples = std::clamp(mean * (1 - mean) / std::max(spread, 1e-9) - 1, 0.0,
                                          std::min(kMostPriorSamples, count));
  std::vector<LinkDoubt> doubts(samples.next.size() / samples.count);
  for (const SampledShare& share : shares) {
    // A rare break is not made commoner, since the prior leaves out the links that never broke.
    const double drawn =
        std::lerp(share.broken, mean, prior_samples / (prior_samples + share.independent));
    doubts[share.row] = {share.broken, std::min(share.broken, drawn), share.swapped};
  }
  return doubts;
}

}  // namespace hindsight::internal
