find_package(absl CONFIG REQUIRED)

hindsight_test(exact_search_test
  SOURCES
    chain_test.cc
    enumeration.cc
    hisp_filter_test.cc
    max_entropy_test.cc
    model_cases.cc
    particle_filter_test.cc
    proposal_test.cc
    search_test.cc
  LIBRARIES Hindsight::core absl::flat_hash_map)
