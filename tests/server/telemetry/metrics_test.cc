#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>

#include "absl/strings/match.h"
#include "tests/server/support/service_fixture.h"

namespace hindsight::testing {
namespace {

std::string Scrape(int port) {
  const int connection = socket(AF_INET, SOCK_STREAM, 0);
  const sockaddr_in address{
      .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const std::string request = "GET /metrics HTTP/1.0\r\n\r\n";
  std::string page;
  if (connect(connection, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0 &&
      write(connection, request.data(), request.size()) > 0) {
    std::array<char, 4096> buffer;
    for (ssize_t size = 0; (size = read(connection, buffer.data(), buffer.size())) > 0;) {
      page.append(buffer.data(), size);
    }
  }
  close(connection);
  return page;
}

using Metrics = ServiceFixture;

TEST_F(Metrics, CountTheQueueOutcomesDetectionsAndCalls) {
  options.metrics_listen = "127.0.0.1:0";
  options.workers.workers = 1;
  Start();
  for (const char* id : {"done", "running", "waiting", "cancelled"}) Submit(id);
  Must(client().Cancel("cancelled"));
  puppet.Run(0).Finish(OneTrack(1));
  puppet.Run(1);
  EXPECT_FALSE(client().Fetch("unknown").ok());
  for (const std::string line :
       {"ready 1", "queued_windows 1", "runnable_windows 1", "storage_full 0", "running_windows 1",
        "detections_total 10", "queue_seconds_count 2", "run_seconds_count 1",
        R"(windows_total{outcome="succeeded"} 1)", R"(windows_total{outcome="cancelled"} 1)",
        R"(windows_total{outcome="failed"} 0)",
        R"(calls_total{code="NOT_FOUND",method="FetchTracks"} 1)",
        R"(call_seconds_count{method="UploadWindow"} 4)"}) {
    Await(line, [&] {
      return absl::StrContains(Scrape(server->metrics_port()), "\nhindsight_" + line + "\n");
    });
  }
}

}  // namespace
}  // namespace hindsight::testing
