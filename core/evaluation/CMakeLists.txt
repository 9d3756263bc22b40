target_sources(hindsight_core PRIVATE
  evaluate.cc
  simulate.cc
)
