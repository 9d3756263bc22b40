target_sources(hindsight_core PRIVATE
  chain/chain.cc
  chain/intervals.cc
  chain/track_set.cc
  hisp/hisp_filter.cc
  hisp/hisp_proposal.cc
  mcmcda/mcmcda_proposal.cc
  neighbours/consistency.cc
  neighbours/filter_bank.cc
  neighbours/step_finder.cc
  search.cc
)
