target_sources(hindsight_core PRIVATE
  continuation.cc
  feed.cc
  fixed_lag.cc
  keep_times.cc
  natural_lag.cc
  renumber.cc
)
