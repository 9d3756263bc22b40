#include "client/library/retry.h"
#include "client/library/window_status.h"
#include "google/protobuf/stubs/common.h"
#include "hindsight/client/client.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"
#include "proto/transport.h"

namespace hindsight {
namespace {

// A server cannot parse a message with other text, and so could not name the field.
absl::Status CheckUtf8(const Window& window) {
  using google::protobuf::internal::IsStructurallyValidUTF8;
  for (std::size_t index = 0; index < window.scans.size(); ++index) {
    const Scan& scan = window.scans[index];
    const bool good_label = IsStructurallyValidUTF8(scan.time_label);
    if (good_label && IsStructurallyValidUTF8(scan.sensor)) continue;
    return absl::InvalidArgumentError(absl::StrCat(
        "window.scans[", index, "].", good_label ? "sensor" : "time_label", ": must be UTF-8"));
  }
  return absl::OkStatus();
}

grpc::Status Upload(Connection& connection, grpc::ClientContext& context,
                    v1::UploadWindowRequest heading, const Window& window,
                    v1::WindowStatus& response) {
  const auto stream = connection.stub().UploadWindow(&context, &response);
  proto::SplitWindow(window, [&](v1::UploadWindowRequest& part) {
    part.MergeFrom(std::exchange(heading, {}));
    grpc::WriteOptions how;
    if (part.last()) how.set_last_message();
    return stream->Write(part, how);
  });
  return stream->Finish();
}

}  // namespace

absl::StatusOr<WindowStatus> Client::Submit(const Window& window, const Options& options,
                                            const SubmitOptions& submit) const {
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(window));
  v1::UploadWindowRequest first;
  first.set_window_id(submit.window_id.empty() ? proto::NewWindowId() : submit.window_id);
  first.set_feed(submit.feed);
  proto::Write(options, *first.mutable_options());
  v1::WindowStatus response;
  HINDSIGHT_RETURN_IF_ERROR(Call(*connection_, [&](grpc::ClientContext& context) {
    return Upload(*connection_, context, first, window, response);
  }));
  return ReadStatus(response);
}

}  // namespace hindsight
