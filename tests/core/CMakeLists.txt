add_subdirectory(evaluation)
add_subdirectory(search/exact)

find_package(absl CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)

hindsight_test(core_test
  SOURCES
    estimation/calibrate_test.cc
    estimation/plain_data_test.cc
    estimation/untidy_data_test.cc
    diagnostics/warnings_test.cc
    filter/smoother_test.cc
    motion/motion_test.cc
    sensors/sensors_test.cc
    search/automatic/association_test.cc
    search/automatic/search_test.cc
    search/detection_index_test.cc
    pipeline/smooth_test.cc
    support/scenes.cc
    posterior/confidence_test.cc
    validation/validate_test.cc
  LIBRARIES Hindsight::core Eigen3::Eigen absl::flat_hash_map)
