find_package(CLI11 CONFIG REQUIRED)

add_executable(hindsight
  console.cc
  evaluate.cc
  feed_report.cc
  feed_view.cc
  feeds.cc
  fetch.cc
  flag.cc
  heap.cc
  idle_flags.cc
  input.cc
  interrupt.cc
  job_flags.cc
  main.cc
  manage.cc
  model_flags.cc
  option_flags.cc
  output.cc
  remote.cc
  report.cc
  scan_queue.cc
  search_flags.cc
  send.cc
  simulate.cc
  solver.cc
  submit.cc
  track.cc
  view.cc
  watch.cc
  window_slicer.cc
  windowed_run.cc
)
hindsight_configure(hindsight)
# One batch, lightly optimised: CLI11 is slow to compile, and nothing here is hot.
set_target_properties(hindsight PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
hindsight_optimise_lightly(hindsight)
target_compile_definitions(hindsight PRIVATE HINDSIGHT_VERSION="${PROJECT_VERSION}")
target_link_libraries(hindsight PRIVATE
  hindsight_viewer hindsight_writers hindsight_client hindsight_proto absl::str_format CLI11::CLI11)

# Loading some fifty shared libraries takes longer than tracking a small window, so the command uses
# their archives. mold takes each symbol from the first library that has it, wherever the objects
# stand. OpenSSL and the system's libraries stay shared, to get their security updates.
option(HINDSIGHT_STATIC_COMMAND "Link gRPC, Abseil and libstdc++ into the command" ON)
find_package(PkgConfig)
if(HINDSIGHT_STATIC_COMMAND AND MOLD AND PKG_CONFIG_FOUND AND NOT HINDSIGHT_SANITIZE)
  pkg_check_modules(COMMAND_DEPENDENCIES REQUIRED grpc++ protobuf)
  set(archives ${COMMAND_DEPENDENCIES_STATIC_LIBRARIES} GeographicLib event_extra event_core)
  list(REMOVE_DUPLICATES archives)
  list(REMOVE_ITEM archives atomic cares crypto dl m pthread rt ssl z)
  list(JOIN archives ",-l" archives)
  target_link_options(hindsight PRIVATE LINKER:-Bstatic,-l${archives},-Bdynamic,--gc-sections
    -static-libstdc++ -static-libgcc)
endif()
