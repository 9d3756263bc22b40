// Evidence from a class or an identity.
#pragma once

#include <algorithm>
#include <array>

#include "core/attributes/catalogue.h"

namespace hindsight::internal {

// An object has one true label. A detection carries it or, with the chance `error`, a label drawn
// as the window's are. So a label is evidence and never law.
//
// An identity belongs to one object, but tracks are scored apart. So each pays the log of `reuse`
// to take on a label, and each label on a track earns that back: what is left is a gain for having
// fewer tracks with one label. It is held above `error`, or a wrong label would gain too.
class LabelEvidence {
 public:
  // The two likeliest labels have these chances on top of their share of what is left.
  struct Belief {
    std::array<int, 2> code = {kNone, kNone};
    std::array<double, 2> chance{};
  };

  LabelEvidence(const Vocabulary& vocabulary, double error, double reuse = 1)
      : shares_(vocabulary.shares), error_(error), reuse_(std::max(reuse, error)) {}

  // Returns the log likelihood of the label, over that of a false alarm having it.
  double Update(Belief& belief, int code) const {
    // A transponder is reset, or a code is used again. It also lets the belief forget.
    constexpr double kChanceOfChange = 1e-10;
    if (code == kNone) return 0;
    const double rest = 1 - belief.chance[0] - belief.chance[1];
    const int place = belief.code[0] == code ? 0 : 1;
    const double held = belief.code[place] == code ? belief.chance[place] : 0;
    const double by_error = error_ * shares_[code];
    const double by_truth = (1 - error_) * (held + rest * shares_[code] * reuse_);
    const double total = by_error + by_truth;
    belief.code[place] = code;
    belief.chance[place] = (1 - kChanceOfChange) * (held * by_error + by_truth) / total;
    belief.chance[1 - place] *= (1 - kChanceOfChange) * by_error / total;
    if (belief.chance[1] > belief.chance[0]) {
      std::swap(belief.code[0], belief.code[1]);
      std::swap(belief.chance[0], belief.chance[1]);
    }
    return std::log(total / (shares_[code] * reuse_));
  }

  double HighestGain() const {
    return shares_.empty() ? 0 : -std::log(std::ranges::min(shares_) * reuse_);
  }

  // Roughly the square of the most by which two beliefs' gains differ.
  double Difference(const Belief& a, const Belief& b) const {
    double sum = 0;
    for (int i = 0; i < 2; ++i) {
      sum +=
          a.code[i] == b.code[i] ? std::abs(a.chance[i] - b.chance[i]) : a.chance[i] + b.chance[i];
    }
    return sum == 0 ? 0 : Square(sum * static_cast<double>(shares_.size()) / error_);
  }

 private:
  const std::vector<double>& shares_;
  double error_, reuse_;
};

}  // namespace hindsight::internal
