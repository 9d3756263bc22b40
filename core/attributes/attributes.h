// All the evidence about a track that is not motion.
#pragma once

#include <span>

#include "core/attributes/features.h"
#include "core/attributes/labels.h"
#include "core/attributes/rhythm.h"
#include "hindsight/model.h"

namespace hindsight::internal {

// It fades far more slowly than a filter's state, so it is kept beside the filter and not in it.
// Like an Objective, it gives a path's gain a detection at a time.
class Attributes {
 public:
  struct State {
    LabelEvidence::Belief of_class, of_identity;
    FeatureEvidence::Belief of_size, of_embedding;
    RhythmEvidence::Belief of_rhythm;
  };

  // What the model leaves unset says nothing.
  Attributes(const Observations& observations, const Model& model);

  bool present() const { return highest_gain_ > 0; }
  // Whether any of it lasts for more than a few detections.
  bool lasting() const { return lasting_; }
  double highest_gain() const { return highest_gain_; }  // Of one detection.

  double Begin(Index first, State& state) const { return Extend({}, kNone, first, state); }
  double Extend(const State& from, Index last, Index next, State& to) const;
  static double End(const State& /*state*/, Index /*last*/) { return 0; }
  double Difference(const State& a, const State& b) const;

  double Gain(std::span<const Index> path) const;

  // Whether the lasting evidence is against two paths being of one object.
  bool TellsApart(const Path& a, const Path& b) const;

 private:
  const Observations& observations_;
  const Catalogue& catalogue_;
  LabelEvidence classes_, identities_;
  FeatureEvidence sizes_, embeddings_;
  RhythmEvidence rhythm_;
  double highest_gain_;
  bool lasting_;
};

// The labels on a path, each with its count, the commonest first.
std::vector<std::pair<int, int>> CountLabels(const Observations& observations, const Path& path,
                                             int Details::*code);

}  // namespace hindsight::internal
