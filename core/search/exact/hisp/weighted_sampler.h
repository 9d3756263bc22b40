// A sparse possibility function to draw sets from.
#pragma once

#include <vector>

#include "core/base/max_entropy.h"
#include "core/search/exact/chain/proposal.h"

namespace hindsight::internal::exact {

static_assert(kMostPaths <= kLargestDrawnSet);

// Holds detections or track ids. Every method costs what it holds, not what could be.
class WeightedSampler {
 public:
  explicit WeightedSampler(int key_limit) : place_(key_limit, kNone) {}

  void Clear() {
    for (const int key : keys_) place_[key] = kNone;
    keys_.clear();
    credibilities_.clear();
  }

  // A key keeps the highest credibility that it is offered with.
  void Offer(int key, double credibility) {
    int& place = place_[key];
    if (place == kNone) {
      place = static_cast<int>(keys_.size());
      keys_.push_back(key);
      credibilities_.push_back(credibility);
    }
    credibilities_[place] = std::max(credibilities_[place], credibility);
  }

  // Appends `count` keys, or returns false if there are too few.
  bool Draw(int count, Random& random, Few<int>& keys) {
    Few<int> places(count);
    if (!DrawSet(credibilities_, random, places)) return false;
    for (const int place : places) keys.push_back(keys_[place]);
    return true;
  }

  double Chance(const Few<int>& keys) {
    Few<int> places;
    for (const int key : keys) {
      if (place_[key] == kNone) return 0;
      places.push_back(place_[key]);
    }
    return ChanceOfSet(credibilities_, places);
  }

 private:
  std::vector<int> place_, keys_;
  std::vector<double> credibilities_;
};

}  // namespace hindsight::internal::exact
