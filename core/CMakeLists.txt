find_package(absl CONFIG REQUIRED)
find_package(Eigen3 3.4 CONFIG REQUIRED)
find_package(Threads REQUIRED)
find_library(GEOGRAPHICLIB_LIBRARY GeographicLib REQUIRED)

add_library(hindsight_core STATIC
  model/window.cc
)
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
