find_package(CLI11 CONFIG REQUIRED)

add_executable(hindsight
  console.cc
  evaluate.cc
  fetch.cc
  flag.cc
  input.cc
  interrupt.cc
  job_flags.cc
  main.cc
  manage.cc
  model_flags.cc
  option_flags.cc
  output.cc
  remote.cc
  search_flags.cc
  simulate.cc
  solver.cc
  submit.cc
  track.cc
  watch.cc
  window_slicer.cc
  windowed_run.cc
)
hindsight_configure(hindsight)
# One batch, lightly optimised: CLI11 is slow to compile, and nothing here is hot.
set_target_properties(hindsight PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(hindsight PRIVATE -O1)
target_compile_definitions(hindsight PRIVATE HINDSIGHT_VERSION="${PROJECT_VERSION}")
target_link_libraries(hindsight PRIVATE
  hindsight_writers hindsight_client hindsight_proto absl::str_format CLI11::CLI11)
