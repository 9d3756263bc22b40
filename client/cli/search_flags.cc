// The part of OptionFlags that is about the search.
#include "client/cli/option_flags.h"

namespace hindsight::cli {

void OptionFlags::AddSearchFlags() {
  static constexpr char kSearches[] = "auto|hisp|mcmcda";
  Add({"--search", "search", kSearches, "The best search, the paper's chain, or its baseline"},
      [](Options& o, auto& text) { o.search = static_cast<Search>(ToChoice(text, kSearches)); });
  Add({"--seed", "seed", "N", "Of the random moves (default 1)"},
      [](Options& o, auto& text) { o.seed = ToInteger<std::uint64_t>(text); });
  Add({"--threads", "threads", "N", "The most to use (default: one for each core)"},
      [](Options& o, auto& text) { o.threads = ToInteger<int>(text); });
  Add({"--time-limit", "time_limit_seconds", "SECONDS", "For each window (default 60)"},
      [](Options& o, auto& text) { o.time_limit_seconds = ToNumber(text); });
  Add({"--max-iterations", "max_iterations", "N", "The most moves to propose"},
      [](Options& o, auto& text) { o.max_iterations = ToInteger<std::int64_t>(text); });
  Add({"--min-confidence", "min_confidence", "NUMBER", "Leave out tracks with less, in [0, 1]"},
      [](Options& o, auto& text) { o.min_confidence = ToNumber(text); });
  Add({"--min-link-confidence", "min_link_confidence", "NUMBER",
       "Cut tracks at links with less, in [0, 1]"},
      [](Options& o, auto& text) { o.min_link_confidence = ToNumber(text); });
  Add({"--min-score", "min_score", "NUMBER", "Detections with a lower score are false alarms"},
      [](Options& o, auto& text) { o.min_score = ToNumber(text); });
  static constexpr char kLikelihoods[] = "kalman|particle";
  Add({"--likelihood", "likelihood", kLikelihoods, "The filter that scores a track"},
      [](Options& o, auto& text) {
        o.model.likelihood = static_cast<Likelihood>(ToChoice(text, kLikelihoods));
      });
  Add({"--particles", "particles", "N", "For --likelihood particle (default 1000)"},
      [](Options& o, auto& text) { o.model.particles = ToInteger<int>(text); });
}

void OptionFlags::AddChainFlags() {
  Add({"--reassignment-rate", "reassignment_rate", "NUMBER", "λ_r: paths in a move, on average"},
      [](Options& o, auto& text) { o.chain.reassignment_rate = ToNumber(text); });
  Add({"--path-weights", "chain", "FEWER,SAME,MORE", "p̃_c: odds on the paths that a move leaves"},
      [](Options& o, auto& text) {
        const std::vector<double> weights = ToNumbers(text, 3);
        o.chain.fewer_paths_weight = weights[0];
        o.chain.same_paths_weight = weights[1];
        o.chain.more_paths_weight = weights[2];
      });
  Add({"--cooling", "cooling", "NUMBER", "c: how fast the temperature falls, in [0, 1)"},
      [](Options& o, auto& text) { o.chain.cooling = ToNumber(text); });
  Add({"--consistency-threshold", "consistency_threshold", "NUMBER",
       "τ′: detections less consistent are not neighbours"},
      [](Options& o, auto& text) { o.chain.consistency_threshold = ToNumber(text); });
}

}  // namespace hindsight::cli
