#include "client/cli/input.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <filesystem>
#include <utility>

#include "client/cli/console.h"
#include "client/cli/interrupt.h"
#include "client/formats/track_reader.h"
#include "proto/json.h"

namespace hindsight::cli {
namespace {

void AddSite(const std::string& text, formats::ReadOptions& options) {
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos) Fail(Quoted(text), " is not SAC/SIC=LAT,LON");
  const std::string place = text.substr(equals + 1);
  const std::vector<double> site = ToNumbers(place, std::ranges::count(place, ',') == 2 ? 3 : 2);
  if (std::abs(site[0]) > 90 || std::abs(site[1]) > 180)
    Fail(Quoted(place), " is not on the earth");
  std::ranges::copy(site, (options.sites[text.substr(0, equals)] = {}).begin());
}

}  // namespace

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
  AddFlag(command, "--site", "SAC/SIC=LAT,LON[,ALT]", "Where an ASTERIX sensor is",
          [&options](const std::string& text) { AddSite(text, options); });
  command.add_flag("--strict", options.strict,
                   "Refuse unusable rows and damaged messages, and do not skip them");
}

bool IsLive(const std::string& path) {
  std::error_code unknown;
  return !std::filesystem::is_regular_file(path == "-" ? "/dev/stdin" : path, unknown);
}

std::string InputName(const std::string& path) { return path == "-" ? "standard input" : path; }

formats::ReadOptions WarningAbout(const std::string& path, formats::ReadOptions options) {
  options.warn = [path](const std::string& text) { Warn(InputName(path) + ": " + text); };
  if (IsLive(path)) {
    options.clock = [] {
      return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch())
          .count();
    };
  }
  return options;
}

formats::LineReader OpenLines(const std::string& path, const formats::ReadOptions& options) {
  return {formats::OpenFile(path, IsInterrupted), WarningAbout(path, options)};
}

std::vector<Job> ReadJobs(const std::string& path, const formats::ReadOptions& options,
                          bool by_recording) {
  return Reading(path, [&] {
    const formats::ReadOptions reading = WarningAbout(path, options);
    formats::LineReader lines = OpenLines(path, options);
    std::vector<Job> jobs;
    if (lines.StartsWithBrace()) {
      formats::WarnOfTableOptions(reading, "JSON");
      if (options.date_order) reading.warn("--date-order has no effect: JSON has no dates");
      if (!options.sites.empty()) reading.warn("--site has no effect: this is not ASTERIX");
      proto::Request request = Unwrap(proto::RequestFromJson(lines.Rest()));
      jobs.push_back({.source = {std::move(request.window)},
                      .options = std::move(request.options),
                      .submit = {request.window_id, request.feed}});
    } else if (by_recording) {
      for (formats::SourcedWindow& source : formats::ReadRecordings(std::move(lines), reading)) {
        jobs.push_back({.source = std::move(source)});
      }
    } else {
      jobs.push_back({.source = formats::ReadWindow(std::move(lines), reading)});
    }
    return jobs;
  });
}

Job ReadJob(const std::string& path, const formats::ReadOptions& options) {
  return std::move(ReadJobs(path, options, /*by_recording=*/false)[0]);
}

Result ReadResult(const std::string& path, const formats::ReadOptions& options) {
  return Reading(path, [&] {
    formats::LineReader lines = OpenLines(path, options);
    if (lines.StartsWithBrace()) return Unwrap(proto::ResultFromJson(lines.Rest()));
    return formats::ReadTracks(std::move(lines), WarningAbout(path, options));
  });
}

}  // namespace hindsight::cli
