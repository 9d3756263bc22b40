add_library(hindsight_test_support STATIC
  support/backends.cc
  support/helpers.cc
  support/nats_server.cc
  support/puppet.cc
  support/server_process.cc
  support/service_fixture.cc
)
hindsight_configure(hindsight_test_support)
hindsight_optimise_lightly(hindsight_test_support)
target_compile_definitions(hindsight_test_support PRIVATE
  HINDSIGHT_SERVER_PROGRAM="$<TARGET_FILE:hindsight-server>")
target_link_libraries(hindsight_test_support
  PUBLIC hindsight_client hindsight_jetstream hindsight_server GTest::gmock)
add_dependencies(hindsight_test_support hindsight-server)

# What every back end must do.
hindsight_test(service_behaviour_test
  SOURCES
    backend/queue_test.cc
    backend/sharing_test.cc
    backend/store_test.cc
    handlers/callers_test.cc
    handlers/cancel_window_test.cc
    handlers/delete_window_test.cc
    handlers/fetch_tracks_test.cc
    handlers/limits_test.cc
    handlers/list_windows_test.cc
    handlers/query_progress_test.cc
    handlers/submit_window_test.cc
    handlers/watch_feed_test.cc
    handlers/watch_tracks_test.cc
    workers/pool_stress_test.cc
    workers/worker_pool_test.cc
  LIBRARIES hindsight_test_support)

# Streamed feeds, on every back end.
hindsight_test(streams_test
  SOURCES
    streams/feeds_test.cc
    streams/segments_test.cc
    streams/streaming_test.cc
  LIBRARIES hindsight_test_support)

hindsight_test(server_test
  SOURCES
    access/access_test.cc
    handlers/intake_test.cc
    handlers/parsed_size_test.cc
    program/program_test.cc
    sqlite/damage_test.cc
    sqlite/schema_test.cc
    telemetry/metrics_test.cc
  LIBRARIES hindsight_test_support)
target_compile_definitions(server_test PRIVATE
  HINDSIGHT_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")

hindsight_test(jetstream_test
  SOURCES
    jetstream/cluster_test.cc
    jetstream/faults_test.cc
    jetstream/nats_flags_test.cc
    jetstream/piece_cache_test.cc
    jetstream/recovery_test.cc
    jetstream/streams_test.cc
  LIBRARIES hindsight_test_support)

add_subdirectory(operations)
