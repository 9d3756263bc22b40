find_package(CLI11 CONFIG REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED GLOBAL)
find_package(spdlog CONFIG REQUIRED)
find_package(SQLite3 REQUIRED)

hindsight_generate(hindsight_records ${PROJECT_SOURCE_DIR}
  PROTOS server/backend/records server/backend/stream_records)
target_link_libraries(hindsight_records PUBLIC hindsight_messages)

add_library(hindsight_server STATIC
  access/access_options.cc
  access/authenticator.cc
  access/certificates.cc
  access/reflection_guard.cc
  access/sha256.cc
  access/tokens.cc
  backend/changes.cc
  backend/encoding.cc
  backend/lifecycle.cc
  backend/scrubber.cc
  backend/sharing.cc
  backend/stream_store.cc
  handlers/call.cc
  handlers/cancel_window.cc
  handlers/delete_window.cc
  handlers/fetch_detections.cc
  handlers/fetch_tracks.cc
  handlers/intake.cc
  handlers/list_windows.cc
  handlers/manage_feeds.cc
  handlers/page_token.cc
  handlers/parsed_size.cc
  handlers/query_progress.cc
  handlers/quota.cc
  handlers/read_feed.cc
  handlers/request_reader.cc
  handlers/send_scans.cc
  handlers/service.cc
  handlers/stalls.cc
  handlers/submit_window.cc
  handlers/tracks_reader.cc
  handlers/watch.cc
  handlers/watch_feed.cc
  handlers/watch_tracks.cc
  network/grpc_settings.cc
  network/listener.cc
  server.cc
  sqlite/backup.cc
  sqlite/database.cc
  sqlite/disk.cc
  sqlite/holds.cc
  sqlite/schema.cc
  sqlite/sqlite_claim.cc
  sqlite/sqlite_feeds.cc
  sqlite/sqlite_reads.cc
  sqlite/sqlite_retention.cc
  sqlite/sqlite_streams.cc
  sqlite/sqlite_writes.cc
  sqlite/storage.cc
  sqlite/tables.cc
  streams/arrival.cc
  streams/segments.cc
  streams/step.cc
  streams/stream.cc
  streams/stream_pool.cc
  streams/upkeep.cc
  telemetry/log.cc
  telemetry/metrics.cc
  workers/checkpointer.cc
  workers/cores.cc
  workers/resume.cc
  workers/run.cc
  workers/run_observer.cc
  workers/seats.cc
  workers/worker_pool.cc
)
hindsight_configure(hindsight_server)
hindsight_optimise_lightly(hindsight_server)
set_target_properties(hindsight_server PROPERTIES UNITY_BUILD_BATCH_SIZE 33)
target_link_libraries(hindsight_server
  PUBLIC hindsight_proto hindsight_records prometheus-cpp::pull
  PRIVATE absl::flat_hash_map gRPC::grpc++_reflection OpenSSL::Crypto spdlog::spdlog SQLite::SQLite3)

add_subdirectory(jetstream)

add_executable(hindsight-server program/flags.cc program/health_probe.cc program/main.cc)
hindsight_configure(hindsight-server)
hindsight_optimise_lightly(hindsight-server)
target_compile_definitions(hindsight-server PRIVATE HINDSIGHT_VERSION="${PROJECT_VERSION}")
target_link_libraries(hindsight-server PRIVATE hindsight_jetstream hindsight_server CLI11::CLI11)
