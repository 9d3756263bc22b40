# A project of somebody else's, which uses an installed Hindsight or, given GIT_URL, fetches it.
cmake_minimum_required(VERSION 3.25)
project(Consumer LANGUAGES CXX)

if(GIT_URL)
  include(FetchContent)
  FetchContent_Declare(Hindsight GIT_REPOSITORY ${GIT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Hindsight)
else()
  find_package(Hindsight 0.1 REQUIRED COMPONENTS core client)
endif()

add_executable(consumer main.cc)
target_link_libraries(consumer PRIVATE Hindsight::core Hindsight::client)
