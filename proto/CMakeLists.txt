find_package(Protobuf REQUIRED GLOBAL)
find_package(gRPC CONFIG REQUIRED GLOBAL)

# hindsight_generate(TARGET ROOT PROTOS files... [SERVICES files...]), with paths below ROOT and
# without ".proto". Generated code is neither batched nor held to our warnings.
function(hindsight_generate target root)
  cmake_parse_arguments(ARG "" "" "PROTOS;SERVICES" ${ARGN})
  set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
  file(MAKE_DIRECTORY ${out})
  set(api ${Hindsight_SOURCE_DIR}/proto)
  file(GLOB imports ${api}/hindsight/v1/*.proto)
  foreach(name IN LISTS ARG_PROTOS ARG_SERVICES)
    set(files ${out}/${name}.pb.cc ${out}/${name}.pb.h)
    set(plugin "")
    if(name IN_LIST ARG_SERVICES)
      list(APPEND files ${out}/${name}.grpc.pb.cc ${out}/${name}.grpc.pb.h)
      set(plugin --grpc_out=${out} --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>)
    endif()
    add_custom_command(OUTPUT ${files} DEPENDS ${root}/${name}.proto ${imports} VERBATIM
      COMMAND protobuf::protoc -I${api} -I${root} -I${Protobuf_INCLUDE_DIR} --cpp_out=${out}
        ${plugin} ${root}/${name}.proto)
    list(APPEND sources ${files})
  endforeach()
  add_library(${target} STATIC ${sources})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
  # Without this, position-independent code cannot inline a message's own functions.
  target_compile_options(${target} PRIVATE -fno-semantic-interposition)
  set_target_properties(${target} PROPERTIES CXX_EXTENSIONS OFF POSITION_INDEPENDENT_CODE ON)
endfunction()

hindsight_generate(hindsight_messages ${CMAKE_CURRENT_SOURCE_DIR}
  PROTOS hindsight/v1/model hindsight/v1/options hindsight/v1/result hindsight/v1/window
  SERVICES hindsight/v1/feed_service hindsight/v1/tracking_service)
target_link_libraries(hindsight_messages PUBLIC gRPC::grpc++ protobuf::libprotobuf)

add_library(hindsight_proto STATIC
  convert_model.cc
  convert_options.cc
  convert_result.cc
  convert_window.cc
  health.cc
  json.cc
  result_pages.cc
  transport.cc
  window_parts.cc
)
hindsight_configure(hindsight_proto)
# Out of its batch, the only file here that calls gRPC stays out of the Python module, and so do
# gRPC's libraries.
set_source_files_properties(health.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(hindsight_proto PUBLIC hindsight_messages hindsight_core absl::strings)
