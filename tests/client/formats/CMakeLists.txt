hindsight_test(formats_test
  SOURCES
    ../../fuzz/readers_fuzzer.cc
    attribute_reader_test.cc
    detection_reader_test.cc
    number_test.cc
    property_test.cc
    table_test.cc
    time_reader_test.cc
    track_writer_test.cc
    unusable_rows_test.cc
  LIBRARIES hindsight_writers)
