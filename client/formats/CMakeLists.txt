find_package(Threads REQUIRED)
find_path(PCAP_INCLUDE_DIR pcap/pcap.h REQUIRED)

# The readers need only the core's headers, so that their fuzz target builds quickly.
add_library(hindsight_readers STATIC
  attribute_reader.cc
  byte_source.cc
  column_layout.cc
  columns.cc
  date_time.cc
  detection_parser.cc
  detection_reader.cc
  encoding.cc
  frame_clock.cc
  lat_lon.cc
  line_reader.cc
  midnight.cc
  number.cc
  parse_ahead.cc
  placeholders.cc
  read_options.cc
  roles.cc
  row.cc
  skipped.cc
  table.cc
  table_header.cc
  table_reports.cc
  text.cc
  time_reader.cc
  track_reader.cc
  units.cc
  value_reader.cc
  window_builder.cc
  wire/ais_message.cc
  wire/ais_reports.cc
  wire/asterix_blocks.cc
  wire/asterix_plot.cc
  wire/asterix_records.cc
  wire/asterix_reports.cc
  wire/base_station_reports.cc
  wire/capture.cc
  wire/message_lines.cc
  wire/message_time.cc
  wire/nmea.cc
)
hindsight_configure(hindsight_readers)
hindsight_optimise_fully(hindsight_readers)
set_target_properties(hindsight_readers PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(hindsight_readers PUBLIC ${PROJECT_SOURCE_DIR}/core/include)
target_include_directories(hindsight_readers SYSTEM PRIVATE ${PCAP_INCLUDE_DIR})
target_link_libraries(hindsight_readers
  PUBLIC absl::inlined_vector absl::statusor absl::strings
  PRIVATE absl::str_format ${GEOGRAPHICLIB_LIBRARY} ${CMAKE_DL_LIBS} Threads::Threads)

add_library(hindsight_writers STATIC
  csv_writer.cc
  geojson_writer.cc
  json_text.cc
  mot_writer.cc
  output_file.cc
  pieces.cc
  track_fields.cc
  track_writer.cc
)
hindsight_configure(hindsight_writers)
hindsight_optimise_fully(hindsight_writers)
target_link_libraries(hindsight_writers PUBLIC hindsight_readers PRIVATE hindsight_proto)
