hindsight_test(evaluation_test
  SOURCES evaluate_test.cc ../base/matching_test.cc simulate_test.cc ../feed/feed_test.cc ../feed/fixed_lag_test.cc
  LIBRARIES Hindsight::core)
