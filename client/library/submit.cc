#include "client/library/retry.h"
#include "client/library/text.h"
#include "client/library/window_status.h"
#include "hindsight/client/client.h"
#include "proto/convert.h"
#include "proto/fields.h"
#include "proto/pages.h"
#include "proto/transport.h"

namespace hindsight {
namespace {

absl::Status CheckTexts(const Window& window, const Options& options, const SubmitOptions& submit) {
  HINDSIGHT_RETURN_IF_ERROR(CheckScanTexts(window));
  for (const auto& [name, sensor] : options.model.sensors) {
    HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(name, "options.model.sensors"));
  }
  HINDSIGHT_RETURN_IF_ERROR(CheckUtf8(submit.feed, "feed"));
  return CheckUtf8(submit.window_id, "window_id");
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
  HINDSIGHT_RETURN_IF_ERROR(CheckTexts(window, options, submit));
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
