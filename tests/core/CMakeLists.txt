add_subdirectory(evaluation)
add_subdirectory(search/exact)

find_package(absl CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)

hindsight_test(core_test
  SOURCES
    calibration/calibrate_test.cc
    calibration/plain_data_test.cc
    calibration/untidy_data_test.cc
    calibration/warnings_test.cc
    filter/smoother_test.cc
    model/motion_test.cc
    model/sensors_test.cc
    search/automatic/association_test.cc
    search/automatic/search_test.cc
    search/detection_index_test.cc
    smooth_test.cc
    support/scenes.cc
    trust/confidence_test.cc
    validation/validate_test.cc
  LIBRARIES Hindsight::core Eigen3::Eigen absl::flat_hash_map)
