// Whether a track ends on the object that it began on.
#include "core/posterior/calibration.h"
#include "core/posterior/confidence.h"

namespace hindsight::internal {
namespace {

// Samples reach a rival that is this credible.
constexpr double kCloseRival = -5;

// A tangle is measured over this many links either side of a place.
constexpr int kLinksEachWay = 6;
constexpr double kTangleOfOneCrossing = 1;

using Departures = Confidence::Departures;

// The likeliest at the median place of an encounter whose chances sum to `total`. Along an
// encounter they differ little, so the likeliest of all would be a matter of luck.
Confidence::Departure MiddleDeparture(const Path& path, Departures::const_iterator begin,
                                      Departures::const_iterator end, double total) {
  Confidence::Departure chosen{kNone, kNone, 0};
  double before = 0;
  for (auto each = begin; each != end; before += each->second, ++each) {
    const Index after = path[each->first.first];
    if (after != chosen.after && 2 * before >= total) break;
    if (after != chosen.after || each->second > chosen.probability)
      chosen = {after, each->first.second, each->second};
  }
  return chosen;
}

// Swaps at neighbouring links are one encounter, but each link is a way of its own for a track to
// end and another to begin. This is the chance that none of those that samples miss is right.
double ChanceOfNoUnseenBreak(const Rivals& rivals, std::span<const Index> firsts, Index counted) {
  double chance = 1;
  for (const Index d : firsts) {
    const LinkRival& rival = rivals.of_passage[d];
    if (d != counted && rival.next == kNone && rival.change <= kCloseRival)
      chance *= 1 - ChanceInTheTails(rival.change);
  }
  return chance;
}

}  // namespace

int Confidence::CountLookalikes(const Path& path, std::span<const Index> firsts) const {
  Paths others;
  for (const Index first : firsts) {
    const Index to = rivals_.of_identity[first].next;
    if (to == kNone || DoubtAfter(first).swapped == 0 ||
        std::ranges::any_of(others,
                            [&](const Path& each) { return std::ranges::binary_search(each, to); }))
      continue;
    others.push_back(TrackOf(to));
  }
  return static_cast<int>(std::ranges::count_if(
      others, [&](const Path& other) { return !problem_.attributes.TellsApart(path, other); }));
}

double Confidence::TangleAround(Index detection) const {
  double tangle = 0;
  for (const Direction direction : {Direction::kForward, Direction::kBackward}) {
    Index d = direction == Direction::kForward ? detection : samples_.best[detection].previous;
    for (int i = 0; i < kLinksEachWay && d != kNone; ++i, d = samples_.best[d].Toward(direction))
      tangle += DoubtAfter(d).sampled * DoubtAfter(d).swapped;
  }
  return tangle;
}

// An identity's hazard gets the correction for sampling noise of the links at which it is lost.
//
// Tracks that stay tangled for scans on end are mostly of objects that move together. The model
// takes that for a coincidence, and so trusts differences between them that are only noise. Unless
// labels or looks tell two tracks apart, the hazard of passing between them therefore grows with
// the tangle, until identity is a draw among its members.
double Confidence::CorrectionOfHazard(const Path& path, const Departures& departures,
                                      double share_kept) const {
  constexpr double kMostFactor = 6;
  double hazard = 0;
  double corrected = 0;
  double swapped = 0;
  double tangle = 0;
  std::pair<double, Index> likeliest(0, kNone);
  for (const auto& [place, chance] : departures) {
    const auto [after, to] = place;
    const LinkDoubt doubt = DoubtAfter(path[after]);
    if (doubt.sampled == 0) continue;
    hazard += chance;
    const bool swaps = to != kNone && !samples_.best[to].alone();
    corrected += chance * doubt.estimated / doubt.sampled *
                 (swaps ? 1 : std::exp(OptimismOfIdentity(link_count_)));
    if (!swaps) continue;
    swapped += chance;
    likeliest = std::max(likeliest, {chance, to});
    tangle += chance * TangleAround(to);
  }
  if (hazard == 0) return 1;
  const double plain = corrected / hazard;
  if (swapped == 0 || share_kept == 0 || share_kept == 1) return plain;
  tangle /= swapped;
  if (tangle <= kTangleOfOneCrossing ||
      problem_.attributes.TellsApart(path, TrackOf(likeliest.second)))
    return plain;
  const double factor = std::min(tangle / kTangleOfOneCrossing, kMostFactor);
  const double of_a_draw = std::log(1 / (2 + tangle)) / std::log(share_kept);
  return std::max(plain, std::min(plain * std::lerp(1, factor, swapped / hazard), of_a_draw));
}

// Samples that leave a track among several others and come back to it trust the same noise.
void Confidence::AllowForOwnTangle(const Path& path, Identity& identity) const {
  const int last = static_cast<int>(path.size()) - 1;
  double worst = kTangleOfOneCrossing;
  int place = kNone;
  for (int i = 0; i < last; ++i) {
    if (DoubtAfter(path[i]).swapped == 0 || rivals_.of_identity[path[i]].next == kNone) continue;
    const double tangle = TangleAround(path[i]);
    if (tangle <= worst) continue;
    const int first = std::max(i - kLinksEachWay, 0);
    const double others = CountLookalikes(
        path, std::span(path).subspan(first, std::min(i + kLinksEachWay, last) - first));
    if (std::min(tangle, others) > worst)
      std::tie(worst, place) = std::pair(std::min(tangle, others), i);
  }
  if (place == kNone) return;
  const double of_a_draw = 1 / (1 + worst);
  const double lost = identity.confidence - of_a_draw * std::max(2 * identity.confidence, 1.0);
  if (lost <= 0) return;
  identity.confidence -= lost;
  const auto listed = std::ranges::find_if(identity.departures, [&](const Departure& each) {
    return each.to != kNone && each.after >= path[std::max(place - kLinksEachWay, 0)] &&
           each.after <= path[std::min(place + kLinksEachWay, last)];
  });
  if (listed != identity.departures.end()) {
    listed->probability += lost;
  } else {
    identity.departures.push_back({path[place], rivals_.of_identity[path[place]].next, lost});
  }
}

Confidence::Identity Confidence::OfIdentity(const Path& path) const {
  constexpr int kSameEncounter = 10;  // Detections along a track.
  constexpr double kLeastListed = 0.01;
  constexpr std::size_t kMostListed = 5;
  const int last = static_cast<int>(path.size()) - 1;
  std::vector<int> doubtful;
  for (int i = 0; i < last; ++i) {
    if (samples_.InDoubt(path[i])) doubtful.push_back(i);
  }
  Departures departures;
  int kept = 0;
  for (int sample = 0; sample < samples_.count; ++sample) {
    bool whole = true;
    int resume = 0;
    for (const int i : doubtful) {
      const Index instead = samples_.Next(path[i], sample);
      if (i < resume || instead == path[i + 1]) continue;
      // It may come back, as after a detection that was not its own.
      resume = i + 1;
      Index d = instead;
      while (d >= 0 && resume <= last && d != path[resume]) {
        if (d < path[resume]) {
          d = samples_.Next(d, sample);
        } else {
          ++resume;
        }
      }
      if (d >= 0 && resume <= last) continue;
      resume = i + 1;
      if (!std::exchange(whole, false) && instead == Samples::kAlone) continue;
      departures[{i, std::max(instead, kNone)}] += 1.0 / samples_.count;
      resume = i + kSameEncounter;
    }
    kept += whole ? 1 : 0;
  }
  const double share_kept = static_cast<double>(kept) / samples_.count;
  const double correction = CorrectionOfHazard(path, departures, share_kept);
  Identity identity{std::pow(share_kept, correction)};

  // One encounter shows at several links in a row, so each stretch counts once.
  auto departure = departures.begin();
  for (int from = 0; from < last;) {
    const auto begins = [&](int i) {
      return (departure != departures.end() && departure->first.first == i) ||
             rivals_.of_passage[path[i]].change > kCloseRival;
    };
    int to = from + 1;
    if (begins(from)) {
      to = std::min(from + kSameEncounter, last);
    } else {
      while (to < std::min(from + kSameEncounter, last) && !begins(to)) ++to;
    }
    const auto first = departure;
    double sampled = 0;
    for (; departure != departures.end() && departure->first.first < to; ++departure)
      sampled += departure->second;
    Departure likeliest = MiddleDeparture(path, first, departure, sampled);
    const Index weakest =
        *std::max_element(path.begin() + from, path.begin() + to, [&](Index a, Index b) {
          return rivals_.of_passage[a].change < rivals_.of_passage[b].change;
        });
    const LinkRival& rival = rivals_.of_passage[weakest];
    sampled = 1 - std::pow(std::max(1 - sampled, 0.0), correction);
    const double doubt = DoubtOf(sampled, rival.change);
    identity.confidence *= 1 - std::max(doubt - sampled, 0.0);
    identity.confidence *=
        ChanceOfNoUnseenBreak(rivals_, std::span(path).subspan(from, to - from), weakest);
    if (sampled == 0) likeliest = {weakest, rival.next};
    if (doubt >= kLeastListed)
      identity.departures.push_back({likeliest.after, likeliest.to, doubt});
    from = to;
  }
  identity.confidence = Regressed(identity.confidence);
  AllowForOwnTangle(path, identity);
  for (Departure& each : identity.departures)
    each.probability = std::min(each.probability, 1 - identity.confidence);
  std::ranges::stable_sort(identity.departures, std::greater(), &Departure::probability);
  identity.departures.resize(std::min(identity.departures.size(), kMostListed));
  for (int i = 0; i < last; ++i) identity.confidence *= StaysWhole(path[i]);
  // A false track is of no object.
  identity.confidence = std::min(identity.confidence, OfTrack(path));
  return identity;
}

}  // namespace hindsight::internal
