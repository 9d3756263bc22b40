find_package(nlohmann_json 3 CONFIG REQUIRED)
find_file(D3_SCRIPT d3.min.js PATHS /usr/share/javascript/d3 DOC "Version 3 of D3" REQUIRED)
find_file(D3_LICENCE copyright PATHS /usr/share/doc/libjs-d3 NO_DEFAULT_PATH REQUIRED)

# Sets `variable` to the files' contents, one after the other.
function(hindsight_read variable)
  set(all "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} text)
    string(APPEND all "${text}")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

# The page becomes one string in the program. Its scripts share one scope, in this order.
hindsight_read(PAGE_SCRIPT
  page/text.js page/frames.js page/offsets.js page/scene.js page/grid.js page/shapes.js
  page/picture.js page/frame_rate.js page/video.js page/background.js page/draw_detections.js
  page/draw_bearings.js page/draw_tracks.js page/draw_marks.js page/map.js page/tooltip.js
  page/time_plot.js page/timeline.js page/table.js page/chart.js page/panels.js page/model.js
  page/lists.js page/live.js page/main.js)
hindsight_read(PAGE_STYLE page/style.css)
hindsight_read(PAGE_LIBRARY ${D3_SCRIPT})
hindsight_read(PAGE_LIBRARY_LICENCE ${D3_LICENCE})
hindsight_read(page page/index.html)
string(CONFIGURE "${page}" page @ONLY)
file(CONFIGURE OUTPUT page.inc CONTENT "R\"page(@page@)page\"\n" @ONLY)

add_library(hindsight_page STATIC
  background.cc
  page.cc
  page_data.cc
)
hindsight_configure(hindsight_page)
target_include_directories(hindsight_page PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(hindsight_page
  PUBLIC hindsight_core
  PRIVATE hindsight_proto hindsight_writers nlohmann_json::nlohmann_json)

# The Python package writes pages, and serves none.
if(HINDSIGHT_BUILD_PROGRAMS)
  find_library(EVENT_CORE_LIBRARY event_core REQUIRED)
  find_library(EVENT_EXTRA_LIBRARY event_extra REQUIRED)
  add_library(hindsight_viewer STATIC page_server.cc)
  hindsight_configure(hindsight_viewer)
  hindsight_optimise_lightly(hindsight_viewer)
  target_link_libraries(hindsight_viewer
    PUBLIC hindsight_page
    PRIVATE hindsight_proto ${EVENT_EXTRA_LIBRARY} ${EVENT_CORE_LIBRARY})
endif()
