#include "client/cli/input.h"

#include <utility>

#include "client/cli/console.h"
#include "client/cli/interrupt.h"
#include "client/formats/track_reader.h"
#include "proto/json.h"

namespace hindsight::cli {

void AddReadFlags(CLI::App& command, formats::ReadOptions& options) {
  StartSection(command, "Reading (needed only if a message asks)");
  AddFlag(command, "--column", "ROLE=NAME", "Which column is time, x, lat, …; ROLE= uses none",
          [&options](const std::string& text) {
            const std::size_t equals = text.find('=');
            if (equals == std::string::npos) Fail(Quoted(text), " is not ROLE=NAME");
            options.columns[text.substr(0, equals)] = text.substr(equals + 1);
          });
  AddText(command, "--header", "NAME,...", "The columns of a file that has no header",
          options.header);
  AddText(command, "--encoding", "NAME", "A code page, such as CP1251 or SHIFT_JIS",
          options.encoding);
  AddFlag(command, "--decimal", "point|comma", "The decimal mark",
          [&options](const std::string& text) {
            options.decimal_mark = ".,"[ToChoice(text, "point|comma")];
          });
  AddChoice(command, "--date-order", "dmy|mdy|ymd", "Of dates such as 01/02/2024",
            options.date_order);
  AddChoice(command, "--angles", "degrees|radians", "Of azimuths and elevations", options.angles);
  AddText(command, "--time-unit", "ns|us|ms|s|min|h|d",
          "Of numeric times; rates are then per second", options.time_unit);
}

std::string InputName(const std::string& path) { return path == "-" ? "standard input" : path; }

formats::ReadOptions WarningAbout(const std::string& path, formats::ReadOptions options) {
  options.warn = [path](const std::string& text) { Warn(InputName(path) + ": " + text); };
  return options;
}

formats::LineReader OpenLines(const std::string& path, const formats::ReadOptions& options) {
  return {formats::OpenFile(path, IsInterrupted), WarningAbout(path, options)};
}

Job ReadJob(const std::string& path, const formats::ReadOptions& options) {
  return Reading(path, [&] {
    Job job;
    formats::LineReader lines = OpenLines(path, options);
    if (lines.StartsWithBrace()) {
      proto::Request request = Unwrap(proto::RequestFromJson(lines.Rest()));
      job.source.window = std::move(request.window);
      job.options = std::move(request.options);
      job.submit = {request.window_id, request.feed};
    } else {
      job.source = formats::ReadWindow(std::move(lines), WarningAbout(path, options));
    }
    return job;
  });
}

Result ReadResult(const std::string& path, const formats::ReadOptions& options) {
  return Reading(path, [&] {
    formats::LineReader lines = OpenLines(path, options);
    if (lines.StartsWithBrace()) return Unwrap(proto::ResultFromJson(lines.Rest()));
    return formats::ReadTracks(std::move(lines), WarningAbout(path, options));
  });
}

}  // namespace hindsight::cli
