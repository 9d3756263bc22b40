#include "client/formats/read_options.h"

#include <utility>

#include "absl/strings/str_cat.h"

namespace hindsight::formats {

void WarnOfTableOptions(const ReadOptions& options, const std::string& format) {
  const bool grouped = options.columns.contains("recording");
  for (const auto& [flag, given] :
       {std::pair("--column", options.columns.size() > (grouped ? 1 : 0)),
        {"--group-by", grouped},
        {"--header", !options.header.empty()},
        {"--decimal", options.decimal_mark.has_value()},
        {"--angles", options.angles.has_value()},
        {"--time-unit", !options.time_unit.empty()}}) {
    if (given)
      options.warn(absl::StrCat(flag, " has no effect: this is ", format, ", and no table"));
  }
}

}  // namespace hindsight::formats
