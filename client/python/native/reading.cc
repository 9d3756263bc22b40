// Tables are read by the command's own reader, so that they mean the same here.
#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "client/formats/columns.h"
#include "client/formats/window_builder.h"
#include "client/python/native/bindings.h"
#include "proto/convert.h"
#include "proto/pages.h"
#include "proto/scratch.h"

namespace hindsight::python {
namespace {

using formats::ReadOptions;
using formats::SourcedWindow;

formats::Columns ColumnsOf(const std::vector<std::string>& names, const ReadOptions& options) {
  return {{names.begin(), names.end()}, formats::Content::kDetections, options};
}

std::vector<int> TimeColumns(const std::vector<std::string>& names, const ReadOptions& options) {
  const formats::Columns columns = ColumnsOf(names, options);
  std::vector<int> indices;
  for (const formats::Role role : {formats::Role::kTime, formats::Role::kFrame}) {
    if (columns.Has(role)) indices.push_back(columns[role].index);
  }
  return indices;
}

// The reader does not count blank rows, but a position in a DataFrame does.
void NumberByPosition(int first_line, SourcedWindow& source) {
  for (std::size_t i = 0; i < source.window.scans.size(); ++i) {
    std::vector<Detection>& detections = source.window.scans[i].detections;
    for (std::size_t j = 0; j < detections.size(); ++j) {
      detections[j].id = source.LineOf(i, j).value_or(0) - first_line;
    }
  }
  for (std::int64_t& line : source.scan_lines) line -= first_line;
  source.line_offsets = {{0, 0}};
}

std::pair<std::vector<SourcedWindow>, std::vector<py::bytes>> ReadCsv(
    const py::function& next_piece, int first_line, ReadOptions options, bool by_recording) {
  std::vector<std::string> warnings;
  options.warn = [&](const std::string& text) { warnings.push_back(text); };
  std::string piece;
  const formats::ByteSource bytes = [&]() -> std::string_view {
    const py::gil_scoped_acquire locked;
    return piece = next_piece().cast<std::string>();
  };
  std::vector<SourcedWindow> windows;
  {
    const py::gil_scoped_release unlocked;
    if (by_recording) {
      windows = formats::ReadRecordings({bytes, options}, options);
    } else {
      windows.push_back(formats::ReadWindow({bytes, options}, options));
    }
    for (SourcedWindow& source : windows) NumberByPosition(first_line, source);
  }
  return {std::move(windows), std::vector<py::bytes>(warnings.begin(), warnings.end())};
}

std::vector<py::bytes> Parts(const SourcedWindow& source) {
  std::vector<py::bytes> parts;
  proto::SplitWindow(source.window, [&](v1::UploadWindowRequest& part) {
    parts.emplace_back(part.SerializeAsString());
    return true;
  });
  return parts;
}

void AppendPart(SourcedWindow& source, const py::bytes& part, bool continues_scan) {
  const proto::Scratch<v1::Window> message;
  Parse(part, *message);
  formats::Check(proto::Append(*message, continues_scan, source.window));
}

using PickledWindow =
    std::tuple<std::vector<py::bytes>, std::vector<std::int64_t>, std::optional<std::string>>;

PickledWindow Pickle(const SourcedWindow& source) {
  return {Parts(source), source.scan_lines, source.recording};
}

SourcedWindow Unpickle(const PickledWindow& state) {
  const auto& [parts, scan_rows, recording] = state;
  SourcedWindow source{.scan_lines = scan_rows, .line_offsets = {{0, 0}}, .recording = recording};
  for (const py::bytes& bytes : parts) {
    const proto::Scratch<v1::UploadWindowRequest> part;
    Parse(bytes, *part);
    formats::Check(proto::Append(part->window(), part->continues_scan(), source.window));
  }
  return source;
}

std::map<std::string, std::int64_t> RowsOfTimes(const SourcedWindow& source) {
  std::map<std::string, std::int64_t> rows;
  for (std::size_t i = 0; i < source.scan_lines.size(); ++i) {
    rows.try_emplace(source.window.scans[i].time_label, source.scan_lines[i]);
  }
  return rows;
}

template <typename Enum>
std::optional<Enum> EnumAt(std::optional<int> place) {
  return place ? std::optional(static_cast<Enum>(*place)) : std::nullopt;
}

ReadOptions MakeReadOptions(std::map<std::string, std::string> columns, bool strict,
                            std::string time_unit, std::optional<int> decimal,
                            std::optional<int> date_order, std::optional<int> angles) {
  return {.columns = std::move(columns),
          .decimal_mark = decimal ? std::optional(*decimal == 0 ? '.' : ',') : std::nullopt,
          .date_order = EnumAt<formats::DateOrder>(date_order),
          .angles = EnumAt<formats::AngleUnit>(angles),
          .time_unit = std::move(time_unit),
          .strict = strict};
}

}  // namespace

void DefineReading(py::module_& module) {
  using py::literals::operator""_a;
  py::class_<ReadOptions>(module, "ReadOptions")
      .def(py::init(&MakeReadOptions), "columns"_a, "strict"_a, "time_unit"_a, "decimal"_a,
           "date_order"_a, "angles"_a);
  py::class_<SourcedWindow>(module, "Window")
      .def(py::init())
      .def(py::pickle(&Pickle, &Unpickle))
      .def_readonly("recording", &SourcedWindow::recording)
      .def("append", &AppendPart)
      .def("parts", &Parts)
      .def("row_of", &SourcedWindow::LineOf)
      .def("rows_of_times", &RowsOfTimes)
      .def("counts", [](const SourcedWindow& source) {
        return std::pair(source.window.scans.size(), CountDetections(source.window));
      });
  module.def("check_names", [](const std::vector<std::string>& names, const ReadOptions& options) {
    const std::string problem = ColumnsOf(names, options).Problem();
    if (!problem.empty()) formats::Fail(problem);
  });
  module.def("time_columns", &TimeColumns);
  module.def("read_csv", &ReadCsv);
}

}  // namespace hindsight::python
