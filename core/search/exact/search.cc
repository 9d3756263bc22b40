#include "core/search/exact/search.h"

#include "core/search/exact/chain/chain.h"
#include "core/search/exact/hisp/hisp_proposal.h"
#include "core/search/exact/mcmcda/mcmcda_proposal.h"

namespace hindsight::internal {
namespace exact {
namespace {

struct ChainDefaults {
  double cooling;
  std::int64_t moves_per_detection;  // Where the caller sets no budget.
};

constexpr ChainDefaults kHispDefaults = {0.001, 100};
constexpr ChainDefaults kMcmcDaDefaults = {0, 500};

// Nothing that matters is accepted any less often beyond this, and ρ must not overflow.
constexpr double kHighestRho = 1e6;

std::int64_t CountMoves(const Problem& problem, const Options& options,
                        const ChainDefaults& defaults, const RunControl& run) {
  constexpr Index kSmallestWindow = 200;
  if (options.max_iterations || options.time_limit_seconds) return run.iterations_left();
  return defaults.moves_per_detection * std::max(problem.observations.size(), kSmallestWindow);
}

void Anneal(Chain& chain, Proposal& proposal, std::int64_t moves, double cooling, RunControl& run) {
  constexpr double kAcceptanceMemory = 1000;
  double rho = 1;
  double acceptance = 0;
  for (std::int64_t done = 1; done <= moves && !run.Interrupted(); ++done) {
    const double accepted = chain.Advance(proposal, rho) ? 1 : 0;
    acceptance += (accepted - acceptance) / std::min(static_cast<double>(done), kAcceptanceMemory);
    if (acceptance < 1e-12) acceptance = 0;  // Subnormal numbers are slow.
    run.CountIterations(1);
    run.ReportChain(1 / rho, acceptance);
    run.ReportFraction(static_cast<double>(done) / static_cast<double>(moves));
    run.OfferBest(chain.best_log_gain(), [&] { return chain.tracks().Best(); });
    rho = std::min(rho / (1 - cooling), kHighestRho);
  }
}

}  // namespace
}  // namespace exact

SearchOutcome SearchExactly(const Problem& problem, const DetectionIndex& index, const Paths& start,
                            const Options& options, RunControl& run) {
  exact::StepFinder finder(problem, index, run);
  exact::Chain chain(problem, finder.bank(), start, options, run);
  run.OfferBest(chain.best_log_gain(), [&] { return chain.tracks().Best(); });
  const exact::Consistency consistency(finder, options.chain.consistency_threshold, run);
  const auto anneal = [&](exact::Proposal&& proposal, const exact::ChainDefaults& defaults) {
    exact::Anneal(chain, proposal, exact::CountMoves(problem, options, defaults, run),
                  options.chain.cooling.value_or(defaults.cooling), run);
  };
  if (options.search == Search::kHisp) {
    anneal(exact::HispProposal(finder, consistency, options.chain, run), exact::kHispDefaults);
  } else {
    anneal(exact::McmcDaProposal(problem.observations, consistency), exact::kMcmcDaDefaults);
  }
  return {chain.tracks().Best(), StopReason::kIterationLimit};
}

}  // namespace hindsight::internal
