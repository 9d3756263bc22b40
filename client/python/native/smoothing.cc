// Runs the smoother, and writes its page, while Python's other threads go on.
#include <chrono>
#include <exception>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/formats/window_builder.h"
#include "client/python/native/bindings.h"
#include "client/viewer/page.h"
#include "hindsight/smooth.h"
#include "proto/convert.h"
#include "proto/pages.h"
#include "proto/scratch.h"

namespace hindsight::python {
namespace {

// Stops the run at the first exception, from a signal's handler or from the callback.
class PythonObserver : public Observer {
 public:
  explicit PythonObserver(const py::function& on_progress) : on_progress_(on_progress) {}

  void OnProgress(const Progress& progress) override { progress_ = progress; }

  bool ShouldStop() override {
    if (!failure_ && Clock::now() >= next_visit_) {
      VisitPython();
      next_visit_ = Clock::now() + kVisitInterval;
    }
    return failure_ != nullptr;
  }

  void Finish() {
    if (!failure_) VisitPython();
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  // Taking the lock from a busy thread costs 5 ms.
  static constexpr std::chrono::milliseconds kVisitInterval{100};

  void VisitPython() {
    v1::Progress message;
    proto::Write(progress_, message);
    const py::gil_scoped_acquire locked;
    try {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      on_progress_(py::bytes(message.SerializeAsString()));
    } catch (const py::error_already_set&) {
      failure_ = std::current_exception();
    }
  }

  const py::function& on_progress_;
  Progress progress_;
  Clock::time_point next_visit_;
  std::exception_ptr failure_;
};

std::vector<py::bytes> SmoothToPages(const formats::SourcedWindow& source,
                                     const py::bytes& options_bytes,
                                     const py::function& on_progress) {
  v1::Options message;
  Parse(options_bytes, message);
  Options options;
  formats::Check(proto::Read(message, options));
  PythonObserver observer(on_progress);
  std::vector<std::string> pages;
  {
    const py::gil_scoped_release unlocked;
    const Result result = formats::Unwrap(Smooth(source.window, options, &observer));
    observer.Finish();
    proto::SplitResult(result,
                       [&](v1::Result& page) { pages.push_back(page.SerializeAsString()); });
  }
  return {pages.begin(), pages.end()};
}

// The page, and why a background is not on it.
std::pair<py::bytes, py::bytes> Report(const std::string& title,
                                       const formats::SourcedWindow& source,
                                       const py::bytes& result_bytes,
                                       std::vector<std::string> paths, std::vector<double> extent,
                                       std::optional<double> video_start,
                                       std::optional<double> video_rate) {
  const std::string_view bytes = result_bytes;
  std::string page;
  std::string problem;
  {
    const py::gil_scoped_release unlocked;
    const proto::Scratch<v1::Result> message;
    Parse(bytes, *message);
    Result result;
    formats::Check(proto::Append(*message, result));
    const viewer::Backgrounds backgrounds(
        {std::move(paths), std::move(extent), video_start, video_rate});
    page = viewer::ReportPage(title, source.window, result, backgrounds);
    problem = backgrounds.Problem(source.window.frame);
  }
  return {page, problem};
}

}  // namespace

void DefineSmoothing(py::module_& module) {
  module.def("smooth", &SmoothToPages);
  module.def("report", &Report);
}

}  // namespace hindsight::python
