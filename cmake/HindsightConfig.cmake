# find_package(Hindsight [COMPONENTS core client]) defines Hindsight::core and Hindsight::client.
# With no components it defines all that are installed. The core alone does not need gRPC.
include(CMakeFindDependencyMacro)

find_dependency(absl CONFIG)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/core.cmake)
set(Hindsight_core_FOUND TRUE)

if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/client.cmake AND
    (NOT Hindsight_FIND_COMPONENTS OR "client" IN_LIST Hindsight_FIND_COMPONENTS))
  find_dependency(Protobuf)
  find_dependency(gRPC CONFIG)
  include(${CMAKE_CURRENT_LIST_DIR}/client.cmake)
  set(Hindsight_client_FOUND TRUE)
endif()

foreach(component IN LISTS Hindsight_FIND_COMPONENTS)
  if(Hindsight_FIND_REQUIRED_${component} AND NOT Hindsight_${component}_FOUND)
    set(Hindsight_FOUND FALSE)
    set(Hindsight_NOT_FOUND_MESSAGE "This installation has no component \"${component}\".")
  endif()
endforeach()
