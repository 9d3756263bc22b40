find_package(absl CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_library(GEOGRAPHICLIB_LIBRARY GeographicLib REQUIRED)

add_library(hindsight_core STATIC
  estimation/calibrate.cc
  estimation/clutter_map.cc
  estimation/disagreement.cc
  estimation/estimator.cc
  diagnostics/data_checks.cc
  estimation/rates.cc
  estimation/scales.cc
  estimation/scoring_ascent.cc
  diagnostics/model_check.cc
  sensors/selection.cc
  estimation/coverage_fit.cc
  estimation/size_fit.cc
  estimation/unknowns.cc
  filter/kalman_filter.cc
  filter/particle_filter.cc
  filter/particle_model.cc
  filter/particle_plan.cc
  filter/path_gain.cc
  filter/smoother.cc
  filter/imm_filter.cc
  filter/credibilities.cc
  attributes/scores.cc
  motion/dynamics.cc
  sensors/implied_values.cc
  sensors/observations.cc
  filter/problem.cc
  geometry/projection.cc
  sensors/repeats.cc
  sensors/report_clock.cc
  sensors/sensor_noise.cc
  sensors/detection_probability.cc
  base/window.cc
  pipeline/describe.cc
  base/matching.cc
  geometry/space.cc
  base/max_entropy.cc
  pipeline/pipeline.cc
  base/run_control.cc
  base/thread_team.cc
  search/automatic/active_set.cc
  search/automatic/differences.cc
  search/automatic/edit.cc
  search/automatic/path_lattice.cc
  search/automatic/search.cc
  search/automatic/surcharge.cc
  search/detection_index.cc
  search/echoes.cc
  pipeline/smooth.cc
  posterior/confidence.cc
  posterior/rival_ledger.cc
  posterior/rivals.cc
  validation/check_covariance.cc
  validation/check_model.cc
  validation/check_options.cc
  validation/check_window.cc
)
# Each of these builds a search for every filter, which is enough for one batch.
set_source_files_properties(
  search/automatic/search.cc
  posterior/rivals.cc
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
