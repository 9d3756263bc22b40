add_library(hindsight_client STATIC
  client.cc
  connection.cc
  feed_sender.cc
  feed_status.cc
  fetch.cc
  read_feed.cc
  retry.cc
  submit.cc
  watch.cc
  window_status.cc
)
add_library(Hindsight::client ALIAS hindsight_client)
hindsight_configure(hindsight_client)
hindsight_optimise_lightly(hindsight_client)
target_include_directories(hindsight_client PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/client/include>)
target_link_libraries(hindsight_client PUBLIC hindsight_core PRIVATE hindsight_proto)
