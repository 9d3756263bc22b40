find_package(absl CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_library(GEOGRAPHICLIB_LIBRARY GeographicLib REQUIRED)

add_library(hindsight_core STATIC
  calibration/calibrate.cc
  calibration/clutter_map.cc
  calibration/disagreement.cc
  calibration/estimator.cc
  calibration/oddities.cc
  calibration/rates.cc
  calibration/scales.cc
  calibration/scoring_ascent.cc
  calibration/second_opinion.cc
  calibration/selection.cc
  calibration/sightings.cc
  calibration/size_fit.cc
  calibration/unknowns.cc
  filter/kalman_filter.cc
  filter/particle_filter.cc
  filter/particle_model.cc
  filter/particle_plan.cc
  filter/path_gain.cc
  filter/smoother.cc
  filter/switching_filter.cc
  model/credibilities.cc
  model/detector_scores.cc
  model/dynamics.cc
  model/implied_values.cc
  model/observations.cc
  model/problem.cc
  model/projection.cc
  model/repeats.cc
  model/report_clock.cc
  model/sensor_noise.cc
  model/silence.cc
  model/window.cc
  output/describe.cc
  run/max_entropy.cc
  run/pipeline.cc
  run/run_control.cc
  run/thread_team.cc
  search/automatic/attention.cc
  search/automatic/differences.cc
  search/automatic/edit.cc
  search/automatic/path_lattice.cc
  search/automatic/search.cc
  search/automatic/surcharge.cc
  search/detection_index.cc
  search/echoes.cc
  smooth.cc
  trust/confidence.cc
  trust/rival_ledger.cc
  trust/rivals.cc
  validation/check_covariance.cc
  validation/check_model.cc
  validation/check_options.cc
  validation/check_window.cc
)
# Each of these builds a search for every filter, which is enough for one batch.
set_source_files_properties(
  search/automatic/search.cc
  trust/rivals.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_library(Hindsight::core ALIAS hindsight_core)
hindsight_configure(hindsight_core)
target_include_directories(hindsight_core PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(hindsight_core
  PUBLIC absl::inlined_vector absl::status absl::statusor
  PRIVATE absl::flat_hash_map absl::flat_hash_set absl::str_format absl::strings Threads::Threads
    $<BUILD_INTERFACE:Eigen3::Eigen> ${GEOGRAPHICLIB_LIBRARY})

add_subdirectory(evaluation)
add_subdirectory(feed)
add_subdirectory(search/exact)
