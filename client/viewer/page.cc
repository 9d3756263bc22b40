#include "client/viewer/page.h"

#include "absl/strings/str_cat.h"
#include "client/formats/json_text.h"
#include "client/viewer/page_data.h"

namespace hindsight::viewer {
namespace {

constexpr char kTemplate[] =
#include "page.inc"
    ;

std::string Page(const std::string& title, const Window& window, const std::string& tracks) {
  constexpr absl::string_view kSlot = "{{data}}";
  const absl::string_view page = kTemplate;
  const std::size_t slot = page.find(kSlot);
  return absl::StrCat(page.substr(0, slot), R"({"title":)", formats::JsonString(title),
                      R"(,"window":)", WindowData(window), R"(,"tracks":)", tracks, "}",
                      page.substr(slot + kSlot.size()));
}

}  // namespace

std::string ReportPage(const std::string& title, const Window& window, const Result& result) {
  return Page(title, window, TracksData(result));
}

std::string LivePage(const std::string& title, const Window& window) {
  return Page(title, window, "null");
}

}  // namespace hindsight::viewer
