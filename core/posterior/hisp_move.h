// The paper's HISP move, kept to a few scans so that its cost does not grow with a track's length.
#pragma once

#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "core/base/fast_log.h"
#include "core/base/random.h"
#include "core/search/automatic/association.h"

namespace hindsight::internal {

// Frees what follows one or two anchors up to a scan, and grows their tracks again by the filter's
// likelihoods. Each ends by taking up one of the remainders. The reverse move frees the same room,
// so its chance is that of growing what was there before.
template <class Motion, class Traits>
class HispMove {
 public:
  // It relinks only `movable`, which is sorted. `pace` is what a track usually gains in a scan.
  HispMove(const Motion& motion, const Association<Motion, Traits>& association,
           const std::vector<int>& scan_of, const std::vector<Index>& movable, double pace)
      : motion_(motion),
        association_(association),
        scan_of_(scan_of),
        movable_(movable),
        pace_(pace) {}

  // Writes a move into a clear edit, and returns the log of its Hastings ratio: −∞ if there is
  // none. `b` may be kNone. The move reaches this many scans beyond the later anchor.
  double Propose(Index a, Index b, int scans, Random& random, Edit& edit) {
    anchors_ = {a};
    if (b != kNone) anchors_.push_back(b);
    horizon_ = scan_of_[std::max(a, b)] + scans;
    std::array<Steps, 2> before;
    if (!Release(edit, before)) return -kInfinity;
    std::array<Steps, 2> after;
    const double forwards = Grow(edit, &random, after);
    if (forwards == -kInfinity || after == before) return -kInfinity;
    const double backwards = Grow(edit, nullptr, before);
    for (std::size_t i = 0; i < anchors_.size(); ++i) {
      Index tip = anchors_[i];
      for (const Index next : after[i]) edit.Join(std::exchange(tip, next), next);
    }
    edit.Normalise();
    return backwards - forwards;
  }

 private:
  // What follows an anchor. The last is a remainder's first detection, or kNone.
  using Steps = absl::InlinedVector<Index, 8>;

  struct Option {
    Index next;
    double weight;
  };
  using Options = absl::InlinedVector<Option, 16>;

  // With more free detections in reach, a guess is seldom taken and costs much.
  static constexpr std::size_t kMostOptions = 14;
  static constexpr std::ptrdiff_t kMostLookedAt = 100;

  bool IsAnchor(Index d) const { return std::ranges::find(anchors_, d) != anchors_.end(); }

  bool Release(Edit& edit, std::array<Steps, 2>& before) {
    remainders_.clear();
    for (std::size_t i = 0; i < anchors_.size(); ++i) {
      Index d = anchors_[i];
      do {
        const Index next = edit[d].next;
        edit.Join(d, kNone);
        before[i].push_back(d = next);
        if (d == kNone || scan_of_[d] > horizon_) break;
        if (IsAnchor(d) || !std::ranges::binary_search(movable_, d)) return false;
      } while (true);
      remainders_.push_back(d);
    }
    return true;
  }

  // Returns the log of the chance of `steps`. It draws them first, unless `random` is null.
  double Grow(const Edit& edit, Random* random, std::array<Steps, 2>& steps) const {
    Steps remainders = remainders_;
    Steps taken = anchors_;
    double log_chance = 0;
    for (std::size_t i = 0; i < anchors_.size(); ++i) {
      Index tip = anchors_[i];
      typename Motion::State state;
      if (edit[tip].previous == kNone) {
        motion_.Begin(tip, state);
      } else {
        state = association_.StateAt(tip);
      }
      for (std::size_t step = 0;; ++step) {
        Options options;
        if (!ListOptions(edit, state, tip, taken, remainders, options)) return -kInfinity;
        if (random != nullptr) steps[i].push_back(Draw(options, *random));
        const Index next = steps[i][step];
        double chance = 0;
        for (const Option& option : options) chance += option.next == next ? option.weight : 0;
        log_chance += FastLog(chance);
        if (next == kNone || scan_of_[next] > horizon_) {
          remainders.erase(std::ranges::find(remainders, next));
          break;
        }
        taken.push_back(next);
        motion_.Extend(state, tip, next, state);
        tip = next;
      }
    }
    return log_chance;
  }

  // Their weights sum to 1. Returns false if there are too many, or none that is possible.
  bool ListOptions(const Edit& edit, const typename Motion::State& state, Index tip,
                   const Steps& taken, const Steps& remainders, Options& options) const {
    const auto first = std::ranges::upper_bound(movable_, tip);
    for (auto d = first; d != movable_.end() && scan_of_[*d] <= horizon_; ++d) {
      if (d - first == kMostLookedAt) return false;
      if (scan_of_[*d] == scan_of_[tip] || !edit[*d].alone() ||
          std::ranges::find(taken, *d) != taken.end())
        continue;
      if (options.size() == kMostOptions) return false;
      options.push_back({*d, 0});
    }
    for (const Index d : remainders) options.push_back({d, 0});
    double top = -kInfinity;
    for (auto& [next, weight] : options) {
      typename Motion::State after;
      // A step that skips scans forgoes what they would have gained.
      weight = next == kNone
                   ? motion_.End(state, tip) - pace_ * (horizon_ - scan_of_[tip])
                   : motion_.Extend(state, tip, next, after) - association_.LoneGain(next) -
                         pace_ * (std::min(scan_of_[next], horizon_ + 1) - scan_of_[tip]);
      top = std::max(top, weight);
    }
    double total = 0;
    for (Option& option : options) total += option.weight = std::exp(option.weight - top);
    for (Option& option : options) option.weight /= total;
    return total >= 1;
  }

  static Index Draw(const Options& options, Random& random) {
    double left = random.Uniform();
    for (const Option& option : options) {
      if ((left -= option.weight) < 0) return option.next;
    }
    return std::ranges::max(options, {}, &Option::weight).next;
  }

  const Motion& motion_;
  const Association<Motion, Traits>& association_;
  const std::vector<int>& scan_of_;
  const std::vector<Index>& movable_;
  double pace_;
  Steps anchors_, remainders_;
  int horizon_ = 0;
};

}  // namespace hindsight::internal
