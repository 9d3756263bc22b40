hindsight_test(proto_test SOURCES convert_test.cc LIBRARIES hindsight_proto)
