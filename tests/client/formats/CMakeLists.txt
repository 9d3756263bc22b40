hindsight_test(formats_test
  SOURCES
    ../../fuzz/readers_fuzzer.cc
    ais_test.cc
    asterix_test.cc
    attribute_reader_test.cc
    base_station_test.cc
    detection_reader_test.cc
    number_test.cc
    parse_ahead_test.cc
    property_test.cc
    table_test.cc
    time_reader_test.cc
    track_writer_test.cc
    unusable_rows_test.cc
  LIBRARIES hindsight_writers)
target_compile_definitions(formats_test PRIVATE
  HINDSIGHT_READER_SEEDS="${PROJECT_SOURCE_DIR}/tests/fuzz/seeds/readers")
