target_sources(hindsight_core PRIVATE
  evaluate.cc
  matching.cc
  simulate.cc
  space.cc
)
