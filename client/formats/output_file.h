// A file that appears whole, or not at all.
#pragma once

#include <string>
#include <string_view>

namespace hindsight::formats {

// Text goes to PATH.partial-PID until Commit(), so a failure leaves an older PATH as it was.
// "-" is standard output; it, devices and pipes are written directly.
class OutputFile {
 public:
  // Fails at once if the path cannot be written, but creates nothing yet.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void Write(std::string_view text);
  void Commit();

  // Leaves what was written under its temporary name, and returns that. Empty if there is none.
  std::string KeepPartial();

 private:
  void Open();
  [[noreturn]] void Refuse() const;

  std::string path_;
  std::string target_;   // With links followed. Empty if written directly.
  std::string partial_;  // Empty unless it exists.
  int descriptor_ = -1;
};

}  // namespace hindsight::formats
