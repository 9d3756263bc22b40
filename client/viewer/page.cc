#include "client/viewer/page.h"

#include "absl/strings/str_cat.h"
#include "client/formats/json_text.h"
#include "client/viewer/page_data.h"

namespace hindsight::viewer {
namespace {

constexpr char kTemplate[] =
#include "page.inc"
    ;

std::string Page(const std::string& title, const Window& window, const std::string& tracks,
                 const Backgrounds& backgrounds) {
  constexpr absl::string_view kSlot = "{{data}}";
  const absl::string_view page = kTemplate;
  const std::size_t slot = page.find(kSlot);
  return absl::StrCat(page.substr(0, slot), R"({"title":)", formats::JsonString(title),
                      R"(,"window":)", WindowData(window), R"(,"tracks":)", tracks,
                      R"(,"backgrounds":)", backgrounds.json(), "}",
                      page.substr(slot + kSlot.size()));
}

}  // namespace

std::string ReportPage(const std::string& title, const Window& window, const Result& result,
                       const Backgrounds& backgrounds) {
  return Page(title, window, TracksData(result), backgrounds);
}

std::string LivePage(const std::string& title, const Window& window,
                     const Backgrounds& backgrounds) {
  return Page(title, window, "null", backgrounds);
}

std::string FeedPage(const std::string& title, const Window& window,
                     const Backgrounds& backgrounds) {
  return Page(title, window, R"("feed")", backgrounds);
}

std::string FeedData(const Window& window, const Result& result,
                     std::optional<double> settled_until) {
  return absl::StrCat(R"({"window":)", WindowData(window), R"(,"tracks":)", TracksData(result),
                      R"(,"settledUntil":)",
                      settled_until ? formats::JsonNumber(*settled_until, std::nullopt) : "null",
                      "}");
}

}  // namespace hindsight::viewer
