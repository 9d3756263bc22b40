target_sources(hindsight_core PRIVATE
  continuation.cc
  feed.cc
)
