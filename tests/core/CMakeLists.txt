add_subdirectory(evaluation)
add_subdirectory(search/exact)

find_package(absl CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)

hindsight_test(core_test
  SOURCES
    attributes/appearance_test.cc
    attributes/rhythm_test.cc
    attributes/scores_test.cc
    base/band_matrix_test.cc
    base/fast_log_test.cc
    base/first_success_test.cc
    base/random_test.cc
    base/run_control_test.cc
    base/statistics_test.cc
    base/thread_team_test.cc
    diagnostics/warnings_test.cc
    estimation/calibrate_test.cc
    estimation/exits_test.cc
    estimation/kinds_of_motion_test.cc
    estimation/lasting_errors_test.cc
    estimation/leave_one_out_test.cc
    estimation/plain_data_test.cc
    estimation/scoring_ascent_test.cc
    estimation/untidy_data_test.cc
    filter/smoother_test.cc
    motion/motion_test.cc
    pipeline/smooth_test.cc
    pipeline/threads_test.cc
    posterior/average_positions_test.cc
    posterior/confidence_test.cc
    posterior/hisp_move_test.cc
    posterior/link_doubts_test.cc
    posterior/samples_test.cc
    search/assignment_pass_test.cc
    search/automatic/association_test.cc
    search/automatic/better_parts_test.cc
    search/automatic/search_test.cc
    search/detection_index_test.cc
    search/divisions_test.cc
    search/echoes_test.cc
    search/handovers_test.cc
    search/stretches_test.cc
    sensors/bearings_test.cc
    sensors/boxes_test.cc
    sensors/common_motion_test.cc
    sensors/many_returns_test.cc
    sensors/overlap_test.cc
    sensors/perspective_test.cc
    sensors/polar_test.cc
    sensors/registration_test.cc
    sensors/sensors_test.cc
    sensors/slant_range_test.cc
    support/scenes.cc
    validation/validate_test.cc
  LIBRARIES Hindsight::core Eigen3::Eigen absl::flat_hash_map)
target_compile_options(core_test PRIVATE -Wno-psabi)

hindsight_python_test(core_rooms)
