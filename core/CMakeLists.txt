find_package(absl CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_library(GEOGRAPHICLIB_LIBRARY GeographicLib REQUIRED)

add_library(hindsight_core STATIC
  attributes/attributes.cc
  attributes/catalogue.cc
  attributes/scores.cc
  base/band_matrix.cc
  base/matching.cc
  base/max_entropy.cc
  base/run_control.cc
  base/statistics.cc
  base/thread_team.cc
  base/window.cc
  diagnostics/data_checks.cc
  diagnostics/model_check.cc
  estimation/auxiliary_bearings.cc
  estimation/component.cc
  estimation/components/abrupt_changes.cc
  estimation/components/attributes.cc
  estimation/components/behaviours.cc
  estimation/components/box_shape.cc
  estimation/components/clutter.cc
  estimation/components/common_motion.cc
  estimation/components/coverage.cc
  estimation/components/divisions.cc
  estimation/components/echoes.cc
  estimation/components/exits.cc
  estimation/components/grouping.cc
  estimation/components/heavy_tails.cc
  estimation/components/lasting_errors.cc
  estimation/components/misses.cc
  estimation/components/motion.cc
  estimation/components/noise.cc
  estimation/components/overlaps.cc
  estimation/components/population.cc
  estimation/components/registration.cc
  estimation/components/report_intervals.cc
  estimation/components/scores.cc
  estimation/components/stale_reports.cc
  estimation/components/velocity_decay.cc
  estimation/density_fit.cc
  estimation/detection_chances.cc
  estimation/estimate.cc
  estimation/estimator.cc
  estimation/fitting_loop.cc
  estimation/given_values.cc
  estimation/grouping_screen.cc
  estimation/leave_one_out.cc
  estimation/offset_fit.cc
  estimation/parameter_fit.cc
  estimation/race.cc
  estimation/recent_views.cc
  estimation/scales.cc
  estimation/scoring_ascent.cc
  estimation/sensor_pairs.cc
  estimation/structure.cc
  estimation/trial.cc
  estimation/unshifted_tracks.cc
  estimation/view.cc
  filter/credibilities.cc
  filter/imm_filter.cc
  filter/particle_filter.cc
  filter/particle_model.cc
  filter/particle_plan.cc
  filter/path_gain.cc
  filter/smoother.cc
  filter/state_space.cc
  geometry/projection.cc
  geometry/space.cc
  motion/behaviours.cc
  motion/custom_motion.cc
  motion/dynamics.cc
  motion/process_noise.cc
  pipeline/describe.cc
  pipeline/describe_trust.cc
  pipeline/pipeline.cc
  pipeline/prepare.cc
  pipeline/reportable.cc
  pipeline/smooth.cc
  posterior/average_positions.cc
  posterior/confidence.cc
  posterior/identity.cc
  posterior/link_doubts.cc
  posterior/parts.cc
  posterior/reversible_moves.cc
  posterior/rival_ledger.cc
  posterior/rivals.cc
  posterior/samples.cc
  search/assignment_pass.cc
  search/automatic/active_set.cc
  search/automatic/differences.cc
  search/automatic/edit.cc
  search/automatic/path_lattice.cc
  search/automatic/search.cc
  search/automatic/surcharge.cc
  search/detection_index.cc
  search/divisions.cc
  search/echoes.cc
  search/ghosts.cc
  search/handovers.cc
  search/stretches.cc
  sensors/arrivals.cc
  sensors/background.cc
  sensors/bearing.cc
  sensors/bumps.cc
  sensors/common_motion.cc
  sensors/common_part.cc
  sensors/detection_probability.cc
  sensors/grouping.cc
  sensors/implied_values.cc
  sensors/jolts.cc
  sensors/observations.cc
  sensors/overlap.cc
  sensors/pan.cc
  sensors/perspective.cc
  sensors/polar.cc
  sensors/repeats.cc
  sensors/report_clock.cc
  sensors/selection.cc
  sensors/sensor_noise.cc
  sensors/size_jumps.cc
  sensors/slant_range.cc
  sensors/swerves.cc
  validation/check_covariance.cc
  validation/check_model.cc
  validation/check_options.cc
  validation/check_window.cc
)
# Each of these is built for every filter, which is enough for one batch.
set_source_files_properties(
  filter/imm_filter.cc
  posterior/rivals.cc
  posterior/samples.cc
  search/assignment_pass.cc
  search/automatic/search.cc
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# GCC would copy lanes in halves or in pairs, and a load must wait for stores of another width. Its
# loop vectoriser can apply a scalar condition to the first lane alone under AVX-512 (seen in 12.2).
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  set_property(SOURCE filter/imm_filter.cc PROPERTY COMPILE_OPTIONS
    -mtune=haswell -mmove-max=256 -mstore-max=256 -ffp-contract=fast
    -fno-tree-vectorize -ftree-slp-vectorize)
endif()
add_library(Hindsight::core ALIAS hindsight_core)
hindsight_configure(hindsight_core)
# Square roots then need no branch, and can be vectorised. Lanes never cross a library's boundary.
target_compile_options(hindsight_core PRIVATE -fno-math-errno -Wno-psabi)
hindsight_optimise_fully(hindsight_core)
target_include_directories(hindsight_core PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(hindsight_core
  PUBLIC absl::inlined_vector absl::status absl::statusor
  PRIVATE absl::flat_hash_map absl::flat_hash_set absl::str_format absl::strings Threads::Threads
    $<BUILD_INTERFACE:Eigen3::Eigen> ${GEOGRAPHICLIB_LIBRARY})

add_subdirectory(evaluation)
add_subdirectory(feed)
add_subdirectory(search/exact)
