find_package(PkgConfig REQUIRED)
pkg_check_modules(NATS REQUIRED IMPORTED_TARGET GLOBAL libnats>=3.4)

hindsight_generate(hindsight_jetstream_messages ${PROJECT_SOURCE_DIR}
  PROTOS server/jetstream/messages)
target_link_libraries(hindsight_jetstream_messages PUBLIC hindsight_records)

add_library(hindsight_jetstream STATIC
  catalogue.cc
  catalogue_queries.cc
  follow_up.cc
  held_windows.cc
  jetstream_claim.cc
  jetstream_feeds.cc
  jetstream_reads.cc
  jetstream_retention.cc
  jetstream_streams.cc
  jetstream_take.cc
  jetstream_writes.cc
  nats/connect.cc
  nats/connection.cc
  nats/link.cc
  nats/names.cc
  nats/provision.cc
  nats/streams.cc
  pieces.cc
  records.cc
  shared_store.cc
  version.cc
  work_queue.cc
)
hindsight_configure(hindsight_jetstream)
hindsight_optimise_lightly(hindsight_jetstream)
set_target_properties(hindsight_jetstream PROPERTIES UNITY_BUILD_BATCH_SIZE 24)
target_link_libraries(hindsight_jetstream
  PUBLIC hindsight_server hindsight_jetstream_messages PkgConfig::NATS)
