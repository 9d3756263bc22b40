#include "client/cli/commands.h"
#include "client/cli/console.h"
#include "client/cli/job_flags.h"
#include "client/cli/remote.h"

namespace hindsight::cli {
namespace {

struct SubmitFlags {
  JobFlags job;
  ClientOptions server;
};

void RunSubmit(const SubmitFlags& flags) {
  const Client server = Unwrap(Client::Create(flags.server));
  const Job job = flags.job.Read();
  const auto accepted = server.Submit(job.source.window, job.options, job.submit);
  flags.job.CheckAccepted(accepted.status(), job);
  Print(accepted->window_id + "\n");
}

}  // namespace

void DefineSubmit(CLI::App& command) {
  SubmitFlags& flags = OnRun(command, RunSubmit);
  AddRequiredServerFlags(command, flags.server);
  flags.job.AddTo(command);
  command.footer(R"(Examples:
  id=$(hindsight submit detections.csv --server 127.0.0.1:50051)
  hindsight submit 12h05.csv --feed harbour --id harbour-12h05 --time-limit 10)");
}

}  // namespace hindsight::cli
